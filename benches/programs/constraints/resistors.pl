% examples/resistors.cfl, for library(clpq).

:- use_module(library(clpq)).

voltage(r(Ohms), I, V) :-
    {V = Ohms * I}.
voltage(series(A, B), I, V) :-
    voltage(A, I, VA),
    voltage(B, I, VB),
    {V = VA + VB}.
voltage(parallel(A, B), I, V) :-
    voltage(A, IA, V),
    voltage(B, I - IA, V).
voltage(bridge(A, B, C, D, M), I, V) :-
    voltage(A, IA, VA),
    voltage(B, I - IA, VB),
    voltage(C, IA - IM, VC),
    voltage(M, IM, VM),
    voltage(D, I - IA + IM, VD),
    {VB - VA = VM, VA + VC = VB + VD, V = VA + VC}.

ladder(0, r(1)) :- !.
ladder(N, series(r(1), parallel(r(1), Rest))) :-
    M is N - 1,
    ladder(M, Rest).

stock(10).
stock(22).
stock(47).
stock(68).
stock(100).

divider(Supply, Low, High, Limit, series(r(Top), r(Bottom))) :-
    {I =< Limit, Out >= Low, Out =< High},
    voltage(r(Bottom), I, Out),
    voltage(series(r(Top), r(Bottom)), I, Supply),
    stock(Top),
    stock(Bottom).

main :-
    voltage(bridge(r(1), r(2), r(3), r(4), r(5)), 1, Bridge),
    format("A bridge of 1, 2, 3, 4 and 5 ohms: ~w ohms~n", [Bridge]),
    ladder(10, Ten),
    voltage(Ten, 1, Ladder),
    format("A ladder of 10 rungs: ~w ohms~n", [Ladder]),
    ladder(2, Two),
    voltage(Two, I, 10),
    format("The current through 2 rungs at 10 volts: ~w amperes~n", [I]),
    voltage(parallel(r(6), r(R)), 1, 2),
    format("What makes 2 ohms beside 6: ~w ohms~n", [R]),
    forall(divider(9, 2.8, 3.2, 0.1, Divider),
           format("From 9 to about 3 volts: ~w~n", [Divider])).

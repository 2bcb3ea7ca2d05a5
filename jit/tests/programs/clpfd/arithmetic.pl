% Comparisons in clauses are plain arithmetic on integers, and constraints on anything else.

:- use_module(library(clpfd)).

factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).

fib(N, F) :- N #< 2, F #= N.
fib(N, F) :- N #>= 2, A #= N - 1, B #= N - 2, fib(A, FA), fib(B, FB), FA + FB #= F.

steps(N, Steps) :-
    (   N #= 1 -> Steps #= 0
    ;   ( N mod 2 #= 0 -> M #= N // 2 ; M #= 3 * N + 1 ), steps(M, Fewer), Steps #= Fewer + 1
    ).

shares(0, _, 0).
shares(N, Parts, Sum) :- N #> 0, M #= N - 1, shares(M, Parts, Rest), Sum #= Rest + N // Parts.

kind(X, Y, less) :- X #< Y.
kind(X, Y, equal) :- X #= Y.
kind(X, Y, other) :- X #\= Y.
kind(X, _, even) :- X mod 2 #= 0.
kind(X, X, same) :- X #> 0.

split([], _, [], []).
split([X|Xs], Pivot, [X|Low], High) :- X #=< Pivot, split(Xs, Pivot, Low, High).
split([X|Xs], Pivot, Low, [X|High]) :- X #> Pivot, split(Xs, Pivot, Low, High).

next(X, Y) :- Y #= X + 1.

show(Goal) :-
    catch(findall(Goal, Goal, Answers), error(Formal, _), Answers = Formal),
    print(Answers), nl.

main :-
    maplist(show, [factorial(25, _), factorial(_, 120), factorial(_, 1), factorial(_, 3)]),
    maplist(show, [fib(20, _), fib(10, 55), fib(10, 56), fib(3 + 4, _), steps(27, _)]),
    maplist(show, [shares(9, 2, _), shares(9, 0, _), shares(9, 2.0, _)]),
    maplist(show, [next(_, 3), next(2 * 3, _), next(3, 2 + 2), next(1.0, _), next(1, 2.0), next(1, a)]),
    maplist(show, [kind(1, 2, _), kind(2, 2, _), kind(3, 1 + 2, _), kind(100000000000000000000, 0, _)]),
    show(( kind(X, 1, _), X in 0..1, indomain(X) )),
    show(( Y in 2..3, split([1, Y, 4], 2, _, _) )),
    show(next(1152921504606846975, _)).

% Solved constraints are forgotten, and those around them are not.
% args: --memory-limit 16M
% stress: no

steps(0, Sum, Sum) :- !.
steps(N, Sum0, Sum) :-
    {A > 0, B > 0}, {A + B = 3 * N, A - B = N}, {C * D = A}, D = 2,
    Sum1 is Sum0 + C, M is N - 1,
    steps(M, Sum1, Sum).

main :-
    {X > Y, Y > 10},
    steps(50000, 0, Sum), writeln(Sum),
    ( member(Bound, [5, 20]), steps(100, 0, _), {X < Bound} -> writeln(Bound) ),
    steps(100, 0, _), {P > 0, P + Y = 30}, steps(100, 0, _), {Y = 15}, writeln(P).

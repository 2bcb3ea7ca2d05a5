% A program's own meaning for the names of the clock and the quantifiers wins.

current_tick(noon).
next_tick(evening).
current_resource(water, scarce).
exists(file).
@(Left, Right) :- writeln(Left-Right).

main :-
    current_tick(A), next_tick(B), current_resource(C, D), exists(E),
    writeln([A, B, C, D, E, exists - 1, exists]),
    @(a, b).

% Shortest paths from a corner of a grid with uneven costs, by left recursion and the mode `min`.

:- table cost(_, _, min).

work(Total) :- aggregate_all(sum(Cost), cost(_, _, Cost), Total).

cost(0, 0, 0).
cost(X, Y, Cost) :-
    cost(A, B, Before),
    step(Across, Down),
    X is A + Across, X >= 0, X < 300,
    Y is B + Down, Y >= 0, Y < 300,
    Cost is Before + (X*7 + Y*13) mod 5 + 1.

step(1, 0). step(0, 1). step(-1, 0). step(0, -1).

% The rules of Life, for the versions that look up a cell with alive(+Board, ?Row, ?Column).

lives_on(Board, I, J) :-
    Up is I - 1, Down is I + 1, Left is J - 1, Right is J + 1,
    count(Board, Up, Left, 0, N1), count(Board, Up, J, N1, N2), count(Board, Up, Right, N2, N3),
    count(Board, I, Left, N3, N4), count(Board, I, Right, N4, N5),
    count(Board, Down, Left, N5, N6), count(Board, Down, J, N6, N7), count(Board, Down, Right, N7, N),
    (   N =:= 2 -> \+ \+ alive(Board, I, J) ; N =:= 3 ).

count(Board, I, J, N0, N) :-
    (   \+ alive(Board, I, J) -> N = N0 ; N is N0 + 1 ).

population(Board, Population) :-
    findall(x, alive(Board, _, _), Alive),
    length(Alive, Population).

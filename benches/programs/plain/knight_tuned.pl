% A knight's tour on a term with an argument for each square, which a visit binds.

tour(N, Path) :-
    Squares is N*N,
    functor(Board, board, Squares),
    arg(1, Board, Squares),
    jump(Squares, 1, 1, N, Board, Path).

jump(1, I, J, _, _, [I-J]) :- !.
jump(Count, I, J, N, Board, [I-J|Path]) :-
    Left is Count - 1,
    step(Down, Right),
    I1 is I + Down, I1 >= 1, I1 =< N,
    J1 is J + Right, J1 >= 1, J1 =< N,
    Square is (I1 - 1)*N + J1,
    arg(Square, Board, Left),
    jump(Left, I1, J1, N, Board, Path).

step(1, 2).   step(2, 1).   step(2, -1). step(1, -2).
step(-1, -2). step(-2, -1). step(-2, 1). step(-1, 2).

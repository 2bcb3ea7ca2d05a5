% A knight's tour that takes each square from a list of those not yet seen.

tour(N, Path) :-
    findall(I-J, ( between(1, N, I), between(1, N, J) ), [Corner|Squares]),
    jump(Squares, Corner, N, Path).

jump([], Square, _, [Square]) :- !.
jump(Squares, I-J, N, [I-J|Path]) :-
    move(Down, Right),
    I1 is I + Down, I1 >= 1, I1 =< N,
    J1 is J + Right, J1 >= 1, J1 =< N,
    take(Squares, I1, J1, Rest),
    jump(Rest, I1-J1, N, Path).

take([I-J|Squares], I, J, Squares) :- !.
take([Square|Squares], I, J, [Square|Rest]) :- take(Squares, I, J, Rest).

move(1, 2).   move(2, 1).   move(2, -1). move(1, -2).
move(-1, -2). move(-2, -1). move(-2, 1). move(-1, 2).

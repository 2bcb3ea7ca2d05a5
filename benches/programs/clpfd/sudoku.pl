% A Sudoku that needs search.

work(Rows) :-
    Rows = [[8,_,_,_,_,_,_,_,_], [_,_,3,6,_,_,_,_,_], [_,7,_,_,9,_,2,_,_],
            [_,5,_,_,_,7,_,_,_], [_,_,_,_,4,5,7,_,_], [_,_,_,1,_,_,_,3,_],
            [_,_,1,_,_,_,_,6,8], [_,_,8,5,_,_,_,1,_], [_,9,_,_,_,_,4,_,_]],
    cells(Rows, Cells),
    Cells ins 1..9,
    maplist(all_different, Rows),
    columns(Rows),
    bands(Rows),
    labeling([ff], Cells).

cells([], []).
cells([Row|Rows], Cells) :- append(Row, Rest, Cells), cells(Rows, Rest).

columns([[]|_]) :- !.
columns(Rows) :- maplist(split, Rows, Column, Rests), all_different(Column), columns(Rests).

split([First|Rest], First, Rest).

bands([]).
bands([A,B,C|Rows]) :- boxes(A, B, C), bands(Rows).

boxes([], [], []).
boxes([A,B,C|Top], [D,E,F|Middle], [G,H,I|Bottom]) :-
    all_different([A,B,C,D,E,F,G,H,I]),
    boxes(Top, Middle, Bottom).

% Sudoku as constraints: the digits of each row, column and box all differ.

:- use_module(library(clpfd)).

puzzle([[_,_,_, 2,_,_, _,6,3],
        [3,_,_, _,_,5, 4,_,1],
        [_,_,1, _,_,3, 9,8,_],
        [_,_,_, _,_,_, _,9,_],
        [_,_,_, 5,3,8, _,_,_],
        [_,3,_, _,_,_, _,_,_],
        [_,2,6, 3,_,_, 5,_,_],
        [5,_,3, 7,_,_, _,_,8],
        [4,7,_, _,_,1, _,_,_]]).

sudoku(Rows) :-
    append(Rows, Cells),
    Cells ins 1..9,
    transpose(Rows, Columns),
    findall(Box, box(Box), Boxes),
    maplist(maplist(cell(Rows)), Boxes, Squares),
    maplist(maplist(all_distinct), [Rows, Columns, Squares]),
    labeling([ff], Cells).

% The nine places of each box.
box(Places) :-
    member(Top, [0, 3, 6]),
    member(Left, [0, 3, 6]),
    findall(Row-Column, ( between(0, 8, N), Row is Top + N // 3, Column is Left + N mod 3 ), Places).

cell(Rows, Row-Column, Cell) :- nth0(Row, Rows, Cells), nth0(Column, Cells, Cell).

main :-
    puzzle(Rows),
    forall(sudoku(Rows),
           forall(member(Row, Rows), format("~d ~d ~d  ~d ~d ~d  ~d ~d ~d~n", Row))).

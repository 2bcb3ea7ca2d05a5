% The fastest plain Life that we know: the board is a list of rows of 0 and 1, and a window of three
% columns slides along three rows. It looks nothing up, so it is a different algorithm.

life(Pattern, Size, Last, Population) :-
    findall(I-J, seed(Pattern, Size, I, J), Cells),
    findall(Row, ( between(1, Size, I), first_row(Cells, Size, I, Row) ), Rows),
    first_row([], Size, 0, Empty),
    advance(Last, Empty, Rows, Final),
    findall(x, ( member(Row, Final), member(1, Row) ), Alive),
    length(Alive, Population).

first_row(Cells, Size, I, Row) :-
    findall(J, member(I-J, Cells), Columns),
    findall(Cell, ( between(1, Size, J), ( memberchk(J, Columns) -> Cell = 1 ; Cell = 0 ) ), Row).

advance(0, _, Rows, Rows) :- !.
advance(Count, Empty, [First|Rows], Final) :-
    rows(Rows, Empty, First, Empty, Next),
    Left is Count - 1,
    advance(Left, Empty, Next, Final).

rows([], Above, Row, Empty, [Next]) :- row(Above, Row, Empty, Next).
rows([Below|Rows], Above, Row, Empty, [Next|Nexts]) :-
    row(Above, Row, Below, Next),
    rows(Rows, Row, Below, Empty, Nexts).

row([A|As], [B|Bs], [C|Cs], Next) :-
    Column is A + B + C,
    slide(As, Bs, Cs, 0, Column, B, Next).

slide([], _, _, Left, Here, Cell, [Next]) :-
    Sum is Left + Here,
    fate(Sum, Cell, Next).
slide([A|As], [B|Bs], [C|Cs], Left, Here, Cell, [Next|Nexts]) :-
    Right is A + B + C,
    Sum is Left + Here + Right,
    fate(Sum, Cell, Next),
    slide(As, Bs, Cs, Here, Right, B, Nexts).

% The sum includes the cell itself.
fate(3, _, 1) :- !.
fate(4, Cell, Cell) :- !.
fate(_, _, 0).

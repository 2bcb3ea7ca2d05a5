% N queens with no arithmetic: each column and diagonal is a variable that a queen binds to her
% row. From one row to the next, the two lists of diagonals slide in opposite directions.

solutions(N, Count) :-
    findall(x, ( length(Columns, N), rows(N, Columns, _, _) ), Found),
    length(Found, Count).

rows(0, _, _, _) :- !.
rows(Row, Columns, Rising, [Last|Falling]) :-
    stand(Columns, Rising, [Last|Falling], Row),
    Next is Row - 1,
    rows(Next, Columns, [_|Rising], Falling).

stand([Row|_], [Row|_], [Row|_], Row).
stand([_|Columns], [_|Rising], [_|Falling], Row) :- stand(Columns, Rising, Falling, Row).

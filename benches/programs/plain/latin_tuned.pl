% Latin squares whose first row is in order. A row has a list of the symbols that it lacks, and a
% column a term with an argument for each symbol, which the row that places it binds.

squares(N, Count) :-
    findall(Symbol, between(1, N, Symbol), Symbols),
    columns(Symbols, N, Columns),
    findall(x, rows(N, Symbols, Columns), Found),
    length(Found, Count).

columns([], _, []).
columns([Symbol|Symbols], N, [Column|Columns]) :-
    functor(Column, column, N),
    arg(Symbol, Column, 1),
    columns(Symbols, N, Columns).

rows(1, _, _) :- !.
rows(Row, Symbols, Columns) :-
    fill(Columns, Symbols, Row),
    Next is Row - 1,
    rows(Next, Symbols, Columns).

fill([], _, _).
fill([Column|Columns], Symbols, Row) :-
    take(Symbols, Symbol, Others),
    arg(Symbol, Column, Row),
    fill(Columns, Others, Row).

take([X|Xs], X, Xs).
take([Y|Ys], X, [Y|Rest]) :- take(Ys, X, Rest).

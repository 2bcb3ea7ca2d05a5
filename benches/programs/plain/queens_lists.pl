% N queens: each takes a column from a list, and is checked against the queens before her.

solutions(N, Count) :-
    findall(J, between(1, N, J), Columns),
    findall(x, place(Columns, [], _), Found),
    length(Found, Count).

place([], Placed, Placed).
place([Free|Others], Placed, Queens) :-
    take(Others, Free, J, Rest),
    safe(Placed, J, 1),
    place(Rest, [J|Placed], Queens).

take(Xs, X, X, Xs).
take([Y|Ys], X, Taken, [X|Rest]) :- take(Ys, Y, Taken, Rest).

safe([], _, _).
safe([K|Placed], J, Distance) :-
    J =\= K + Distance,
    J =\= K - Distance,
    Further is Distance + 1,
    safe(Placed, J, Further).

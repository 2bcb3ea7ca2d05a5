% The first way to place 16 queens, from the left.

work(Queens) :-
    length(Queens, 16),
    Queens ins 1..16,
    safe(Queens),
    label(Queens).

safe([]).
safe([Queen|Queens]) :- apart(Queens, Queen, 1), safe(Queens).

apart([], _, _).
apart([Other|Others], Queen, Distance) :-
    Queen #\= Other,
    Queen #\= Other + Distance,
    Queen + Distance #\= Other,
    Next is Distance + 1,
    apart(Others, Queen, Next).

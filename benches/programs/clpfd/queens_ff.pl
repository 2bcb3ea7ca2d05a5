% The first way to place 40 queens, with the smallest domain first.

work(Queens) :-
    length(Queens, 40),
    Queens ins 1..40,
    safe(Queens),
    labeling([ff], Queens).

safe([]).
safe([Queen|Queens]) :- apart(Queens, Queen, 1), safe(Queens).

apart([], _, _).
apart([Other|Others], Queen, Distance) :-
    Queen #\= Other,
    Queen #\= Other + Distance,
    Queen + Distance #\= Other,
    Next is Distance + 1,
    apart(Others, Queen, Next).

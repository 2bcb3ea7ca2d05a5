% How many rows hold each of 1 to 8 twice, with K numbers between the two Ks.

work(Count) :- findall(x, row(8), Rows), length(Rows, Count).

row(N) :-
    Length is 2 * N,
    pairs(N, Length, Firsts, Places),
    all_different(Places),
    label(Firsts).

pairs(0, _, [], []) :- !.
pairs(K, Length, [First|Firsts], [First, Second|Places]) :-
    [First, Second] ins 1..Length,
    Second #= First + K + 1,
    Next is K - 1,
    pairs(Next, Length, Firsts, Places).

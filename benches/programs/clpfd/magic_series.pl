% A series of 25 numbers, each of which says how often its position occurs in it.

work(Series) :-
    length(Series, 25),
    Series ins 0..24,
    counts(Series, 0, Series),
    sum(Series, #=, 25),
    label(Series).

counts([], _, _).
counts([Count|Counts], Value, Series) :-
    occurrences(Series, Value, Truths),
    sum(Truths, #=, Count),
    Next is Value + 1,
    counts(Counts, Next, Series).

occurrences([], _, []).
occurrences([X|Xs], Value, [Truth|Truths]) :-
    X #= Value #<==> Truth,
    occurrences(Xs, Value, Truths).

% The work of append.andor in plain Prolog, where no goal can wait or yield.

range(Low, High, []) :- Low > High, !.
range(Low, High, [Low|Rest]) :- Next is Low + 1, range(Next, High, Rest).

app([], Ys, Ys).
app([X|Xs], Ys, [X|Rest]) :- app(Xs, Ys, Rest).

naive_reverse([], []).
naive_reverse([X|Xs], Reversed) :- naive_reverse(Xs, Front), app(Front, [X], Reversed).

again(0, [First|_], First) :- !.
again(N, List, Result) :- naive_reverse(List, Reversed), M is N - 1, again(M, Reversed, Result).

appends(Times, Result) :- range(1, 400, List), again(Times, List, Result).

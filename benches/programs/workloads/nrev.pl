% Naive reverse of a list of 30 elements, a hundred times over: 49,600 inferences.

work(Answer) :-
    count_down(30, List),
    again(100, List, Answer).

count_down(0, []) :- !.
count_down(N, [N|Ns]) :- M is N - 1, count_down(M, Ns).

again(0, List, List) :- !.
again(N, List, Answer) :- nrev(List, Reversed), M is N - 1, again(M, Reversed, Answer).

nrev([], []).
nrev([X|Xs], Reversed) :- nrev(Xs, Ys), app(Ys, [X], Reversed).

app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).

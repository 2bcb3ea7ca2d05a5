% How many ways there are to put 1 to 12 in three boxes, with no X, Y and X + Y in one.

work(Count) :- findall(x, boxes(12), Ways), length(Ways, Count).

boxes(N) :-
    length(Rows, N),
    maplist(one_box, Rows),
    findall(X-Y, ( between(1, N, X), between(X, N, Y), X + Y =< N ), Pairs),
    maplist(sum_free(Rows), Pairs),
    flatten(Rows, Truths),
    label(Truths).

one_box([A, B, C]) :- [A, B, C] ins 0..1, A + B + C #= 1.

sum_free(Rows, X-Y) :-
    Z is X + Y,
    nth1(X, Rows, First), nth1(Y, Rows, Second), nth1(Z, Rows, Third),
    maplist(not_all, First, Second, Third).

not_all(A, B, C) :- A + B + C #=< 2.

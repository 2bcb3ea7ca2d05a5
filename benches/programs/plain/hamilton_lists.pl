% Hamiltonian paths that take each vertex from a list of those not yet seen.

paths(N, Count) :-
    Last is 2*N - 1,
    findall(Vertex, between(1, Last, Vertex), Unseen),
    findall(x, walk(Unseen, 0, N, _), Found),
    length(Found, Count).

walk([], Here, _, [Here]) :- !.
walk(Unseen, Here, N, [Here|Path]) :-
    edge(Here, N, There),
    take(Unseen, There, Rest),
    walk(Rest, There, N, Path).

take([X|Xs], X, Xs) :- !.
take([Y|Ys], X, [Y|Rest]) :- take(Ys, X, Rest).

edge(A, N, B) :- A < N, !, ( B is A + N ; B is (A + 1) mod N ; B is (A - 1) mod N ).
edge(A, N, B) :- B is A - N ; B is (A + 2) mod N + N ; B is (A - 2) mod N + N.

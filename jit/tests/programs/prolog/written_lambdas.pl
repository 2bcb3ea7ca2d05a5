% A lambda expression that is written out is compiled, and still works on a copy of itself.
show(Goal, Term) :- ( Goal -> \+ \+ ( numbervars(Term, 0, _), print(Term) ) ; write(no) ), nl.

scaled(Factor, Xs, Ys) :- maplist([X, Y]>>(Y is Factor * X), Xs, Ys).
unbound(Shared, Ys) :- maplist([X, Y]>>(Shared = X, Y = Shared), [1, 2], Ys).
aliased(A, B, Ys) :- maplist([X, Y]>>(A = X, Y = B), [1, 2], Ys).
free(Shared) :- maplist(Shared/[X]>>(Shared = X), [1, 1]).
nested(K, Rows, Out) :- maplist([Row, New]>>maplist([X, Y]>>(Y = K-X-Row), Row, New), Rows, Out).
keys(Pairs, Keys) :- maplist([K-_, K]>>true, Pairs, Keys).
first(Lists, Firsts) :- maplist([L, F]>>(member(F, L), !), Lists, Firsts).
sums(Sums) :- findall(S, foldl([L, A, B]>>(member(X, L), B is A + X), [[1, 2], [10, 20]], 0, S), Sums).
fewer(Ys) :- maplist([X]>>succ(X), [1, 2], Ys).

main :-
    show(scaled(3, [1, 2], A), A),
    show(unbound(S, B), S-B),
    show(aliased(V, V, C), V-C),
    show(aliased(_, f(_), D), D),
    show(free(E), E),
    show(nested(k, [[1], [2, 3]], F), F),
    show(keys([a-1, b-2], G), G),
    show(first([[a, b], [c]], H), H),
    show(sums(I), I),
    show(fewer(J), J).

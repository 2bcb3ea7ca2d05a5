% Terms that have lived through a collection are bound, assigned and restored like any others.
churn(0) :- !.
churn(N) :- length(L, 500), L = [_|_], M is N - 1, churn(M).

fill(_, 0, _) :- !.
fill(How, N, Array) :-
    numlist(1, 3, List),
    put(How, N, Array, v(N, List, 0.5)),
    ( N mod 50 =:= 0 -> churn(300) ; true ),
    M is N - 1,
    fill(How, M, Array).

put(bind, N, Array, Value) :- arg(N, Array, Value).
put(assign, N, Array, Value) :- setarg(N, Array, Value).
put(keep, N, Array, Value) :- nb_setarg(N, Array, Value).
put(wait, N, Array, Value) :- arg(N, Array, X), put_attr(X, note, Value).

total(Array, Total) :-
    aggregate_all(sum(S), ( between(1, 400, N), arg(N, Array, X), value(X, v(N, L, F)), sum_list(L, T), S is T + integer(2 * F) ), Total).

value(X, Value) :- ( var(X) -> get_attr(X, note, Value) ; Value = X ).

main :-
    functor(Array, a, 150000),
    garbage_collect,
    forall(member(How, [bind, assign, wait, keep]), ( fill(How, 400, Array), total(Array, During), writeln(How-During) )),
    churn(2000),
    total(Array, After), writeln(After).

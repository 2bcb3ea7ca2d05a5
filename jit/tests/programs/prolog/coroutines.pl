% Attributed variables, and the goals that wait on them.

:- include(cases).

case((dif(a, b))).
case((dif(X, X))).
case((dif(X, a), member(X, [a, b]))).
case((dif(X, Y), X = Y)).
case((dif(X, Y), X = Z, Y = Z)).
case((dif(f(X, Y), f(1, 2)), X = 1, Y = 2)).
case((dif(f(X, Y), f(1, 2)), Y = 2, X = 1)).
case((dif(f(X, _), f(1, 2)), X = 3)).
case((dif(f(X, Y), f(Y, X)), X = Y)).
case((dif(_, a))).
case((dif(X, a), X \= a)).
case((dif(X, a), memberchk(X, [a, b]))).
case((dif(X, a), first(X))).
case((dif(X, 1), X is 0 + 1)).
case((dif(X, 1), between(1, 2, X))).
case((dif(X, a), copy_term(X, Y), Y = a)).
case((dif(X, a), findall(X, true, [Y]), Y = a)).
case((freeze(X, _ = woken), X = 1)).
case((freeze(X, fail), X = 1)).
case((freeze(X, write(a)), freeze(X, write(b)), X = 1)).
case((freeze(X, _ = 1), freeze(Y, _ = 2), X = Y, Y = go)).
case((freeze(X, member(_, [1, 2])), X = go)).
case((\+ \+ (freeze(X, true), frozen(X, freeze(Y, _)), X == Y))).
case((frozen(_, _))).
case((when(ground(X + Y), _ is X + Y), Y = 1, X = 2)).
case((when((nonvar(X) ; nonvar(Y)), write(once)), X = 1, Y = 2)).
case((when(?=(X, Y), _ = known), X = f(_), Y = g)).
case((when(_, true))).
case((when(foo, true))).
case((put_attr(X, a, 1), put_attr(X, b, 2), put_attr(X, a, 3), get_attr(X, a, _), del_attr(X, a))).
case((put_attr(X, a, 1), del_attr(X, a), \+ attvar(X), X = 1)).
case((put_attr(a, b, c))).
case((put_attr(X, a, 1), ( put_attr(X, a, 2) ; true ))).
case((domain(X, [1, 2, 3]), domain(Y, [3, 4]), X = Y)).
case((domain(X, [1, 2]), X = 3)).

first(a) :- !.
first(b).

domain(X, Values) :- put_attr(X, user, Values).

attr_unify_hook(Values, Other) :-
    (   get_attr(Other, user, Others)
    ->  ord_intersection(Values, Others, Both),
        ( Both = [Only] -> Other = Only ; Both \== [], domain(Other, Both) )
    ;   memberchk(Other, Values)
    ).

% A value of nb_setval/2 or nb_setarg/3 outlasts backtracking, but what is done to it later does not.

twice.
twice.
under_choices(0, Goal) :- !, Goal.
under_choices(N, Goal) :- twice, M is N - 1, nb_setval(noise, g(N, _)), under_choices(M, Goal).

main :-
    ( under_choices(3000, nb_setval(key, f(_, 1.5, [a]))) -> true ),
    \+ \+ ( nb_getval(key, Bound), arg(1, Bound, bound), setarg(2, Bound, changed) ),
    \+ \+ ( nb_getval(key, Kept), nb_setarg(3, Kept, [b, c]) ),
    \+ \+ ( freeze(Waiting, fail), nb_setval(waiting, Waiting) ),
    numlist(1, 1000, _), freeze(_, fail),
    nb_getval(waiting, free),
    nb_getval(key, Value), writeq(Value), nl.

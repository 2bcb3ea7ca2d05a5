% Uses coroutines, a cleanup handler and setarg/3, and keeps them all alive while a goal runs that has
% nothing to do with them.

beside_features(Goal) :-
    dif(X, Y),
    freeze(X, true),
    Counter = count(0),
    setup_call_cleanup(setarg(1, Counter, 1), ( Goal ; fail ), setarg(1, Counter, 2)),
    !,
    X = a,
    Y = b.

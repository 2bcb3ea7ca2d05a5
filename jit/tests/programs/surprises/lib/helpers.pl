two(X) :- setup_call_cleanup(true, member(X, [1, 2]), writeln(cleanup)).
bump(T) :- arg(1, T, N), M is N + 1, nb_setarg(1, T, M).
top :- writeln(own_top).
ignore(_) :- writeln(own_ignore).

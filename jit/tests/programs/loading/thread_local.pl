% The word is an operator only at the start of a directive.
:- thread_local seen/1, done/0.

main :- assertz(seen(a)), seen(X), \+ done, writeq([X, thread_local - 1]), nl.

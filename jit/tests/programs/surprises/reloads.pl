% Clauses that are running, or are still to be tried, call what a reload has defined.

:- ensure_loaded('lib/old').
:- prolog_load_context(directory, Folder), nb_setval(folder, Folder).

main :- in_a_body, load(old), in_a_later_clause(50), load(old), in_a_copy.

load(Name) :- nb_getval(folder, Folder), atomic_list_concat([Folder, '/lib/', Name], Path), call(consult, Path).

in_a_body :- scale(1, A), load(new), scale(1, B), writeln(A-B).

in_a_later_clause(_) :- load(new), fail.
in_a_later_clause(N) :- small(N), !, writeln(small).
in_a_later_clause(_) :- writeln(large).

in_a_copy :- maplist(step, [1, reload, 1], Ys), writeln(Ys).

step(X, Y) :- ( X == reload -> load(new), Y = X ; scale(X, Y) ).

% listing/1 and portray_clause/1 lay clauses out one goal a line.

:- dynamic fact/2, empty/0.

fact(1, 'A b').
fact([X, _ | X], "a").

size(X, Y) :- fact(X, _), ( X > 1 -> Y = big, ! ; \+ fact(Y, Y) -> true ; \+ ( a, b ) ), last(Y).

main :-
    listing(fact/2),
    listing([empty, size]),
    portray_clause((:- initialization(main))),
    portray_clause((greeting --> [hello], name)),
    portray_clause((timed(X) :- @ p(X) -<> @ q)),
    portray_clause(+).

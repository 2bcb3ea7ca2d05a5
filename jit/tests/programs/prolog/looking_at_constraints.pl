% frozen/2 and copy_term/3 report constraints and leave them in force.

outcome(Goal) :- ( Goal -> writeln(allowed) ; writeln(refused) ).

looks(Look) :-
    dif(X, a), call(Look, X), outcome(X = a),
    dif(f(P, Q), f(1, 2)), call(Look, P-Q), outcome(P-Q = 1-3), outcome(P = 1),
    when(ground(A-B), writeln(woke)), call(Look, A-B), A = 1, call(Look, B), B = 2,
    {U > V, V > 0}, call(Look, U), outcome(U = 0).

main :-
    looks([Term]>>true),
    looks(frozen_goal),
    looks(copied),
    dif(Term, b), frozen(Term, Goal), outcome(Goal == dif(Term, b)).

frozen_goal(Term) :- frozen(Term, _).
copied(Term) :- copy_term(Term, _, _).

% Atoms that nothing holds are freed, and the others stay themselves.
% args: --memory-limit 24M
% stress: no
:- dynamic kept/1.
:- table doubled/2.

doubled(Atom, Double) :- atom_concat(Atom, Atom, Double).

made(N, Atom) :- atomic_list_concat([a_name_that_is_rather_long, N], '_', Atom).
waste(From) :- To is From + 300000, forall(between(From, To, N), made(N, _)).

main :-
    made(clause, A), assertz(kept(A)),
    \+ \+ ( made(global, B), nb_setval(B, B), made(name, Name), Term =.. [Name, 1], assertz(kept(Term)) ),
    \+ \+ ( made(table, C), doubled(C, _) ),
    \+ \+ ( made(alias, Alias), set_stream(user_output, alias(Alias)) ),
    findall(D, ( member(N, [1, 400000]), M is -N, made(M, D), waste(N) ), Found),
    writeln(Found),
    forall(kept(K), writeln(K)),
    made(global, E), nb_getval(E, Value), writeln(Value),
    made(table, F), doubled(F, Double), writeln(Double),
    made(alias, G), writeln(G, done).

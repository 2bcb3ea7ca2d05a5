% A dynamic predicate that is called often without changing is compiled whole. No program can tell.
:- dynamic step/2, item/1, count/2.

step(N, even) :- N mod 2 =:= 0, !.
step(_, odd).
item(a). item(b). item(c).

% It changes itself in the middle of a loop.
count(N, Last) :- N >= 9000, !, Last = N.
count(N, Last) :-
    ( N =:= 7000 -> asserta((count(M, stopped(M)) :- M > 7002, !)) ; true ),
    Next is N + 1,
    count(Next, Last).

often(Goal) :- forall(between(1, 4000, _), \+ \+ Goal).

main :-
    often(step(3, _)),
    asserta(step(3, three)), findall(K, step(3, K), Ks), writeln(Ks),
    often(step(3, _)), often(step(3, _)),
    retract(step(3, three)), findall(K, step(3, K), Rest), writeln(Rest),
    often(item(_)),
    findall(I, ( item(I), assertz(item(more)) ), Seen), writeln(Seen),
    aggregate_all(count, item(_), Items), writeln(Items),
    retractall(item(_)), ( item(_) -> writeln(left) ; writeln(none) ),
    count(0, Last), writeln(Last).

% A program cannot name the system's internal predicates, and may use their names for its own.

main :-
    forall(forged(Goal), catch(Goal, error(Error, _), ( functor(Error, Kind, _), writeln(Kind) ))),
    catch('$soft_cut'(0), error(Compiled, _), ( print(Compiled), nl )),
    '$end_scope'(1, Own), writeln(Own).

forged('$soft_cut'(0)).
forged(system:'$cut'(0)).
forged('$call'(!, user, 0)).
forged('$goal'(0)).
forged(interpreter:construct(!, user, 0)).
forged('library(interpreter)':construct(!, user, 0)).
forged(Goal) :- atom_to_term('\'$resume\'(0-a)', Goal, _).

'$end_scope'(_, own).

% Wherever an alarm rings, it ends with its goal, and each setup has its cleanup.
% stress: no

spin :- repeat, fail.
timed(Seconds, Goal) :- catch(call_with_time_limit(Seconds, Goal), time_limit_exceeded, true).

change(Step) :- nb_getval(open, Old), New is Old + Step, nb_setval(open, New).
guard(Goal) :- setup_call_cleanup(change(1), Goal, change(-1)).

way(guard(true)).
way(guard(fail)).
way(once(guard(repeat))).
way(catch(guard(throw(ball)), ball, true)).
way(guard(guard(true))).
way(with_output_to(atom(_), write(captured))).
way(format(atom(_), "~@", [write(captured)])).

main :-
    forall(between(1, 300, _), timed(0, spin)),
    sleep(0.05),
    writeln(silent),
    nb_setval(open, 0),
    forall(( way(Goal), between(1, 40, _) ), timed(0.0005, ( repeat, Goal, fail ))),
    nb_getval(open, Open),
    writeln(open(Open)),
    timed(0.01, ( \+ setup_call_cleanup(fail, true, true), spin )),
    timed(0.01, ( catch(setup_call_cleanup(throw(ball), true, true), ball, true), spin )),
    call_with_time_limit(60, call_cleanup(true, timed(0.01, spin))),
    timed(0.01, call_cleanup(true, spin)),
    writeln(ended).

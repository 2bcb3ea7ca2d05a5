% Each time limit ends its own goal, whatever limits run inside it.
% stress: no

spin :- repeat, fail.
timed(Seconds, Goal) :- catch(call_with_time_limit(Seconds, Goal), time_limit_exceeded, writeln(over(Seconds))).

main :-
    timed(60, ( timed(0.01, spin), writeln(goes_on) )),
    timed(0.5, timed(60, spin)),
    timed(0.05, ( repeat, call_with_time_limit(60, true), fail )),
    timed(0.05, ( repeat, catch(call_with_time_limit(0.001, spin), time_limit_exceeded, fail) )),
    timed(0.05, sleep(60)),
    sleep(0.1).

% Cleaning up

:- meta_predicate((setup_call_cleanup(0, 0, 0), call_cleanup(0, 0))).

%! setup_call_cleanup(:Setup, :Goal, :Cleanup)
%  Proves Setup once, then Goal. Cleanup runs once, as soon as Goal has no more answers, is cut or
%  is left by an exception, which then wins over any that Cleanup throws. A limit of
%  `call_with_time_limit/2` waits up to a second for Setup, and for Cleanup, to end.
setup_call_cleanup(Setup, Goal, Cleanup) :-
    '$pause_alarms'(Mark),
    (   call(Setup)
    ->  true
    ;   '$reset_alarms'(Mark),
        fail
    ),
    strip_module(Cleanup, _, Handler),
    (   callable(Handler)
    ->  guarded(Goal, Cleanup, Mark)
    ;   must_be(callable, Handler)
    ).

%! call_cleanup(:Goal, :Cleanup)
%  The same, with no setup.
call_cleanup(Goal, Cleanup) :-
    setup_call_cleanup(true, Goal, Cleanup).

% The handler belongs to the choice point between these clauses: whatever cuts that runs it.
guarded(Goal, Cleanup, Mark) :-
    '$choice'(Own),
    '$push_cleanup'(Cleanup),
    '$reset_alarms'(Mark),
    call(Goal),
    '$choice'(Newest),
    (   Newest == Own
    ->  % Running it here is quicker than leaving it to the cut.
        '$withdraw_cleanup'(Own, Handler),
        !,
        '$pause_alarms'(Paused),
        clean_up(Handler, Paused)
    ;   true
    ).
guarded(_, Cleanup, _) :-
    '$pause_alarms'(Mark),
    clean_up(Cleanup, Mark),
    fail.

clean_up(Cleanup, Mark) :-
    ignore(Cleanup),
    '$reset_alarms'(Mark).

%! $run_cleanups(+Handlers)
%  Runs them all, and then throws the first exception of any.
'$run_cleanups'([]).
'$run_cleanups'([Handler|Handlers]) :-
    catch(ignore(Handler), Ball, ( run_quietly(Handlers), throw(Ball) )),
    '$run_cleanups'(Handlers).

run_quietly([]).
run_quietly([Handler|Handlers]) :-
    catch(ignore(Handler), _, true),
    run_quietly(Handlers).

:- meta_predicate setup_call_catcher_cleanup(0, 0, ?, 0).

%! setup_call_catcher_cleanup(:Setup, :Goal, ?Catcher, :Cleanup)
%  As `setup_call_cleanup/3`, but Cleanup runs only if Catcher unifies with the way in which Goal
%  ended: `exit`, `fail`, `exception(Ball)` or `!`.
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    End = end(!),
    setup_call_cleanup(Setup, watched(Goal, End), clean_if(End, Catcher, Cleanup)).

clean_if(end(Way), Catcher, Cleanup) :- ( Way = Catcher -> call(Cleanup) ; true ).

watched(Goal, End) :-
    '$choice'(Own),
    catch(Goal, Ball, ( nb_setarg(1, End, exception(Ball)), throw(Ball) )),
    '$choice'(Newest),
    ( Newest == Own -> !, nb_setarg(1, End, exit) ; true ).
watched(_, End) :-
    nb_setarg(1, End, fail),
    fail.

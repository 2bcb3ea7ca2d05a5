% Scripts and time limits

:- meta_predicate((call_with_time_limit(+, 0), load_files(:, +))).
:- dynamic(main_is_disarmed/0).

%! $main(+Goal)
%  For `initialization(Goal, main)`. A script's `main` may be `main/1`, which takes the arguments.
'$main'(_) :- main_is_disarmed, !.
'$main'(Module:Goal) :-
    (   Goal == main,
        \+ current_predicate(Module:main/0),
        current_predicate(Module:main/1)
    ->  current_prolog_flag(argv, Arguments),
        Call = main(Arguments)
    ;   Call = Goal
    ),
    (   call(Module:Call)
    ->  halt
    ;   halt(1)
    ).

%! $disarm_main
%  For `tllp-jit test`, which loads a script without running it.
'$disarm_main' :- assertz(main_is_disarmed).

%! abort
%  Abandons the query, by throwing `unwind(abort)`.
abort :- throw(unwind(abort)).

%! prolog_load_context(?Key, ?Value)
%  While a file is being loaded, Value is its `source` (or `file`), `directory` or `module`.
prolog_load_context(Key, Value) :-
    '$load_context'(Pairs),
    (   nonvar(Key)
    ->  memberchk(Key-Value, Pairs)
    ;   member(Key-Value, Pairs)
    ).

%! load_files(:Files, +Options)
%  As `consult/1`, or with the option `if(not_loaded)` as `ensure_loaded/1`.
load_files(Files, Options) :-
    (   memberchk(if(not_loaded), Options)
    ->  ensure_loaded(Files)
    ;   consult(Files)
    ).

%! call_with_time_limit(+Seconds, :Goal)
%  Proves Goal once. If that takes longer than Seconds, throws `time_limit_exceeded`.
call_with_time_limit(Seconds, Goal) :-
    Limit is max(0.0, float(Seconds)),
    '$start_alarm'(Limit, Depth),
    % The alarm rings again and again, so it is stopped before any call, which may have to be compiled.
    catch(within_limit(Goal, Depth), Ball, ( '$stop_alarms'(Depth), leave_limit(Ball) )).

% The end of an outer limit travels there under another name, which no catch for an inner one takes.
leave_limit(Ball) :-
    (   Ball \== time_limit_exceeded, Ball \= '$time_limit_exceeded'
    ->  throw(Ball)
    ;   '$expired_alarm'(_)
    ->  throw('$time_limit_exceeded')
    ;   throw(time_limit_exceeded)
    ).

within_limit(Goal, Depth) :-
    (   call(Goal)
    ->  '$stop_alarms'(Depth)
    ;   '$stop_alarms'(Depth),
        fail
    ).

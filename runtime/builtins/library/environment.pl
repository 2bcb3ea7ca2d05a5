% Flags, global variables and timing

:- meta_predicate time(0).

%! current_prolog_flag(?Flag, ?Value)
%  Flag has Value. Besides those that `set_prolog_flag/2` sets, there are `argv`, `bounded` (`false`),
%  `dialect`, `integer_rounding_function`, `max_arity`, and `max_integer`, `max_tagged_integer` and
%  their `min_` twins.
current_prolog_flag(Flag, Value) :-
    (   var(Flag)
    ->  '$flag_names'(Flags),
        member(Flag, Flags),
        '$flag_value'(Flag, Value)
    ;   \+ atom(Flag)
    ->  '$expected'(atom, Flag, current_prolog_flag/2)
    ;   '$flag_value'(Flag, Current)
    ->  Value = Current
    ;   throw(error(domain_error(prolog_flag, Flag), context(current_prolog_flag/2, _)))
    ).

%! nb_current(?Name, ?Value)
%  The global variable Name has Value.
nb_current(Name, Value) :-
    '$global_names'(Names),
    ( var(Name) -> member(Name, Names) ; memberchk(Name, Names) ),
    nb_getval(Name, Value).

%! time(:Goal)
%  Calls Goal, and reports on standard error the time that each answer, or the failure, took.
time(Goal) :-
    clocks(Start),
    Since = since(Start),
    (   catch(Goal, Ball, ( report_time(Since), throw(Ball) ))
    *-> report_time(Since)
    ;   report_time(Since),
        fail
    ).

clocks(Cpu-Wall) :-
    statistics(cputime, Cpu),
    get_time(Wall).

report_time(Since) :-
    Since = since(Cpu0-Wall0),
    clocks(Cpu-Wall),
    nb_setarg(1, Since, Cpu-Wall),
    CpuUsed is Cpu - Cpu0,
    WallUsed is Wall - Wall0,
    format(user_error, '% ~3f CPU in ~3f seconds~n', [CpuUsed, WallUsed]).

%! statistics
%  Reports the processor time and the memory in use on standard error.
statistics :-
    statistics(cputime, Seconds),
    format(user_error, '% ~3f seconds of CPU~n', [Seconds]),
    forall(
        member(Key-Area, [globalused-terms, localused-stack, trailused-trail, heapused-database]),
        (   statistics(Key, Bytes),
            format(user_error, '% ~D bytes of ~w~n', [Bytes, Area])
        )
    ).

:- meta_predicate call_time(0, -).

%! call_time(:Goal, -Time)
%  Calls Goal. Time is a dict with the seconds of `cpu` and `wall` time up to each answer.
call_time(Goal, Time) :-
    clocks(Cpu0-Wall0),
    call(Goal),
    clocks(Cpu1-Wall1),
    Cpu is Cpu1 - Cpu0,
    Wall is Wall1 - Wall0,
    dict_pairs(Time, time, [cpu-Cpu, wall-Wall]).

%! get_flag(+Key, -Value)
%! set_flag(+Key, +Value)
%  Reads or sets a counter of `flag/3`.
get_flag(Key, Value) :- flag(Key, Value, Value).
set_flag(Key, Value) :- flag(Key, _, Value).

%! nb_linkval(+Name, ?Value)
%! nb_linkarg(+N, +Term, ?Value)
%  The same as `nb_setval/2` and `nb_setarg/3`: they copy Value.
nb_linkval(Name, Value) :- nb_setval(Name, Value).
nb_linkarg(N, Term, Value) :- nb_setarg(N, Term, Value).

% Scripts and time limits

:- meta_predicate
    call_with_time_limit(+, 0), load_files(:), load_files(:, +), initialization(0), initialization(0, +).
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

%! $swi:main
'$swi:main' :-
    (   current_predicate(user:main/1)
    ->  current_prolog_flag(argv, Arguments),
        user:main(Arguments)
    ;   throw(error(existence_error(procedure, main/0), main/0))
    ).

%! initialization(:Goal)
%! initialization(:Goal, +When)
%  As a directive, runs Goal when the file has been loaded. As a goal, runs it at once.
initialization(Goal) :- once(Goal).
initialization(Goal, _) :- once(Goal).

%! argv_options(+Arguments, -Positional, -Options)
%  `--name=value` is the option `name(value)`, `--name` and `-n` are `true`, and `--no-name` is `false`.
%  The other Arguments, and all after `--`, are Positional.
argv_options([], [], []).
argv_options([Argument|Arguments], Positional, Options) :-
    (   Argument == (--)
    ->  Positional = Arguments, Options = []
    ;   atom_concat(--, Long, Argument)
    ->  long_option(Long, Option),
        Options = [Option|More],
        argv_options(Arguments, Positional, More)
    ;   atom_chars(Argument, [-, First|Letters]), \+ atom_number(Argument, _)
    ->  findall(Flag, ( member(Letter, [First|Letters]), Flag =.. [Letter, true] ), Options, More),
        argv_options(Arguments, Positional, More)
    ;   Positional = [Argument|Others],
        argv_options(Arguments, Others, Options)
    ).

long_option(Text, Option) :-
    (   sub_atom(Text, Before, _, After, =)
    ->  sub_atom(Text, 0, Before, _, Name),
        sub_atom(Text, _, After, 0, Given),
        ( atom_number(Given, Value) -> true ; Value = Given )
    ;   atom_concat('no-', Name, Text)
    ->  Value = false
    ;   Name = Text, Value = true
    ),
    atomic_list_concat(Words, -, Name),
    atomic_list_concat(Words, '_', Key),
    Option =.. [Key, Value].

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

%! load_files(:Files)
%! load_files(:Files, +Options)
%  As `consult/1`, or with the option `if(not_loaded)` as `ensure_loaded/1`.
load_files(Files) :- consult(Files).

load_files(Files, Options) :-
    (   memberchk(if(not_loaded), Options)
    ->  ensure_loaded(Files)
    ;   consult(Files)
    ).

%! call_with_time_limit(+Seconds, :Goal)
%  Proves Goal once. If that takes longer than Seconds, throws `time_limit_exceeded`.
call_with_time_limit(Seconds, Goal) :-
    Limit is max(0.0, float(Seconds)),
    catch(within_limit(Limit, Goal), Ball, '$leave_limit'(Ball)).

within_limit(Limit, Goal) :-
    '$start_alarm'(Limit, Mark),
    (   call(Goal)
    ->  '$reset_alarms'(Mark)
    ;   '$reset_alarms'(Mark),
        fail
    ).

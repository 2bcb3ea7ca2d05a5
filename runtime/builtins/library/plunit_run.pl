% Running unit tests

% How often each verdict has been given in this run: `passed`, `failed`, `blocked` or `fixme`.
:- dynamic(tally/2).
:- meta_predicate guarded(0, +).

%! run_tests
%! run_tests(+Which)
%  Runs all tests, or those of a `Unit`, a `Unit:Test` or a list of these. Reports on standard error,
%  and fails if a test does.
run_tests :-
    findall(Unit, '$test_unit'(Unit, _, _), Units),
    run_tests(Units).

run_tests(Which) :-
    must_be(nonvar, Which),
    ( is_list(Which) -> Selections = Which ; Selections = [Which] ),
    retractall(tally(_, _)),
    forall(member(Selection, Selections), run_selection(Selection)),
    summary,
    \+ tally(failed, _).

%! $run_named_tests(+Names)
%  For `tllp-jit test`, where a run that finds no test must not pass.
'$run_named_tests'(Names) :-
    ( Names == [] -> run_tests ; maplist(named_selection, Names, Which), run_tests(Which) ),
    once(tally(_, _)).

named_selection(Text, Selection) :-
    (   sub_atom(Text, Before, _, After, :)
    ->  sub_atom(Text, 0, Before, _, Unit),
        sub_atom(Text, _, After, 0, Written),
        (   '$test_unit'(Unit, Module, _),
            test(Module, Name, _, _, _),
            format(atom(Written), '~w', [Name])
        ->  Selection = Unit:Name
        ;   existence_error(test, Text)
        )
    ;   Selection = Text
    ).

run_selection(Selection) :-
    ( Selection = Unit:Wanted -> true ; Unit = Selection ),
    ( '$test_unit'(Unit, Module, Options) -> true ; existence_error(unit_test, Unit) ),
    Place = place([], 0, Unit),
    (   memberchk(blocked(Reason), Options)
    ->  record(Place, blocked(Reason))
    ;   guarded(prepared(Options, Module, Place, run_unit(Unit, Module, Wanted)), Place)
    ).

run_unit(Unit, Module, Wanted) :-
    forall(
        (   test(Module, Name, Options, Body, File:Line),
            ( is_list(Wanted) -> memberchk(Name, Wanted) ; \+ Name \= Wanted )
        ),
        run_test(Options, Module, Body, place(File, Line, Unit:Name))
    ).

test(Module, Name, Options, Body, File:Line) :-
    clause(Module:'unit test'(Name, Given, Body), true, Reference),
    '$referenced'(Reference, clause(_, _, File, Line)),
    ( is_list(Given) -> Options = Given ; Options = [Given] ).

run_test(Options, Module, Body, Place) :-
    (   member(Option, Options), \+ ( nonvar(Option), is_option(Option) )
    ->  record(Place, failed('unknown option ~q', [Option]))
    ;   memberchk(blocked(Reason), Options)
    ->  record(Place, blocked(Reason))
    ;   memberchk(forall(Generator), Options)
    ->  guarded(run_cases(Generator, Options, Module, Body, Place), Place)
    ;   run_case(Options, Module, Body, Place)
    ).

is_option(Option) :- expectation(Option, _), !.
is_option(Option) :-
    memberchk(Option, [ blocked(_), fixme(_), condition(_), setup(_), cleanup(_), forall(_), nondet,
                        true, timeout(_), sto(_), occurs_check(_) ]).

expectation(fail, failure).
expectation(false, failure).
expectation(true(Check), true(Check)).
expectation(all(Check), answers(all, Check)).
expectation(set(Check), answers(set, Check)).
expectation(throws(Ball), ball(Ball)).
expectation(error(Formal), ball(error(Formal, _))).
expectation(error(Formal, Context), ball(error(Formal, Context))).
expectation(Check, true(Check)) :- comparison(Check, _, _, _).

comparison(Check, Operator, Got, Expected) :-
    compound(Check),
    Check =.. [Operator, Got, Expected],
    memberchk(Operator, [=, ==, =:=, =@=]).

run_cases(Generator, Options, Module, Body, place(File, Line, Name)) :-
    term_variables(Generator, Values),
    forall(Module:Generator, run_case(Options, Module, Body, place(File, Line, Name-Values))).

run_case(Options, Module, Body, Place) :-
    guarded(prepared(Options, Module, Place, judge(Options, Module, Body, Place)), Place).

guarded(Goal, Place) :-
    catch(Goal, Ball, ( raised(Ball, Verdict), record(Place, Verdict) )).

step(run_unit(Unit, Module, Wanted)) :- run_unit(Unit, Module, Wanted).
step(judge(Options, Module, Body, Place)) :- judge(Options, Module, Body, Place).

% Takes a step between the setup and the cleanup of a unit or a test, if its condition holds.
prepared(Options, Module, Place, Step) :-
    option(condition(Condition), Options, true),
    option(setup(Setup), Options, true),
    option(cleanup(Cleanup), Options, true),
    (   call(Module:Condition)
    ->  (   call(Module:Setup)
        ->  ignore(step(Step)),
            ignore(Module:Cleanup)
        ;   record(Place, failed('its setup failed', []))
        )
    ;   true
    ).

judge(Options, Module, Body, Place) :-
    convlist(expectation, Options, Expected),
    (   memberchk(timeout(Seconds), Options)
    ->  Goal = call_with_time_limit(Seconds, Module:Body)
    ;   Goal = Module:Body
    ),
    catch(verdict(Expected, Module, Goal, Verdict), Ball, caught(Expected, Ball, Verdict)),
    (   memberchk(fixme(Reason), Options)
    ->  record(Place, fixme(Reason))
    ;   Verdict == choice_point, memberchk(nondet, Options)
    ->  record(Place, passed)
    ;   record(Place, Verdict)
    ).

verdict(Expected, Module, Goal, Verdict) :-
    (   memberchk(answers(Kind, Check), Expected)
    ->  Check =.. [Operator, Template, Listed],
        findall(Template, Goal, Found),
        ( Kind == set -> sort(Found, Got), sort(Listed, Wanted) ; Got = Found, Wanted = Listed ),
        Whole =.. [Operator, Got, Wanted],
        checked([true(Whole)], Module, passed, Verdict)
    ;   call_cleanup(Goal, Done = true),
        ( Done == true -> Success = passed ; Success = choice_point )
    ->  checked(Expected, Module, Success, Verdict)
    ;   memberchk(failure, Expected)
    ->  Verdict = passed
    ;   Verdict = failed('failed', [])
    ).

checked([], _, Success, Success).
checked([Expected|Others], Module, Success, Verdict) :-
    (   Expected = true(Check), call(Module:Check)
    ->  checked(Others, Module, Success, Verdict)
    ;   unmet(Expected, Verdict)
    ).

unmet(failure, failed('succeeded, but should have failed', [])).
unmet(ball(Ball), failed('succeeded, but should have thrown ~p', [Ball])).
unmet(true(Check), Verdict) :-
    (   comparison(Check, Operator, Got, Expected)
    ->  Verdict = failed('wrong answer, by ~w~n  expected: ~p~n  got:      ~p', [Operator, Expected, Got])
    ;   Verdict = failed('wrong answer: ~p does not hold', [Check])
    ).

caught(Expected, Ball, Verdict) :-
    (   memberchk(ball(Wanted), Expected)
    ->  (   subsumes_term(Wanted, Ball)
        ->  Verdict = passed
        ;   Verdict = failed('wrong exception~n  expected: ~p~n  got:      ~p', [Wanted, Ball])
        )
    ;   raised(Ball, Verdict)
    ).

raised(Ball, failed('threw an exception: ~w', [Text])) :- '$describe'(Ball, Text).

record(_, passed) :- count(passed).
record(Place, choice_point) :-
    count(passed),
    report(Place, warning, 'succeeded with a choice point', []).
record(Place, failed(Format, Arguments)) :- count(failed), report(Place, error, Format, Arguments).
record(Place, blocked(Reason)) :- count(blocked), report(Place, note, 'blocked: ~w', [Reason]).
record(Place, fixme(Reason)) :- count(fixme), report(Place, note, 'fixme: ~w', [Reason]).

count(Verdict) :-
    ( retract(tally(Verdict, Before)) -> Count is Before + 1 ; Count = 1 ),
    assertz(tally(Verdict, Count)).

report(place(File, Line, Subject), Severity, Format, Arguments) :-
    (   File == []
    ->  true
    ;   working_directory(Here, Here),
        ( atom_concat(Here, Short, File) -> true ; Short = File ),
        format(user_error, '~w:~d: ', [Short, Line])
    ),
    (   Subject = (Unit:Name)-Values
    ->  format(user_error, '~w: test ~w:~w, for ~p: ', [Severity, Unit, Name, Values])
    ;   Subject = Unit:Name
    ->  format(user_error, '~w: test ~w:~w: ', [Severity, Unit, Name])
    ;   format(user_error, '~w: unit ~w: ', [Severity, Subject])
    ),
    copy_term_nat(Arguments, Shown),
    numbervars(Shown, 0, _),
    format(user_error, Format, Shown),
    nl(user_error).

summary :-
    findall(Part,
            (   member(Verdict, [passed, failed, blocked, fixme]),
                tally(Verdict, Count),
                format(atom(Part), '~d ~w', [Count, Verdict])
            ),
            Parts),
    ( Parts == [] -> Text = 'none to run' ; atomic_list_concat(Parts, ', ', Text) ),
    format(user_error, '% tests: ~w~n', [Text]).

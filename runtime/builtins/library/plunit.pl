% Unit tests

% The clauses of a unit go into a module of its own, which sees all of the module around it. Each
% test becomes a predicate for its body, and a fact `'unit test'(Name, Options, Head)` whose place in
% the file is that of the test.

:- meta_predicate begin_tests(:), begin_tests(:, +).

% unit(Name, Module, Outer, Options), in the order of loading; open_unit(Name, Module, File);
% tabled(Head), for a predicate of the open unit that stays outside with its `table` directive.
:- dynamic((unit/4, open_unit/3, tabled/1)).

%! begin_tests(:Unit)
%! begin_tests(:Unit, +Options)
%! end_tests(+Unit)
%  These directives enclose a unit, in which each clause `test(Name) :- Body` or
%  `test(Name, Options) :- Body` is a test. A unit's Options are `setup(Goal)`, `cleanup(Goal)`,
%  `condition(Goal)` and `blocked(Reason)`.
begin_tests(Unit) :- begin_tests(Unit, []).

begin_tests(Qualified, Options) :-
    strip_module(Qualified, Around, Unit),
    must_be(atom, Unit),
    must_be(list, Options),
    use_module(library(plunit)),
    atom_concat(plunit_, Unit, Module),
    ( prolog_load_context(source, File) -> true ; File = [] ),
    ( Around == user, tested_module(File, Tested) -> Outer = Tested ; Outer = Around ),
    inherit(Module, Outer),
    discontiguous(Module:'unit test'/3),
    ( retract(unit(Unit, Module, _, _)) -> true ; true ),
    assertz(unit(Unit, Module, Outer, Options)),
    asserta(open_unit(Unit, Module, File)).

end_tests(Unit) :-
    retractall(tabled(_)),
    (   once(open_unit(Open, _, _))
    ->  ( Open = Unit -> once(retract(open_unit(Unit, _, _))) ; domain_error(oneof([Open]), Unit) )
    ;   existence_error(open_test_unit, Unit)
    ).

tested_module(File, Module) :-
    atom_concat(Base, '.plt', File),
    atom_concat(Base, '.pl', Program),
    module_property(Module, file(Program)).

inherit(Module, Outer) :- ( Outer == user -> true ; '$inherit'(user:Module, Outer) ).

term_expansion(Term, Clauses) :-
    open_unit(_, _, _),
    prolog_load_context(source, File),
    once(open_unit(_, Module, File)),
    in_unit(Term, Module, File, Clauses).

in_unit(end_of_file, _, File, []) :- !, retractall(open_unit(_, _, File)).
in_unit(Term, _, _, _) :- stays_outside(Term), !, fail.
in_unit((:- Goal), Module, _, (:- Moved)) :- !, nonvar(Goal), moved_directive(Goal, Module, Moved).
in_unit((?- Goal), Module, File, Moved) :- !, in_unit((:- Goal), Module, File, Moved).
in_unit((Head --> Body), Module, _, Module:Clause) :- !, dcg_translate_rule((Head --> Body), Clause).
in_unit((Head :- Body), Module, _, Clauses) :-
    nonvar(Head),
    ( Head = test(Name), Options = [] ; Head = test(Name, Options) ),
    !,
    flag('$test', Number, Number + 1),
    format(atom(Predicate), 'test ~w (~d)', [Name, Number]),
    term_variables(Options, Variables),
    Test =.. [Predicate, Variables],
    expand_goal(Body, Expanded),
    Clauses = [Module:'unit test'(Name, Options, Test), Module:(Test :- Expanded)].
in_unit(=>(Head, Body), Module, File, Clauses) :-
    ( subsumes_term(test(_), Head) ; subsumes_term(test(_, _), Head) ),
    !,
    in_unit((Head :- Body), Module, File, Clauses).
in_unit((Head :- Body), Module, _, Module:(Head :- Expanded)) :- !, expand_goal(Body, Expanded).
in_unit(Fact, Module, File, Clauses) :-
    (   ( Fact = test(_) ; Fact = test(_, _) )
    ->  in_unit((Fact :- true), Module, File, Clauses)
    ;   Clauses = Module:Fact
    ).

stays_outside(Term) :-
    (   subsumes_term((:- table(_)), Term)
    ->  Term = (:- table(Declaration)),
        '$table_wrappers'(Declaration, Wrappers),
        forall(member((Head :- _), Wrappers), assertz(tabled(Head)))
    ;   \+ \+ tabled(_),
        ( Term = (_ --> _) -> dcg_translate_rule(Term, Clause) ; Clause = Term ),
        ( Clause = (Head :- _) -> true ; Head = Clause ),
        \+ \+ tabled(Head)
    ).

% Fails for the directives that belong to the file, and so stay in the module around the unit.
moved_directive(Goal, Module, Moved) :-
    (   Goal =.. [Name, Argument],
        memberchk(Name, [dynamic, discontiguous, initialization])
    ->  Moved =.. [Name, Module:Argument]
    ;   functor(Goal, Name, _),
        \+ memberchk(Name, [ begin_tests, end_tests, use_module, ensure_loaded, consult, include,
                             initialization, set_prolog_flag, op, style_check, encoding ]),
        once(unit(_, Module, Outer, _)),
        inherit(Module, Outer),
        Moved = Module:Goal
    ).

%! $test_unit(?Unit, -Module, -Options)
%  The units, each up to date with the module around it.
'$test_unit'(Unit, Module, Options) :-
    unit(Unit, Module, Outer, Options),
    inherit(Module, Outer).

%! load_test_files(+Options)
%  For each loaded file `NAME.pl`, loads `NAME.plt` if there is one. Its units see all of that module.
load_test_files(_) :-
    findall(File, source_file(File), Files),
    load_tests_of(Files).

%! $load_test_files(+Named)
%  For `tllp-jit test`. The Named files may define nothing, which hides them from source_file/1.
'$load_test_files'(Named) :-
    maplist(absolute_file_name, Named, Files),
    load_tests_of(Files).

load_tests_of(Files) :-
    forall(
        (   member(File, Files),
            file_name_extension(Base, _, File),
            atom_concat(Base, '.plt', Tests),
            exists_file(Tests)
        ),
        ensure_loaded(user:Tests)
    ).

%! set_test_options(+Options)
%  Accepted for SWI-Prolog's sake. Tests are always loaded, and run only when asked.
set_test_options(Options) :- must_be(list, Options).

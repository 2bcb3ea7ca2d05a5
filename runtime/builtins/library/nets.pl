% Nets

% A module's net is the facts `user:'$net_part'(Module, Part)`, which `net_rules.pl` makes from its rules,
% and `src/nets/pnml.rs` from XML:
%
%   rule(Name, Needs, Action)   A rule. Name is '$unnamed' if it has none.
%   start(Action)               Initial tokens.
%   place(Id, Name)             A place of a PNML file.
%
% A Need is `take(N, Token)`, `has(N, Token)` or `no(N, Token)` for a ground token, and for a pattern that
% a clause matches `rise(AtLeast, Pattern)` or `fall(0, Pattern)`.
%
% An Action is `gives(Tokens)`, or `code(Number, Goals, Template)` for the clause `user:'$net_rule'(Number)`,
% which always fails, and whose Goals are `opaque` or `pure`. The Template lists the right side's `times(Around, Known)`,
% `later(Around, Known)`, `token(Around, Known)` and, for a variable, `any(Around, [])`. Around is the number of
% the enclosing `times` or `later`, or 0. Known is `[Value]`, or `[]` if the clause computes the value.

:- op(1190, xfx, ::).
:- op(1180, xfx, ~>).
:- meta_predicate((simulate(:, -), explore(:, -))).

term_expansion(Term, Clauses) :-
    is_of_net(Term),
    prolog_load_context(module, Module),
    '$net_clauses'(Term, Module, Clauses).

is_of_net(_ :: Rule) :- nonvar(Rule), Rule = (_ ~> _).
is_of_net(_ ~> _).
is_of_net(initially(_)).
is_of_net(Head :- _) :- nonvar(Head), is_of_net(Head).

%! simulate(:Options, -Report)
%  Runs the net of `library(nets)`, choosing among its rules at random. The Options are `ticks(N)`,
%  `steps(N)`, `seed(N)`, `trace(true)` and `from(Tokens)`. Report is the list of `ticks(N)`,
%  `steps(N)`, `ended(Why)`, `firings(Pairs)`, `tokens(Kinds)` and `state(Tokens)`.
simulate(Qualified, Report) :- '$net_simulate'(Qualified, Report).

%! $net_simulate(+Options, -Report)
%  For the command line, whatever a program defines as simulate/2.
'$net_simulate'(Qualified, Report) :-
    checked_options(simulate, Qualified, Caller, Options),
    net(Caller, Module, Rules),
    ( memberchk(seed(Seed), Options) -> true ; Seed is random(1 << 59) ),
    starts(Module, Options, Starts),
    run(simulate, Rules, Starts, [], fail, [seed(Seed)|Options], Report).

%! explore(:Options, -Report)
%  Visits each state of the net once. Report is `[states(N), arcs(N), deadlocks(N)]`. With the option
%  `find(LeftSide)` or `deadlock(true)` it is `[trace(Steps), state(Tokens)]` for a nearest such state,
%  and the call fails if there is none. The other options are `max_states(N)` and `from(Tokens)`.
explore(Qualified, Report) :-
    '$net_explore'(Qualified, Found),
    strip_module(Qualified, _, Options),
    (   ( memberchk(find(_), Options) ; option(deadlock(true), Options) )
    ->  Found = [trace(_)|_]
    ;   true
    ),
    Report = Found.

%! $net_explore(+Options, -Report)
%  The same, but a search in vain gives the counts.
'$net_explore'(Qualified, Report) :-
    checked_options(explore, Qualified, Caller, Options),
    net(Caller, Module, Rules),
    (   memberchk(find(Written), Options)
    ->  option('$variables'(Variables), Options, []),
        maplist(name_place(Module), Variables),
        with_place_names(Module, Written, Left),
        '$net_left_side'(Left, Needs, Goal),
        Targets = [rule(find, Needs, code(0, pure, []))]
    ;   Targets = [],
        Goal = fail
    ),
    starts(Module, Options, Starts),
    run(explore, Rules, Starts, Targets, Caller:Goal, Options, Report).

%! $net_reaches(+Rules, +Tokens, +Needs)
%  Whether Rules without clauses lead from Tokens to a state that meets Needs.
'$net_reaches'(Rules, Tokens, Needs) :-
    run(explore, Rules, [gives(Tokens)], [rule(find, Needs, code(0, pure, []))], true, [], Report),
    Report = [trace(_)|_].

checked_options(Command, Qualified, Module, Options) :-
    strip_module(Qualified, Module, Options),
    must_be(list, Options),
    maplist(check_option(Command), Options).

check_option(Command, Option) :-
    must_be(nonvar, Option),
    (   Option =.. [Name, Value],
        option_type(Name, Command, Type)
    ->  must_be(Type, Value)
    ;   atom_concat(Command, '_option', Domain),
        domain_error(Domain, Option)
    ).

option_type(from, _, nonvar).
option_type('$stays', _, boolean).
option_type(ticks, simulate, nonneg).
option_type(steps, simulate, nonneg).
option_type(seed, simulate, integer).
option_type(trace, simulate, boolean).
option_type('$interactive', simulate, boolean).
option_type('$history', simulate, nonneg).
option_type(find, explore, any).
option_type(deadlock, explore, boolean).
option_type(max_states, explore, nonneg).
option_type('$variables', explore, list).
option_type('$graph', explore, boolean).
option_type('$progress', explore, boolean).

part(Module, Part) :-
    catch(user:'$net_part'(Module, Part), error(existence_error(procedure, _), _), fail).

% The net is the caller's, or else the only one that has rules.
net(Caller, Module, Rules) :-
    findall(Owner, part(Owner, rule(_, _, _)), Owners),
    sort(Owners, Distinct),
    (   Distinct = [Only]
    ->  Module = Only
    ;   \+ \+ part(Caller, _)
    ->  Module = Caller
    ;   (   Distinct == []
        ->  Reason = 'a net is a .pnml file, or the rules after `:- use_module(library(nets)).`'
        ;   Reason = 'several other modules have one'
        ),
        throw(error(existence_error(net_of_module, Caller), context(_, Reason)))
    ),
    findall(rule(Name, Needs, Action), part(Module, rule(Name, Needs, Action)), Written),
    foldl(named, Written, Rules, 1, _).

named(rule(Written, Needs, Action), rule(Name, Needs, Action), Number, Next) :-
    ( Written == '$unnamed' -> Name = rule(Number) ; Name = Written ),
    Next is Number + 1.

% On the command line, the name of a place may look like a variable.
name_place(Module, Name = Variable) :-
    ( place(Module, Name, _) -> Variable = Name ; true ).

place(Module, Written, Name) :-
    ( part(Module, place(_, Written)) -> Name = Written ; part(Module, place(Written, Name)) ).

% A place may be written by its id.
with_place_names(Module, Written, Term) :-
    (   \+ part(Module, place(_, _))
    ->  Term = Written
    ;   atom(Written), place(Module, Written, Name)
    ->  Term = '$token'(Name)
    ;   compound(Written), Written \= {_}
    ->  Written =.. [Name|Parts],
        maplist(with_place_names(Module), Parts, Renamed),
        Term =.. [Name|Renamed]
    ;   Term = Written
    ).

starts(Module, Options, Starts) :-
    (   memberchk(from(Tokens), Options)
    ->  ( is_list(Tokens) -> Parts = Tokens ; Parts = [Tokens] ),
        maplist(giving, Parts, Starts)
    ;   findall(Start, part(Module, start(Start)), Starts)
    ).

giving(Tokens, gives(Tokens)).

run(Command, Rules, Starts, Targets, Goal, Options, Report) :-
    setup_call_cleanup('$net_begin'(Command, Rules, Targets, Options),
                       outcome(Starts, Goal, Found),
                       '$net_end'),
    Report = Found.

outcome(Starts, Goal, Report) :-
    catch(( maplist(start, Starts), serve(Goal), '$net_report'(Report) ),
          error(resource_error(memory), _),
          '$net_out_of_memory').

start(gives(Tokens)) :- '$net_put'(Tokens).
start(code(Number, _, _)) :- \+ user:'$net_rule'(Number).

% Does the jobs that the run asks for. Each is undone by backtracking, but for a match of the Target.
serve(Target) :-
    '$net_next'(Job),
    (   Job > 0
    ->  ( user:'$net_rule'(Job) ; serve(Target) )
    ;   Job < 0
    ->  true
    ;   call(Target)
    ->  '$net_found',
        serve(fail)
    ;   serve(Target)
    ).

%! $net_select(+Depth, +Use, +Count, ?Pattern)
%  Matches Pattern with each token of which there are Count to spare.
'$net_select'(Depth, Use, Count, Pattern) :-
    '$net_open'(Depth, Use, Count, Pattern, Candidates),
    ( Candidates =:= 1 -> true ; candidate(Candidates, Depth, Pattern) ).

candidate(Candidates, Depth, Pattern) :-
    Number is Candidates - 1,
    (   Number =:= 0
    ->  '$net_try'(Depth, 0, Pattern)
    ;   (   '$net_try'(Depth, Number, Pattern)
        ;   candidate(Number, Depth, Pattern)
        )
    ).

%! $net_join(+Depth, +Use1, +Count1, ?Pattern1, +Use2, +Count2, ?Pattern2)
%  The same for two patterns. A long queue is not gone through if the other has fewer candidates.
'$net_join'(Depth, Use1, Count1, Pattern1, Use2, Count2, Pattern2) :-
    Next is Depth + 1,
    '$net_open'(Depth, Use1, Count1, Pattern1, Candidates),
    (   Candidates =:= 1
    ->  '$net_select'(Next, Use2, Count2, Pattern2)
    ;   Candidates > 2,
        '$net_candidates'(Pattern2, Others),
        Others < Candidates
    ->  '$net_select'(Depth, Use2, Count2, Pattern2),
        '$net_select'(Next, Use1, Count1, Pattern1)
    ;   candidate(Candidates, Depth, Pattern1),
        '$net_select'(Next, Use2, Count2, Pattern2)
    ).

%! $net_answer(?Answer, +Answers)
%  Each of a goal's Answers. A simulation starts with any of them.
'$net_answer'(Answer, [First|Others]) :-
    (   Others == []
    ->  Answer = First
    ;   length([First|Others], Count),
        '$net_draw'(Count, Skipped),
        length(Front, Skipped),
        append(Front, Back, [First|Others]),
        ( member(Answer, Back) ; member(Answer, Front) )
    ).

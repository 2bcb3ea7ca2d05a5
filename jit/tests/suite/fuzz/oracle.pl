% An interpreter of TLLP, as an oracle for the compiler. It reads programs as data, keeps resources
% in a list, and leaves to the engine only single built-ins, through call/1.
%
% A state is s(Time, Slack, Entries). The entries are the resources not yet consumed, newest first,
% each as entry(Id, When, Formula), where When is at(Tick), from(Tick) or often_from(Tick).

main :-
    read(Case),
    (   Case = case(Clauses, Queries)
    ->  forall(member(Name, Queries), ask(Name, Clauses)),
        main
    ;   true
    ).

ask(Name, Clauses) :-
    nb_setval(steps, 0),
    Query =.. [Name, Answer],
    report(Name, ( prove([Query], Clauses, s(0, never, []), _), tame(Answer) ), Answer).

% prove(+Goals, +Program, +State0, -State): a cut among the goals reaches no further than this.
prove(Goals, P, S0, S) :-
    until_cut(Goals, P, S0, S1, Rest),
    (   Rest = after_cut(More) -> !, prove(More, P, S1, S) ; S = S1 ).

% Runs goals up to the first cut, so that the caller can do the cutting.
until_cut([], _, S, S, done).
until_cut([Goal|Goals], P, S0, S, Rest) :-
    (   Goal == (!)
    ->  S = S0, Rest = after_cut(Goals)
    ;   step(Goal, P, S0, S1, Subgoals),
        append(Subgoals, Goals, Pending),
        until_cut(Pending, P, S1, S, Rest)
    ).

% step(+Goal, +Program, +State0, -State, -Subgoals): a cut is transparent in the subgoals.
step((A, B), _, S, S, [A, B]) :- !.
step((If -> Then ; Else), P, S0, S, [Branch]) :- !,
    (   prove([If], P, S0, S) -> Branch = Then ; S = S0, Branch = Else ).
step((If *-> Then ; Else), P, S0, S, [Branch]) :- !,
    (   prove([If], P, S0, S) *-> Branch = Then ; S = S0, Branch = Else ).
step((A ; B), _, S, S, [Branch]) :- !, ( Branch = A ; Branch = B ).
step((If -> Then), _, S, S, [(If -> Then ; fail)]) :- !.
step(\+ Goal, _, S, S, [(Goal -> fail ; true)]) :- !.
step(once(Goal), _, S, S, [(Goal -> true)]) :- !.
step(forall(Each, Test), _, S, S, [\+ (Each, \+ Test)]) :- !.
step(call(Goal), P, S0, S, []) :- !, prove([Goal], P, S0, S).
step(call(Partial, Last), _, S, S, [call(Goal)]) :- !,
    Partial =.. Parts, append(Parts, [Last], Whole), Goal =.. Whole.
step(findall(Item, Goal, List), P, S, S, []) :- !,
    findall(Item, ( prove([Goal], P, S, _), tame(Item) ), List),
    tame(List).
step(catch(Goal, Catcher, Recovery), P, S0, S, []) :- !,
    catch(prove([Goal], P, S0, S), Ball, true),
    (   var(Ball) -> true
    ;   Ball \== untamed, Ball = Catcher -> tame(Catcher), prove([Recovery], P, S0, S)
    ;   throw(Ball)
    ).
step(erase, _, s(T, Slack0, Es), s(T, Slack, Es), []) :- !, earlier(T, Slack0, Slack).
step(top, _, S, S, [erase]) :- !.
step(@ Goal, _, S, S, [@(1, Goal)]) :- !.
step(@(N, Goal), _, s(T, Slack, Es), s(Next, Slack, Es), [Goal, '$return_to'(T)]) :- !, Next is T + N.
step(exists(X \ Goal), _, S, S, [call(Fresh)]) :- !, renamed(X, _, Goal, Fresh).
step(current_tick(T), _, S, S, []) :- !, S = s(T, _, _).
step(next_tick(Next), _, S, S, []) :- !,
    S = s(T, _, Es),
    findall(Tick, ( member(entry(_, When, _), Es), arg(1, When, Tick), Tick > T ), Ticks),
    msort(Ticks, [Next|_]).
step('$return_to'(T), _, s(_, Slack, Es), s(T, Slack, Es), []) :- !.
step((Formula => Goal), _, S, S, [(! Formula) -<> Goal]) :- !.
step((Resource -<> Goal), _, s(T, Slack, Es0), s(T, never, Es), [Goal, '$close'(Added, Slack)]) :- !,
    entries(Resource, T, Added),
    append(Added, Es0, Es).
step('$close'(Added, Before), _, s(T, Own, Es0), s(T, Slack, Es), []) :- !,
    split(Es0, Added, Left, Es),
    all_covered(Left, Own),
    earlier(Before, Own, Slack).
step(! Goal, _, s(T, Slack, Es), s(T, never, Reusable), [Goal, '$resume'(s(T, Slack, Es))]) :- !,
    covered(Es, never, Reusable).
step('$resume'(S), _, _, S, []) :- !.
step((A & B), _, s(T, Slack, Es), s(T, never, Es), [A, '$second'(B, Slack, Es)]) :- !.
step('$second'(B, Before, Es0), _, s(T, First, Es1), s(T, never, Seen), [B, Join]) :- !,
    split(Es0, Es1, _, Consumed),
    covered(Es1, First, Covered),
    append(Consumed, Covered, Offered),
    split(Es0, Offered, Seen, _),
    Join = '$join'(Before, First, Es1, Consumed, Seen).
step('$join'(Before, First, Es1, Consumed, Seen), _, s(T, Second, Es2), s(T, Slack, Es), []) :- !,
    split(Consumed, Es2, Skipped, _),
    all_covered(Skipped, Second),
    split(Seen, Es2, _, AlsoConsumed),
    split(Es1, AlsoConsumed, _, Es),
    (   First @=< Second -> earlier(Before, Second, Slack) ; earlier(Before, First, Slack) ).
step(Goal, P, S0, S, []) :-
    count_step(_),
    tame(Goal),
    (   built_in(Goal)
    ->  S = S0, comparable(Goal), call(Goal), tame(Goal)
    ;   resolve(Goal, P, S0, S)
    ).

% The generators name their predicates c1_p2, c1_r and so on.
built_in(Goal) :-
    functor(Goal, Name, _),
    \+ ( atom_chars(Name, [c, Digit|_]), Digit @=< '9' ).

resolve(Goal, P, S0, S) :-
    (   pick(Goal, S0, S1, Body)
    ;   S1 = S0,
        functor(Goal, Name, _), member((Head :- Shared), P), functor(Head, Name, _),
        copy_term(Head-Shared, Fresh-Body),
        Fresh = Goal
    ),
    tame(Goal),
    until_cut([Body], P, S1, S2, Rest),
    (   Rest = after_cut(More) -> !, prove(More, P, S2, S) ; S = S2 ).

% Resources

entries(Resource, _, _) :- var(Resource), throw(untamed).
entries((A, B), T, Es) :- !, entries(A, T, As), entries(B, T, Bs), append(As, Bs, Es).
entries(true, _, []) :- !.
entries(@ Resource, T, Es) :- !, entries(@(1, Resource), T, Es).
entries(@(N, Resource), T, Es) :- !, Next is T + N, entries(Resource, Next, Es).
entries(Resource, T, [entry(Id, When, Formula)]) :-
    count_step(Id),
    (   Resource = (! Formula) -> When = often_from(T)
    ;   Resource = (# Formula) -> When = from(T)
    ;   Resource = Formula, When = at(T)
    ).

pick(Goal, s(T, Slack, Es0), s(T, Slack, Es), Body) :-
    select(entry(_, When, Formula), Es0, Others),
    (   When = often_from(Tick) -> Tick =< T, Es = Es0
    ;   When = from(Tick) -> Tick =< T, Es = Others
    ;   When = at(T), Es = Others
    ),
    rule(Formula, Head, Body),
    Head = Goal.

rule((A & B), Head, Body) :- !, ( rule(A, Head, Body) ; rule(B, Head, Body) ).
rule((Goal -<> Formula), Head, (Goal, Body)) :- !, rule(Formula, Head, Body).
rule((Goal => Formula), Head, Body) :- !, rule((! Goal) -<> Formula, Head, Body).
rule((Formula :- Goal), Head, Body) :- !, rule(Goal -<> Formula, Head, Body).
rule(forall(X, Formula), Head, Body) :- !, renamed(X, _, Formula, Fresh), rule(Fresh, Head, Body).
rule(forall(X \ Formula), Head, Body) :- !, rule(forall(X, Formula), Head, Body).
rule(Head, Head, true).

renamed(Old, New, Term, Renamed) :-
    (   Term == Old -> Renamed = New
    ;   var(Term) -> Renamed = Term
    ;   Term =.. [Name|Arguments],
        maplist(renamed(Old, New), Arguments, Others),
        Renamed =.. [Name|Others]
    ).

% split(+Entries, +Set, -Inside, -Outside)
split([], _, [], []).
split([Entry|Es], Set, Inside, Outside) :-
    Entry = entry(Id, _, _),
    (   memberchk(entry(Id, _, _), Set)
    ->  Inside = [Entry|Others], split(Es, Set, Others, Outside)
    ;   Outside = [Entry|Others], split(Es, Set, Inside, Others)
    ).

% The entries that may be left unconsumed under a slack, which includes the reusable ones.
covered(Es, Slack, Covered) :- include(covers(Slack), Es, Covered).

all_covered(Es, Slack) :- maplist(covers(Slack), Es).

covers(Slack, entry(_, When, _)) :-
    (   When = often_from(_) -> true
    ;   Slack \== never, ( When = at(Tick) -> Tick >= Slack ; true )
    ).

% In the standard order every number is before the atom never.
earlier(A, B, Earlier) :- ( A @=< B -> Earlier = A ; Earlier = B ).

% A query that runs long, builds a big or cyclic term, or orders variables by their addresses is
% abandoned as untamed. The compiled program does not run it.

count_step(Step) :-
    nb_getval(steps, Previous),
    Step is Previous + 1,
    nb_setval(steps, Step),
    (   Step > 600 -> throw(untamed) ; true ).

tame(Term) :- ( fits(Term, 250, _) -> true ; throw(untamed) ).

fits(Term, Room0, Room) :-
    Room0 > 0,
    Room1 is Room0 - 1,
    (   compound(Term) -> Term =.. [_|Arguments], foldl(fits, Arguments, Room1, Room)
    ;   integer(Term) -> abs(Term) < 1 << 200, Room = Room1
    ;   Room = Room1
    ).

comparable(Goal) :-
    (   ordering(Goal, A, B), A \== B, \+ ground(A), \+ ground(B) -> throw(untamed) ; true ).

ordering(compare(_, A, B), A, B).
ordering(Goal, A, B) :- Goal =.. [Name, A, B], memberchk(Name, [@<, @>, @=<, @>=]).

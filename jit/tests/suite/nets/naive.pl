% A naive explorer, and the checks of library(nets) against it. A net is a module with start/1, rule/3 and
% target/1. A state is a sorted list of Left-Token, with an element for each token.

limit(150).

check(Net) :-
    Net:start(Tokens),
    phrase(given(Tokens, 0), Unsorted),
    msort(Unsorted, Start),
    limit(Limit),
    (   levels(Net, [Start], [], Levels)
    ->  expect(counts(Net, Levels, Limit)),
        Net:target(Target),
        expect(shortest(Net, Start, Levels, find(Target), matches(Target))),
        expect(shortest(Net, Start, Levels, deadlock(true), is_deadlock(Net))),
        Verdict = finite
    ;   expect(catch(( Net:explore([max_states(Limit)], _), fail ), error(resource_error(states), _), true)),
        Verdict = large
    ),
    expect(simulation(Net, Start)),
    writeln(Verdict).

expect(Goal) :- ( \+ \+ Goal -> true ; functor(Goal, Name, _), throw(failed(Name)) ).

given(true, _) --> !.
given((A, B), Delay) --> !, given(A, Delay), given(B, Delay).
given([], _) --> !.
given([A|B], Delay) --> !, given(A, Delay), given(B, Delay).
given(N * A, Delay) --> !, ( { N =:= 0 } -> [] ; given(A, Delay), { M is N - 1 }, given(M * A, Delay) ).
given(@(Ticks, A), Delay) --> !, { Later is Delay + Ticks }, given(A, Later).
given(Token, Delay) --> [Delay-Token].

% Rest is what the side has neither taken nor needed, and Kept what it has needed.
match((A, B), State, Free, Rest, Kept) :- !,
    match(A, State, Free, Middle, KeptA),
    match(B, State, Middle, Rest, KeptB),
    append(KeptA, KeptB, Kept).
match({Goal}, _, Free, Free, []) :- !, call(Goal).
match(no(Token), State, Free, Free, []) :- !, \+ member(0-Token, State).
match(has(Token), State, Free, Rest, [0-Token]) :- !, match(Token, State, Free, Rest, _).
match(2 * Token, State, Free, Rest, []) :- !, match((Token, Token), State, Free, Rest, _).
match(Token, _, Free, Rest, []) :-
    sort(Free, Distinct),
    member(0-Token, Distinct),
    once(select(0-Token, Free, Rest)).

matches(Side, State) :- \+ \+ match(Side, State, State, _, _).

fire(Net, State, Name, Next) :-
    Net:rule(Name, Left, Right),
    match(Left, State, State, Rest, Kept),
    phrase(given(Right, 0), Given),
    append([Rest, Kept, Given], All),
    msort(All, Next).

wait(Net, State, Ticks, Next) :-
    \+ fire(Net, State, _, _),
    once(( member(Ticks-_, State), Ticks > 0 )),
    findall(Less-Token, ( member(Left-Token, State), Less is max(0, Left - Ticks) ), Unsorted),
    msort(Unsorted, Next).

waits(_, State, 0, State).
waits(Net, State, Ticks, Last) :-
    wait(Net, State, First, Next),
    waits(Net, Next, More, Last),
    Ticks is First + More.

is_deadlock(Net, State) :- \+ fire(Net, State, _, _), \+ wait(Net, State, _, _).

% The states by the fewest firings that lead to them. Fails if they are too many.
levels(Net, Reached, Seen, Levels) :-
    findall(State, ( member(Early, Reached), waits(Net, Early, _, State) ), All),
    sort(All, Sorted),
    ord_subtract(Sorted, Seen, Level),
    (   Level == []
    ->  Levels = []
    ;   ord_union(Seen, Level, Known),
        length(Known, Count), limit(Limit), Count =< Limit,
        findall(Next, ( member(State, Level), fire(Net, State, _, Next) ), Nexts),
        sort(Nexts, Distinct),
        Levels = [Level|Deeper],
        levels(Net, Distinct, Known, Deeper)
    ).

counts(Net, Levels, Limit) :-
    append(Levels, All),
    length(All, States),
    aggregate_all(count, ( member(State, All), fire(Net, State, _, _) ), Arcs),
    aggregate_all(count, ( member(State, All), is_deadlock(Net, State) ), Deadlocks),
    Net:explore([max_states(Limit)], [states(States), arcs(Arcs), deadlocks(Deadlocks)]).

shortest(Net, Start, Levels, Option, Test) :-
    copy_term(Option, Fresh),
    (   nth0(Depth, Levels, Level), member(State, Level), call(Test, State)
    ->  Net:explore([Fresh], [trace(Steps), state(Tokens)]),
        length(Steps, Depth),
        replay(Steps, Net, 0, Start, Tokens, End),
        call(Test, End)
    ;   \+ Net:explore([Fresh], _)
    ).

% Each step is a firing of its rule at its tick, and they lead to the state End of Tokens.
replay([], Net, _, State, Tokens, End) :-
    phrase(given(Tokens, 0), Unsorted),
    msort(Unsorted, End),
    waits(Net, State, _, End).
replay([step(Tick, Name, Left, Right)|Steps], Net, Now, State, Tokens, End) :-
    Ticks is Tick - Now,
    once(waits(Net, State, Ticks, Before)),
    exclude([Item]>>(Item = has(_)), Left, Consumed),
    phrase(given(Consumed, 0), Taken),
    foldl(selectchk, Taken, Before, Rest),
    phrase(given(Right, 0), Added, Rest),
    msort(Added, After),
    once(fire(Net, Before, Name, After)),
    replay(Steps, Net, Tick, After, Tokens, End).

% A simulation's steps are read back from its trace. It stops early only at a deadlock.
simulation(Net, Start) :-
    with_output_to(atom(Text), Net:simulate([seed(1), steps(30), trace(true)], Report)),
    atomic_list_concat(Lines, '\n', Text),
    findall(Step, ( member(Line, Lines), Line \== '', line_step(Line, Step) ), Steps),
    memberchk(steps(Count), Report),
    length(Steps, Count),
    memberchk(state(Tokens), Report),
    replay(Steps, Net, 0, Start, Tokens, End),
    ( Count =:= 30 -> true ; is_deadlock(Net, End) ).

line_step(Line, step(Tick, Name, Left, Right)) :-
    term_to_atom(::(Tick:Name, ~>(Taken, Given)), Line),
    items(Taken, Left),
    items(Given, Right).

items(Side, Items) :- ( Side = (A, B) -> Items = [A|Rest], items(B, Rest) ; Items = [Side] ).

% Goals that wait for a condition

:- meta_predicate when(+, 0).

%! when(+Condition, :Goal)
%  Calls Goal as soon as Condition holds. It is made of `nonvar(X)`, `ground(X)` and `?=(X, Y)`,
%  joined by `,` and `;`.
when(Condition, Goal) :-
    check(Condition, 0),
    try(when(Condition, Goal), Condition).

%! dif(@X, @Y)
%  X and Y are different, and stay so: a unification that would make them identical fails.
dif(X, Y) :- try(dif(X, Y), [X = Y]).

check(Condition, Depth) :-
    (   var(Condition)
    ->  '$expected'(callable, Condition, when/2)
    ;   ( Condition = (A, B) ; Condition = (A ; B) )
    ->  ( Depth =:= 1000 -> must_be(acyclic, Condition) ; true ),
        Deeper is Depth + 1,
        check(A, Deeper),
        check(B, Deeper)
    ;   ( Condition = nonvar(_) ; Condition = ground(_) ; Condition = ?=(_, _) )
    ->  true
    ;   throw(error(domain_error(when_condition, Condition), context(when/2, _)))
    ).

% try(+Goal, +Left): Left is what was still open about Goal when it was last looked at, so that each
% part of a big term is looked at just once.
try(when(Condition, Goal), Open) :-
    (   blocked(Open, Left, Variables, [])
    ->  suspend(Variables, waiting(_, when(Condition, Goal), Left))
    ;   call(Goal)
    ).
try(dif(X, Y), [A = B|Pairs]) :-
    % To become identical the terms need every binding of their unifier, so one is enough to watch.
    (   unifiable(A, B, Unifier)
    ->  (   Unifier = [Variable = Value|_]
        ->  ( var(Value) -> Variables = [Variable, Value] ; Variables = [Variable] ),
            append(Unifier, Pairs, Left),
            suspend(Variables, waiting(_, dif(X, Y), Left))
        ;   try(dif(X, Y), Pairs)
        )
    ;   true
    ).

% The condition does not hold. What is left of it needs a look when one of the variables listed is bound.
blocked(nonvar(X), nonvar(X), [X|Tail], Tail) :- var(X).
blocked(ground(X), Left, Variables, Tail) :- blocked(all_ground([X]), Left, Variables, Tail).
blocked(all_ground([Term|Terms]), Left, Variables, Tail) :-
    (   var(Term)
    ->  Left = all_ground([Term|Terms]),
        Variables = [Term|Tail]
    ;   % Terms are mostly bound from the left, so the last variable wakes the goal least often.
        term_variables(Term, Inside),
        reverse_onto(Inside, Terms, Pending),
        blocked(all_ground(Pending), Left, Variables, Tail)
    ).
blocked(?=(X, Y), ?=(X, Y), Variables, Tail) :-
    unifiable(X, Y, Unifier),
    Unifier \== [],
    term_variables(Unifier, Variables, Tail).
blocked((A, B), Left, Variables, Tail) :-
    (   blocked(A, LeftOfA, Variables, Tail)
    ->  Left = (LeftOfA, B)
    ;   blocked(B, Left, Variables, Tail)
    ).
blocked((A ; B), (LeftOfA ; LeftOfB), Variables, Tail) :-
    blocked(A, LeftOfA, Variables, Middle),
    blocked(B, LeftOfB, Middle, Tail).

reverse_onto([], List, List).
reverse_onto([Item|Items], Tail, List) :- reverse_onto(Items, [Item|Tail], List).

% The attribute is a list of `waiting(Woken, Goal, Left)`, newest first. Woken is bound at the first
% wake-up, which spends the entries of the other variables too.
suspend([], _).
suspend([Variable|Variables], Entry) :-
    ( get_attr(Variable, when, Entries) -> drop_spent(Entries, Live) ; Live = [] ),
    put_attr(Variable, when, [Entry|Live]),
    suspend(Variables, Entry).

drop_spent(Entries, Live) :-
    ( Entries = [waiting(Woken, _, _)|Older], nonvar(Woken) -> drop_spent(Older, Live) ; Live = Entries ).

attr_unify_hook(Entries, _) :- wake(Entries).

wake([]).
wake([waiting(Woken, Goal, Left)|Older]) :-
    wake(Older),
    ( var(Woken) -> Woken = true, try(Goal, Left) ; true ).

attribute_goals(Variable, Goals, Tail) :-
    get_attr(Variable, when, Entries),
    unspent(Entries, Tail, Goals).

% Spends the entries, so that the other variables do not show them again.
unspent([], Goals, Goals).
unspent([waiting(Woken, Goal, _)|Older], Newer, Goals) :-
    (   var(Woken), \+ ( Goal = dif(X, Y), ?=(X, Y) )
    ->  Woken = true,
        unspent(Older, [Goal|Newer], Goals)
    ;   unspent(Older, Newer, Goals)
    ).

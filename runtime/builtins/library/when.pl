% Goals that wait for a condition

:- meta_predicate when(+, 0).

%! when(+Condition, :Goal)
%  Calls Goal as soon as Condition holds. It is made of `nonvar(X)`, `ground(X)` and `?=(X, Y)`,
%  joined by `,` and `;`.
when(Condition, Goal) :-
    check(Condition, 0),
    try(when(Condition, Goal)).

%! dif(@X, @Y)
%  X and Y are different, and stay so: a unification that would make them identical fails.
dif(X, Y) :- try(dif(X, Y)).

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

try(when(Condition, Goal)) :-
    (   blocked(Condition, Variables, [])
    ->  suspend(Variables, waiting(_, when(Condition, Goal)))
    ;   call(Goal)
    ).
try(dif(X, Y)) :-
    % To become identical the terms need every binding of their unifier, so one is enough to watch.
    (   unifiable(X, Y, Unifier)
    ->  Unifier = [Variable = Value|_],
        ( var(Value) -> Variables = [Variable, Value] ; Variables = [Variable] ),
        suspend(Variables, waiting(_, dif(X, Y)))
    ;   true
    ).

% The condition does not hold, and needs a look when one of the variables listed is bound.
blocked(nonvar(X), [X|Tail], Tail) :- var(X).
blocked(ground(X), [Last|Tail], Tail) :-
    % Terms are mostly bound from the left, so the last variable wakes the goal least often.
    term_variables(X, Variables),
    last(Variables, Last).
blocked(?=(X, Y), Variables, Tail) :-
    unifiable(X, Y, Unifier),
    Unifier \== [],
    term_variables(Unifier, Variables, Tail).
blocked((A, B), Variables, Tail) :-
    ( blocked(A, Variables, Tail) -> true ; blocked(B, Variables, Tail) ).
blocked((A ; B), Variables, Tail) :-
    blocked(A, Variables, Middle),
    blocked(B, Middle, Tail).

% The attribute is a list of `waiting(Woken, Goal)`, newest first. Woken is bound at the first
% wake-up, which spends the entries of the other variables too.
suspend([], _).
suspend([Variable|Variables], Entry) :-
    ( get_attr(Variable, when, Entries) -> drop_spent(Entries, Live) ; Live = [] ),
    put_attr(Variable, when, [Entry|Live]),
    suspend(Variables, Entry).

drop_spent(Entries, Live) :-
    ( Entries = [waiting(Woken, _)|Older], nonvar(Woken) -> drop_spent(Older, Live) ; Live = Entries ).

attr_unify_hook(Entries, _) :- wake(Entries).

wake([]).
wake([waiting(Woken, Goal)|Older]) :-
    wake(Older),
    ( var(Woken) -> Woken = true, try(Goal) ; true ).

attribute_goals(Variable, Goals, Tail) :-
    get_attr(Variable, when, Entries),
    unspent(Entries, Tail, Goals).

% Spends the entries, so that the other variables do not show them again.
unspent([], Goals, Goals).
unspent([waiting(Woken, Goal)|Older], Newer, Goals) :-
    (   var(Woken), \+ ( Goal = dif(X, Y), ?=(X, Y) )
    ->  Woken = true,
        unspent(Older, [Goal|Newer], Goals)
    ;   unspent(Older, Newer, Goals)
    ).

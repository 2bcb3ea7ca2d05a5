% Goals that wait for a variable

:- meta_predicate freeze(?, 0).

%! freeze(?Variable, :Goal)
%  Calls Goal as soon as Variable is bound.
freeze(Variable, Goal) :- ( var(Variable) -> add_goals(Variable, goal(Goal)) ; call(Goal) ).

% The attribute is a tree of `both/2` with `goal/1` leaves, so that joining two takes one step.
add_goals(Variable, Goals) :-
    (   get_attr(Variable, freeze, Earlier)
    ->  put_attr(Variable, freeze, both(Earlier, Goals))
    ;   put_attr(Variable, freeze, Goals)
    ).

attr_unify_hook(Goals, Value) :- ( var(Value) -> add_goals(Value, Goals) ; run(Goals) ).

run(goal(Goal)) :- call(Goal).
run(both(First, Second)) :- run(First), run(Second).

attribute_goals(Variable, Goals, Tail) :-
    get_attr(Variable, freeze, Tree),
    leaves(Tree, Variable, Goals, Tail).

leaves(goal(Goal), Variable, [freeze(Variable, Goal)|Tail], Tail).
leaves(both(First, Second), Variable, Goals, Tail) :-
    leaves(First, Variable, Goals, Middle),
    leaves(Second, Variable, Middle, Tail).

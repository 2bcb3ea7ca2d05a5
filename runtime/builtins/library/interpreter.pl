% The interpreter of control constructs, for call/1 and for clauses too complex to compile

%! $call(+Body, +Module, +Barrier)
%  Body has been checked, and has no variable for a goal. Its cuts go back to Barrier.
'$call'(Goal, Module, Barrier) :-
    (   '$is_control'(Goal, Module)
    ->  construct(Goal, Module, Barrier)
    ;   '$call_in'(Goal, Module)
    ).

construct((First, Second), Module, Barrier) :-
    '$call'(First, Module, Barrier),
    '$call'(Second, Module, Barrier).
construct(!, _, Barrier) :-
    '$cut'(Barrier).
construct((Left ; Right), Module, Barrier) :-
    disjunction(Left, Right, Module, Barrier).
construct('|'(Left, Right), Module, Barrier) :-
    disjunction(Left, Right, Module, Barrier).
construct((If -> Then), Module, Barrier) :-
    disjunction((If -> Then), fail, Module, Barrier).
construct((If *-> Then), Module, Barrier) :-
    opaque(If, Module),
    '$call'(Then, Module, Barrier).
construct(Module:Goal, _, Barrier) :-
    '$call'(Goal, Module, Barrier).
construct(Formula -<> Goal, Module, Barrier) :-
    Placed = '$in'(Module, Formula),
    Placed -<> '$call'(Goal, Module, Barrier).
construct(Formula => Goal, Module, Barrier) :-
    Placed = '$in'(Module, Formula),
    Placed => '$call'(Goal, Module, Barrier).
construct(@(Ticks, Goal), Module, Barrier) :-
    @(Ticks, '$call'(Goal, Module, Barrier)).
construct(@(Goal), Module, Barrier) :-
    @ '$call'(Goal, Module, Barrier).
construct(!(Goal), Module, Barrier) :-
    ! '$call'(Goal, Module, Barrier).
construct((Left & Right), Module, Barrier) :-
    '$call'(Left, Module, Barrier) & '$call'(Right, Module, Barrier).
construct(erase, _, _) :-
    erase.
construct(top, _, _) :-
    erase.

disjunction((If -> Then), Else, Module, Barrier) :-
    !,
    (   opaque(If, Module)
    ->  '$call'(Then, Module, Barrier)
    ;   '$call'(Else, Module, Barrier)
    ).
disjunction((If *-> Then), Else, Module, Barrier) :-
    !,
    (   opaque(If, Module)
    *-> '$call'(Then, Module, Barrier)
    ;   '$call'(Else, Module, Barrier)
    ).
disjunction(Left, _, Module, Barrier) :-
    '$call'(Left, Module, Barrier).
disjunction(_, Right, Module, Barrier) :-
    '$call'(Right, Module, Barrier).

opaque(Goal, Module) :-
    '$choice'(Barrier),
    '$call'(Goal, Module, Barrier).

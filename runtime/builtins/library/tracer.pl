% The tracer's ports

%! $traced(+Goal, +Module)
%  Proves Goal in a box with four ports. If it leaves no choice point, neither does its box.
'$traced'(Goal, Module) :-
    ( '$tracing' -> box(Goal, Module) ; '$call_untraced'(Goal, Module) ).

box(Goal, Module) :-
    '$port'('Call', Goal, 1),
    (   '$choice'(Own),
        '$call_untraced'(Goal, Module),
        '$choice'(Newest),
        '$port'('Exit', Goal, -1),
        (   Newest == Own
        ->  !
        ;   true
        ;   '$port'('Redo', Goal, 1),
            fail
        )
    ;   '$port'('Fail', Goal, -1),
        fail
    ).

% ANDOR-II: reading values
%
% Wherever a value may stand, a program's data may hold one of these instead:
%
%   '$andor'(_, bag(...), _)           a hook: a variable that goals wait for
%   '$andor'(_, bound, Value)          a hook that has been written
%   '$andor'(_, point(...), Values)    a vector: one value for each arm of a branch point
%
% The first argument is never bound, so a ground term holds none of them. An *obstacle* is what
% stops a reader: a variable, a hook, or a vector whose point the running colour has not chosen.

%! '$andor_look'(+Term, -Value, -State)
%  The outermost part of Term in the running colour. State is `ready`, or else Value is an obstacle
%  and State says what to do about it: `wait` or `split`.
'$andor_look'(Term, Value, State) :-
    look(Term, 1, none, Value, State).

% Variables that are defined as each other form a cycle, and have no value. Brent's method finds
% it: Landmark is the identity of the step whose number was the last power of two.
look(Term, Steps, Landmark, Value, State) :-
    (   var(Term)
    ->  Value = Term,
        State = wait
    ;   Term = '$andor'(Id, Kind, Content)
    ->  (   Kind = bag(_, _)
        ->  Value = Term,
            State = wait
        ;   Kind = point(_, 0, _, _, _)
        ->  Value = Term,
            State = split
        ;   Id == Landmark
        ->  State = wait
        ;   (   Kind = point(_, Choice, _, _, _)
            ->  arg(Choice, Content, Next)
            ;   Next = Content
            ),
            More is Steps + 1,
            (   Steps /\ More =:= 0
            ->  look(Next, More, Id, Value, State)
            ;   look(Next, More, Landmark, Value, State)
            )
        )
    ;   Value = Term,
        State = ready
    ).

%! '$andor_melt'(+Term, -Value, -Holes, ?Tail)
%  Term in the running colour, with a hole for each obstacle. Holes lists them as Hole-Obstacle.
'$andor_melt'(Term, Value, Holes, Tail) :-
    '$andor_look'(Term, Outer, State),
    (   State \== ready
    ->  Holes = [Value-Outer|Tail]
    ;   ( atomic(Outer) ; ground(Outer) )
    ->  Value = Outer,
        Holes = Tail
    ;   copy(Outer, Value, Holes, Tail)
    ).

% Asks ground/1 again only behind a hook or vector, which keeps the whole walk linear.
copy(Term, Value, Holes, Tail) :-
    (   var(Term)
    ->  Holes = [Value-Term|Tail]
    ;   Term = [First|Rest]
    ->  Value = [FirstValue|RestValue],
        copy(First, FirstValue, Holes, Holes1),
        copy(Rest, RestValue, Holes1, Tail)
    ;   atomic(Term)
    ->  Value = Term,
        Holes = Tail
    ;   Term = '$andor'(_, _, _)
    ->  '$andor_melt'(Term, Value, Holes, Tail)
    ;   functor(Term, Name, Arity),
        functor(Value, Name, Arity),
        copy_arguments(1, Arity, Term, Value, Holes, Tail)
    ).

copy_arguments(Index, Arity, Term, Value, Holes, Tail) :-
    arg(Index, Term, Argument),
    arg(Index, Value, Copy),
    (   Index =:= Arity
    ->  copy(Argument, Copy, Holes, Tail)
    ;   copy(Argument, Copy, Holes, Holes1),
        Next is Index + 1,
        copy_arguments(Next, Arity, Term, Value, Holes1, Tail)
    ).

%! '$andor_whole'(+Term, -Value, -Obstacle, -State)
%  As '$andor_look'/3, but ready only when all of Term is. If not, Obstacle is the first in Value.
'$andor_whole'(Term, Value, Obstacle, State) :-
    '$andor_look'(Term, Outer, OuterState),
    (   OuterState == ready,
        compound(Outer)
    ->  '$andor_melt'(Outer, Value, Holes, []),
        plug(Holes),
        (   Holes = [_-First|_]
        ->  '$andor_look'(First, Obstacle, State)
        ;   State = ready
        )
    ;   Value = Outer,
        Obstacle = Outer,
        State = OuterState
    ).

%! '$andor_compare'(+Left, +Right, -Result, -State)
%  Result is `same` or `different`, or the first obstacle to telling. '$andor_any' in Right stands
%  for any term.
'$andor_compare'(Left, Right, Result, State) :-
    compare_pairs([Left-Right], Result, State).

compare_pairs([], same, ready).
compare_pairs([Left0-Right0|Pairs], Result, State) :-
    '$andor_look'(Left0, Left, LeftState),
    '$andor_look'(Right0, Right, RightState),
    (   Right == '$andor_any'
    ->  compare_pairs(Pairs, Result, State)
    ;   LeftState \== ready
    ->  Result = Left,
        State = LeftState
    ;   RightState \== ready
    ->  Result = Right,
        State = RightState
    ;   functor(Left, Name, Arity),
        functor(Right, Name, Arity)
    ->  argument_pairs(Arity, Left, Right, Pairs, More),
        compare_pairs(More, Result, State)
    ;   Result = different,
        State = ready
    ).

argument_pairs(Index, Left, Right, Pairs0, Pairs) :-
    (   Index =:= 0
    ->  Pairs = Pairs0
    ;   arg(Index, Left, LeftArgument),
        arg(Index, Right, RightArgument),
        Before is Index - 1,
        argument_pairs(Before, Left, Right, [LeftArgument-RightArgument|Pairs0], Pairs)
    ).

%! '$andor_await'(+Action, +Input, +Outputs)
%  Hands Input to Prolog when all of it is known. Action is `output` or `call(Name, Modes)`.
'$andor_await'(Action, Input, Outputs) :-
    '$andor_melt'(Input, Value, Holes, []),
    (   Holes == []
    ->  act(Action, Value, Outputs)
    ;   plug(Holes),
        Holes = [_-Obstacle|Later],
        obstructed(Obstacle, Later, Action, Value, Outputs)
    ).

plug([]).
plug([Obstacle-Obstacle|Holes]) :-
    plug(Holes).

obstructed(Obstacle, Later, Action, Input, Outputs) :-
    source_goal(Action, Input, Outputs, Shown),
    Closure = '$andor_resume'([_-Obstacle|Later], Action, Input),
    '$andor_block'([Obstacle], Closure, Outputs, Shown, 0, _).

%! '$andor_resume'(+Holes, +Action, +Input, +Arm, +Outputs, +Fuel0, -Fuel)
%  Goes on with '$andor_await'/3. After a wait it looks only at the holes that Input had, so that
%  waiting for a long stream takes linear time.
'$andor_resume'(Holes, Action, Input, Arm, Outputs, Fuel, Fuel) :-
    (   Arm =:= 0,
        first_unwritten(Holes, Obstacle, Later)
    ->  obstructed(Obstacle, Later, Action, Input, Outputs)
    ;   '$andor_await'(Action, Input, Outputs)
    ).

first_unwritten([_-Term|Holes], Obstacle, Later) :-
    '$andor_look'(Term, Value, State),
    (   State == ready
    ->  '$andor_melt'(Value, _, More, Holes),
        first_unwritten(More, Obstacle, Later)
    ;   State == wait,
        Obstacle = Value,
        Later = Holes
    ).

act(output, _Turn-Goals, [Done]) :-
    '$andor_output'(Goals),
    '$andor_bind'(Done, done).
act(call(Name, Modes), Inputs, Outputs) :-
    source_goal(call(Name, Modes), Inputs, Results, Goal),
    call(Goal),
    !,
    '$andor_bind_all'(Outputs, Results).

source_goal(output, _-Goals, _, Goal) :-
    conjunction(Goals, Goal).
source_goal(call(Name, Modes), Inputs, Outputs, Goal) :-
    arguments(Modes, Inputs, Outputs, Arguments),
    Goal =.. [Name|Arguments].

conjunction([First|Goals], Goal) :-
    (   Goals == []
    ->  Goal = First
    ;   Goal = (First, Rest),
        conjunction(Goals, Rest)
    ).

arguments([], [], [], []).
arguments([Mode|Modes], Inputs0, Outputs0, [Argument|Arguments]) :-
    (   Mode == (+)
    ->  Inputs0 = [Argument|Inputs],
        Outputs = Outputs0
    ;   Outputs0 = [Argument|Outputs],
        Inputs = Inputs0
    ),
    arguments(Modes, Inputs, Outputs, Arguments).

%! '$andor_sketch'(+Goals, -Sketches)
%  The goals as the running colour sees them, cut off at a depth that suits a message.
'$andor_sketch'([], []).
'$andor_sketch'([Goal|Goals], [Sketch|Sketches]) :-
    sketch(8, Goal, Sketch),
    '$andor_sketch'(Goals, Sketches).

sketch(Depth, Term, Sketch) :-
    '$andor_look'(Term, Value, _),
    (   \+ compound(Value)
    ->  Sketch = Value
    ;   Value = '$andor'(Id, _, _)
    ->  Sketch = Id
    ;   Depth =:= 0
    ->  Sketch = '...'
    ;   Value =.. [Name|Arguments],
        Less is Depth - 1,
        sketch_each(Arguments, Less, Sketches),
        Sketch =.. [Name|Sketches]
    ).

sketch_each([], _, []).
sketch_each([Term|Terms], Depth, [Sketch|Sketches]) :-
    sketch(Depth, Term, Sketch),
    sketch_each(Terms, Depth, Sketches).

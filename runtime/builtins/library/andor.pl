% ANDOR-II: the scheduler
%
% Suspends, resumes and splits the goals of translated ANDOR-II programs. A goal that fails in its
% colour fails as Prolog goals do, which takes back everything that it did for that colour.
%
% A goal at rest is a closure over its inputs and a list of its outputs. It is resumed with
% call(Closure, Arm, Outputs, Fuel0, Fuel): Arm is the alternative that it runs for, and Fuel is
% what remains of its time slice.
%
%   run(_, Colour, Ready, Waiting, Held, Failures, Behind)   a query's state, changed in place
%                                    (see charge_failure/4 and '$andor_branch'/5 for the last two)
%   task(Closure, Outputs, Colour)   in Ready, newest first
%   waiter(Task-Shown)               in a bag, such as Waiting; `waiter(resumed)` once it is woken
%   bag(_, Room-Waiters)             pruned when Room more have been added
%   held(Goals, Colour)              in Held, newest first: output that awaits its world

%! '$andor_solve'(+Closure, +Outputs, +Slice, -Answers, -Waiting)
%  Runs a query with Slice units of fuel for each turn. Gives the Answers for Outputs in each
%  surviving world, with no goal Waiting; and last, the goals of a world that ended in deadlock.
'$andor_solve'(Closure, Outputs, Slice, Answers, Waiting) :-
    Stuck = stuck(_, []),
    (   '$andor_root'(Root),
        Run = run(_, Root, [task(Closure, Outputs, Root)], bag(_, 64-[]), [], 0, false),
        b_setval('$andor', Run),
        rounds(Run, Slice, 64, 64, [Root], query(Root, Outputs, Answers, Stuck)),
        Waiting = []
    ;   Stuck = stuck(_, Waiting),
        Waiting \== []
    ).

%! '$andor_no_deadlock'(+Waiting)
%  Raises an error if any goal is waiting.
'$andor_no_deadlock'(Waiting) :-
    (   Waiting == []
    ->  true
    ;   throw(error(deadlock(Waiting), _))
    ).

% Runs every ready goal, again and again. An endless world must not hide the others, so finished
% worlds are looked for on the way: after Due more turns, at intervals that double. Ran has the
% colours that were busy at the last look; a world with none of them has been answered already.
rounds(Run, Slice, Due0, Interval, Ran, Query) :-
    Run = run(_, _, Newest, _, _, _, _),
    setarg(3, Run, []),
    reversed(Newest, [], Tasks),
    turns(Tasks, Run, Slice, Due0, Due),
    Run = run(_, _, Ready, _, _, _, _),
    (   Ready \== [],
        Due > 0
    ->  rounds(Run, Slice, Due, Interval, Ran, Query)
    ;   Query = query(Root, _, _, _),
        move(Run, Root, _),
        colours(Ready, Busy),
        (   answer(Run, Busy, Ran, Query)
        ;   Busy \== [],
            \+ \+ '$andor_world'(Root, Busy, [], [], _),
            Longer is Interval * 2,
            rounds(Run, Slice, Longer, Longer, Busy, Query)
        )
    ).

reversed([], Items, Items).
reversed([Item|Items], Rest, Reversed) :-
    reversed(Items, [Item|Rest], Reversed).

colours([], []).
colours([task(_, _, Colour)|Tasks], [Colour|Colours]) :-
    colours(Tasks, Colours).

% Fails when no world is left.
turns([], _, _, Due, Due).
turns([task(Closure, Outputs, Colour)|Tasks], Run, Slice, Due0, Due) :-
    move(Run, Colour, Outcome),
    setarg(7, Run, false),
    (   Outcome == void
    ->  true
    ;   call(Closure, 0, Outputs, Slice, _)
    ->  true
    ;   '$andor_bury'(Colour, Survivor),
        setarg(2, Run, Survivor)
    ),
    Due1 is Due0 - 1,
    turns(Tasks, Run, Slice, Due1, Due).

move(Run, Colour, Outcome) :-
    Run = run(_, Current, _, _, _, _, _),
    (   '$andor_is_root'(Current),
        '$andor_is_root'(Colour)
    ->  Outcome = alive
    ;   '$andor_switch'(Current, Colour, Reached, Outcome),
        setarg(2, Run, Reached)
    ).

% The answer of each world that has finished since the last look, after its output.
answer(Run, Busy, Ran, query(Root, Outputs, Answers, Stuck)) :-
    Run = run(_, _, _, bag(_, _-Waiters), Held, _, _),
    '$andor_exclude'(Busy),
    note_waiters(Waiters, 0),
    note_output(Held, 0),
    '$andor_world'(Root, Ran, Outputs, Answers, Notes),
    (   Notes == []
    ->  true
    ;   keysort(Notes, InOrder),
        conclude(InOrder, Stuck)
    ).

% The keys sort the oldest first, and output before any waiting goal.
note_waiters([], _).
note_waiters([Waiter|Waiters], Age) :-
    (   Waiter = waiter(task(_, _, Colour)-Shown)
    ->  '$andor_note'(Colour, waiting(Age)-Shown)
    ;   true
    ),
    Older is Age - 1,
    note_waiters(Waiters, Older).

note_output([], _).
note_output([held(Goals, Colour)|Held], Age) :-
    '$andor_note'(Colour, output(Age)-Goals),
    Older is Age - 1,
    note_output(Held, Older).

% A deadlocked world gives neither output nor an answer. The first one is kept for the report.
conclude(Notes, Stuck) :-
    waiting_goals(Notes, Waiting),
    (   Waiting == []
    ->  perform_notes(Notes)
    ;   Stuck = stuck(_, []),
        '$andor_sketch'(Waiting, Goals),
        nb_setarg(2, Stuck, Goals),
        fail
    ).

waiting_goals([], []).
waiting_goals([Key-Goal|Notes], Waiting) :-
    (   Key = waiting(_)
    ->  Waiting = [Goal|Rest]
    ;   Waiting = Rest
    ),
    waiting_goals(Notes, Rest).

perform_notes([]).
perform_notes([_-Goals|Notes]) :-
    perform(Goals),
    perform_notes(Notes).

perform([]).
perform([Goal|Goals]) :-
    call(Goal),
    !,
    perform(Goals).

%! '$andor_output'(+Goals)
%  Runs output goals now if they belong to every world and would overtake no other output.
'$andor_output'(Goals) :-
    b_getval('$andor', Run),
    Run = run(_, Colour, _, _, Held, _, _),
    (   Held == [],
        '$andor_is_root'(Colour)
    ->  perform(Goals)
    ;   '$andor_keep'(Colour),
        setarg(5, Run, [held(Goals, Colour)|Held])
    ).

%! '$andor_yield'(+Closure, +Outputs)
%  Sends a goal whose time slice is over to the back of the queue.
'$andor_yield'(Closure, Outputs) :-
    b_getval('$andor', Run),
    Run = run(_, Colour, Ready, _, _, _, _),
    leave_behind(Run),
    setarg(3, Run, [task(Closure, Outputs, Colour)|Ready]).

leave_behind(Run) :-
    Run = run(_, Colour, _, _, _, _, Behind),
    '$andor_keep'(Colour),
    (   Behind == true
    ->  true
    ;   setarg(7, Run, true)
    ).

%! '$andor_block'(+Obstacles, +Closure, +Outputs, +Shown, +Fuel0, -Fuel)
%  Deals with a goal that cannot commit. It is split if the first obstacle is a vector, and
%  otherwise waits for any of them.
'$andor_block'([Obstacle|Obstacles], Closure, Outputs, Shown, Fuel0, Fuel) :-
    (   nonvar(Obstacle),
        Obstacle = '$andor'(_, Point, _),
        Point = point(_, _, _, _, _)
    ->  split(Point, shared, Closure, Outputs, Fuel0, Fuel)
    ;   Fuel = Fuel0,
        b_getval('$andor', Run),
        Run = run(_, Colour, _, Waiting, _, _, _),
        leave_behind(Run),
        Waiter = waiter(task(Closure, Outputs, Colour)-Shown),
        add_waiter(Waiting, Waiter),
        hook([Obstacle|Obstacles], Waiter)
    ).

hook([], _).
hook([Variable|Variables], Waiter) :-
    (   var(Variable)
    ->  Variable = '$andor'(_, bag(_, 8-[Waiter]), _)
    ;   Variable = '$andor'(_, Bag, _),
        add_waiter(Bag, Waiter)
    ),
    hook(Variables, Waiter).

% A goal that waits for several variables stays in the bags of those that did not wake it. Pruning
% when a bag has doubled bounds it at constant cost for each waiter.
add_waiter(Bag, Waiter) :-
    Bag = bag(_, Room0-Waiters0),
    (   Room0 > 0
    ->  Waiters = Waiters0,
        Room is Room0 - 1
    ;   still_waiting(Waiters0, Waiters, 8, Room)
    ),
    setarg(2, Bag, Room-[Waiter|Waiters]).

still_waiting([], [], Count, Count).
still_waiting([Waiter|Waiters], Kept, Count0, Count) :-
    (   Waiter = waiter(resumed)
    ->  still_waiting(Waiters, Kept, Count0, Count)
    ;   Kept = [Waiter|Rest],
        Count1 is Count0 + 1,
        still_waiting(Waiters, Rest, Count1, Count)
    ).

%! '$andor_bind'(?Output, +Value)
%  Writes an output, and wakes the goals that wait for it. Being its only producer, the caller finds
%  it either unbound or hooked.
'$andor_bind'(Output, Value) :-
    (   var(Output)
    ->  Output = Value
    ;   Output = '$andor'(_, bag(_, _-Waiters), Value),
        setarg(2, Output, bound),
        b_getval('$andor', Run),
        Run = run(_, _, Ready0, _, _, _, _),
        wake(Waiters, Ready, Ready0),
        setarg(3, Run, Ready)
    ).

% Emptying the waiter lets go of its inputs, which may be the head of a long stream.
wake([], Ready, Ready).
wake([Waiter|Waiters], Ready, Ready0) :-
    (   Waiter = waiter(Task-_)
    ->  Ready = [Task|Rest],
        setarg(1, Waiter, resumed)
    ;   Ready = Rest
    ),
    wake(Waiters, Rest, Ready0).

%! '$andor_branch'(+Size, +Closure, +Outputs, +Fuel0, -Fuel)
%  Calls an OR-predicate of Size clauses, which makes a new branch point.
%
%  If this turn has left a goal behind, the call takes a turn of its own, after that goal. It might
%  be about to fail the world, and searching on in doomed worlds can cost without limit.
'$andor_branch'(Size, Closure, Outputs, Fuel0, Fuel) :-
    b_getval('$andor', run(_, _, _, _, _, _, Behind)),
    (   Behind == true
    ->  Fuel = Fuel0,
        '$andor_yield'('$andor_branch'(Size, Closure), Outputs)
    ;   '$andor_branch'(Size, Closure, 0, Outputs, Fuel0, Fuel)
    ).

%! '$andor_branch'(+Size, +Closure, +Arm, +Outputs, +Fuel0, -Fuel)
%  Branches at once.
'$andor_branch'(Size, Closure, _, Outputs, Fuel0, Fuel) :-
    split(point(_, 0, Size, [], []), own, Closure, Outputs, Fuel0, Fuel).

% Runs a goal once for each arm of a point, and writes a vector of the results to each output. If
% only one arm survives, the worlds of this colour cannot differ here, and need no vector.
split(Point, Kind, Closure, Outputs, Fuel0, Fuel) :-
    b_getval('$andor', Run),
    Run = run(_, Colour, _, _, _, _, _),
    Point = point(_, _, Size, _, _),
    '$andor_fork'(Colour, Point, Kind, Fork, Age),
    vectors(Outputs, Size, Vectors),
    arms(1, Size, Fork, Run, Closure, Vectors, [], Alive, Fuel0, Fuel),
    setarg(2, Run, Colour),
    (   Alive = [Arm],
        has_finished(Run, Fork, Arm)
    ->  slots(Vectors, Arm, Values),
        '$andor_bind_all'(Outputs, Values)
    ;   Alive \== [],
        bind_vectors(Outputs, Vectors, Point)
    ),
    '$andor_tidy'(Age, Fork, Alive).

% What an unfinished arm has written must stay in a vector. Its readers then take on its colour, and
% end with it if it fails.
has_finished(run(_, _, _, _, _, _, Behind), Fork, Arm) :-
    (   Behind == false
    ->  true
    ;   '$andor_is_idle'(Fork, Arm)
    ).

vectors([], _, []).
vectors([_|Outputs], Size, [Vector|Vectors]) :-
    functor(Vector, values, Size),
    vectors(Outputs, Size, Vectors).

slots([], _, []).
slots([Vector|Vectors], Arm, [Slot|Slots]) :-
    arg(Arm, Vector, Slot),
    slots(Vectors, Arm, Slots).

arms(Arm, Size, Fork, Run, Closure, Vectors, Alive0, Alive, Fuel0, Fuel) :-
    (   Arm > Size
    ->  Alive = Alive0,
        Fuel = Fuel0
    ;   Run = run(_, _, _, _, _, Failures, _),
        (   '$andor_enter'(Fork, Arm, Colour),
            setarg(2, Run, Colour),
            slots(Vectors, Arm, Outputs),
            call(Closure, Arm, Outputs, Fuel0, Fuel1)
        ->  '$andor_leave'(Colour),
            Alive1 = [Arm|Alive0]
        ;   '$andor_void'(Fork, Arm),
            Alive1 = Alive0,
            charge_failure(Run, Failures, Fuel0, Fuel1)
        ),
        Next is Arm + 1,
        arms(Next, Size, Fork, Run, Closure, Vectors, Alive1, Alive, Fuel1, Fuel)
    ).

% Failure takes back the fuel that an arm has spent, so a long search in vain would never yield. It
% pays instead for each failure since it began, which backtracking does not forget.
charge_failure(Run, Before, Fuel0, Fuel) :-
    Run = run(_, _, _, _, _, Inside, _),
    Failures is Inside + 1,
    nb_setarg(6, Run, Failures),
    Fuel is Fuel0 - 64 * (Failures - Before).

bind_vectors([], [], _).
bind_vectors([Output|Outputs], [Vector|Vectors], Point) :-
    '$andor_bind'(Output, '$andor'(_, Point, Vector)),
    bind_vectors(Outputs, Vectors, Point).

%! '$andor_bind_all'(+Outputs, +Values)
%  Writes each output.
'$andor_bind_all'([], []).
'$andor_bind_all'([Output|Outputs], [Value|Values]) :-
    '$andor_bind'(Output, Value),
    '$andor_bind_all'(Outputs, Values).

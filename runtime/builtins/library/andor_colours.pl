% ANDOR-II: colours and worlds
%
% A colour is a set of choices, each an arm of a branch point. Colours form a tree: a fork extends
% one colour by each arm of one point, and goals that split alike share it.
%
%   point(_, Choice, Size, Watchers, Pending)
%   fork(Point, Arms, Parent, Kind)           Arms holds colours, or `void` for those that failed;
%                                             Kind is `own` in the colour that made the point
%   colour(Id, Items, Depth, Fork, Arm, Kept) Items are its forks; Kept is bound once a goal at
%                                             rest refers to it
%
% The colour of the running goal is spread over the points: Choice is its arm, or 0. So reading a
% vector takes constant time, however many points there are.
%
% A colour is *active* while it is a subset of the running one. The forks of active colours watch
% their points. Choosing an arm therefore visits just the colours that become active, and finds out
% if one of them is void, in whatever order its choices were made.

%! '$andor_root'(-Colour)
%  A new empty colour, which every world includes.
'$andor_root'(colour(_, [], 0, none, 0, _)).

%! '$andor_is_root'(+Colour)
%  Colour has no choices.
'$andor_is_root'(colour(_, _, 0, _, _, _)).

%! '$andor_keep'(+Colour)
%  Records that something will refer to Colour after its split is over.
'$andor_keep'(colour(_, _, _, _, _, kept)).

%! '$andor_fork'(+Colour, +Point, +Kind, -Fork, -Age)
%  The fork of the running colour at a point that it has not chosen. Age is `new` or `old`.
'$andor_fork'(Colour, Point, Kind, Fork, Age) :-
    Colour = colour(Id, Forks, _, _, _, _),
    Point = point(_, _, Size, Watchers, _),
    (   Forks \== [],
        fork_of(Watchers, Id, Found)
    ->  Fork = Found,
        Age = old
    ;   functor(Arms, arms, Size),
        Fork = fork(Point, Arms, Colour, Kind),
        Age = new,
        setarg(2, Colour, [Fork|Forks]),
        setarg(4, Point, [Fork|Watchers])
    ).

fork_of([Fork|Forks], Id, Found) :-
    Fork = fork(_, _, colour(Parent, _, _, _, _, _), _),
    (   Parent == Id
    ->  Found = Fork
    ;   fork_of(Forks, Id, Found)
    ).

%! '$andor_tidy'(+Age, +Fork, +Alive)
%  Drops a fork that was just made if it tells no worlds apart, so that a long computation can make
%  any number of those. Alive lists the arms that survived.
'$andor_tidy'(old, _, _).
'$andor_tidy'(new, Fork, Alive) :-
    Fork = fork(Point, _, Colour, Kind),
    Point = point(_, _, Size, [_|Watchers], _),
    (   count_idle(Alive, Fork, 0, Count),
        needless(Kind, Size, Count)
    ->  Colour = colour(_, [_|Forks], _, _, _, _),
        setarg(2, Colour, Forks),
        setarg(4, Point, Watchers)
    ;   true
    ).

count_idle([], _, Count, Count).
count_idle([Arm|Alive], Fork, Count0, Count) :-
    '$andor_is_idle'(Fork, Arm),
    Count1 is Count0 + 1,
    count_idle(Alive, Fork, Count1, Count).

needless(own, _, 1).
needless(shared, Size, Size).

%! '$andor_is_idle'(+Fork, +Arm)
%  The colour of Arm has no forks, and nothing at rest refers to it.
'$andor_is_idle'(fork(_, Arms, _, _), Arm) :-
    arg(Arm, Arms, colour(_, [], _, _, _, Kept)),
    var(Kept).

%! '$andor_enter'(+Fork, +Arm, -Colour)
%  Extends the running colour, which is the fork's, by an arm. Fails if the result is void.
'$andor_enter'(Fork, Arm, Colour) :-
    Fork = fork(Point, Arms, colour(_, _, Depth, _, _, _), _),
    arg(Arm, Arms, Colour),
    (   var(Colour)
    ->  Deeper is Depth + 1,
        Colour = colour(_, [], Deeper, Fork, Arm, _)
    ;   Colour \== void
    ),
    setarg(2, Point, Arm),
    Point = point(_, _, _, Watchers, _),
    follow(Watchers, watch).

%! '$andor_leave'(+Colour)
%  Goes from the running colour to its parent.
'$andor_leave'(colour(_, _, _, fork(Point, _, _, _), _, _)) :-
    Point = point(_, _, _, Watchers, _),
    follow(Watchers, unwatch),
    setarg(2, Point, 0).

% Goes down forks as far as the running colour decides them, and makes the rest start or stop
% watching. Fails at a void colour.
follow([], _).
follow([Fork|Forks], Action) :-
    Fork = fork(Point, Arms, _, _),
    Point = point(_, Choice, _, Watchers, _),
    (   Choice > 0
    ->  arg(Choice, Arms, colour(_, Below, _, _, _, _)),
        follow(Below, Action)
    ;   Action == watch
    ->  setarg(4, Point, [Fork|Watchers])
    ;   Watchers = [_|Older],
        setarg(4, Point, Older)
    ),
    follow(Forks, Action).

%! '$andor_switch'(+From, +To, -Reached, -Outcome)
%  Changes the running colour. Outcome is `alive` if To was reached, and `void` if it has failed.
'$andor_switch'(From, To, Reached, Outcome) :-
    climb(From, To, [], Reached, Outcome).

climb(From, To, Path, Reached, Outcome) :-
    From = colour(FromId, _, FromDepth, FromFork, _, _),
    To = colour(ToId, _, ToDepth, ToFork, _, _),
    (   FromId == ToId
    ->  descend(Path, From, Reached, Outcome)
    ;   FromDepth >= ToDepth
    ->  '$andor_leave'(From),
        FromFork = fork(_, _, Parent, _),
        climb(Parent, To, Path, Reached, Outcome)
    ;   ToFork = fork(_, _, Parent, _),
        climb(From, Parent, [To|Path], Reached, Outcome)
    ).

descend([], Colour, Colour, alive).
descend([Next|Path], Colour, Reached, Outcome) :-
    Next = colour(_, _, _, Fork, Arm, _),
    (   '$andor_enter'(Fork, Arm, _)
    ->  descend(Path, Next, Reached, Outcome)
    ;   Reached = Colour,
        Outcome = void
    ).

%! '$andor_void'(+Fork, +Arm)
%  Records that an arm has failed, which frees the colours below it.
'$andor_void'(fork(_, Arms, _, _), Arm) :-
    setarg(Arm, Arms, void).

%! '$andor_bury'(+Colour, -Survivor)
%  Makes the running colour void, and each ancestor that has no arm left. Survivor runs next. Fails
%  if the root is void.
'$andor_bury'(Colour, Survivor) :-
    Colour = colour(_, _, _, Fork, Arm, _),
    Fork = fork(point(_, _, Size, _, _), Arms, Parent, _),
    '$andor_leave'(Colour),
    '$andor_void'(Fork, Arm),
    (   all_void(Size, Arms)
    ->  '$andor_bury'(Parent, Survivor)
    ;   Survivor = Parent
    ).

all_void(Arm, Arms) :-
    (   Arm =:= 0
    ->  true
    ;   arg(Arm, Arms, void),
        Before is Arm - 1,
        all_void(Before, Arms)
    ).

% The rest finds whole worlds. It starts from the root, with the goals at rest, and relies on
% backtracking to remove the items that it adds to colours.

%! '$andor_exclude'(+Colours)
%  Hides the worlds that include any of Colours.
'$andor_exclude'(Colours) :-
    add_to_each(Colours, excluded).

%! '$andor_note'(+Colour, +Note)
%  Attaches Note to the worlds that include Colour.
'$andor_note'(Colour, Note) :-
    add_to_each([Colour], note(Note)).

add_to_each([], _).
add_to_each([Colour|Colours], Item) :-
    Colour = colour(_, Items, _, _, _, _),
    setarg(2, Colour, [Item|Items]),
    add_to_each(Colours, Item).

%! '$andor_world'(+Root, +Wanted, +Terms, -Values, -Notes)
%  On backtracking, each world that includes one of the colours Wanted and none that is void, with
%  the Values that Terms have there. Values are filled in choice by choice, so worlds share the work
%  on what they have in common.
'$andor_world'(Root, Wanted, Terms, Values, Notes) :-
    add_to_each(Wanted, wanted),
    Root = colour(_, Items, _, _, _, _),
    visit(Items, Found, [], Points, [], Notes0),
    fill_each(Terms, Values),
    choose(Points, Found, Notes0, Notes),
    Found == true.

choose([], _, Notes, Notes).
choose([Point|Points0], Found, Notes0, Notes) :-
    Point = point(_, _, Size, _, Pending),
    arm(1, Size, Arm),
    setarg(2, Point, Arm),
    visit(Pending, Found, Points0, Points, Notes0, Notes1),
    choose(Points, Found, Notes1, Notes).

arm(First, Last, Arm) :-
    (   First =:= Last
    ->  Arm = First
    ;   (   Arm = First
        ;   Next is First + 1,
            arm(Next, Last, Arm)
        )
    ).

% Takes in the items of a colour that the world includes. Its own forks add points to choose at.
% No clause takes `excluded`.
visit([], _, Points, Points, Notes, Notes).
visit([Item|Items], Found, Points0, Points, Notes0, Notes) :-
    item(Item, Found, Points0, Points1, Notes0, Notes1),
    visit(Items, Found, Points1, Points, Notes1, Notes).

item(wanted, true, Points, Points, Notes, Notes).
item(note(Note), _, Points, Points, Notes, [Note|Notes]).
item(hole(Value, Vector), _, Points, Points, Notes, Notes) :-
    fill(Vector, Value).
item(fork(Point, Arms, Parent, Kind), Found, Points0, Points, Notes0, Notes) :-
    Point = point(_, Choice, _, _, Pending),
    (   Choice > 0
    ->  arg(Choice, Arms, colour(_, Items, _, _, _, _)),
        visit(Items, Found, Points0, Points, Notes0, Notes)
    ;   setarg(5, Point, [fork(Point, Arms, Parent, Kind)|Pending]),
        Notes = Notes0,
        (   Kind == own
        ->  Points = [Point|Points0]
        ;   Points = Points0
        )
    ).

fill_each([], []).
fill_each([Term|Terms], [Value|Values]) :-
    fill(Term, Value),
    fill_each(Terms, Values).

fill(Term, Value) :-
    '$andor_melt'(Term, Value, Holes, []),
    postpone(Holes).

% A hole for a vector is filled when its point is chosen. Any other stays a variable.
postpone([]).
postpone([Hole-Obstacle|Holes]) :-
    (   var(Obstacle)
    ->  Hole = Obstacle
    ;   Obstacle = '$andor'(_, Point, Unwritten),
        (   Point = point(_, _, _, _, Pending)
        ->  setarg(5, Point, [hole(Hole, Obstacle)|Pending])
        ;   Hole = Unwritten
        )
    ),
    postpone(Holes).

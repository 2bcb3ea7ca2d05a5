% The shortest time for five jobs on four machines. Each step is Machine-Duration.

jobs([[1-5, 2-8, 3-2, 4-7], [3-6, 1-4, 4-9, 2-3], [2-7, 4-3, 1-6, 3-8], [4-4, 3-7, 2-5, 1-9],
      [1-3, 3-5, 2-6, 4-4]]).

work(End) :-
    jobs(Jobs),
    End in 0..111,
    steps(Jobs, End, Steps, Starts),
    orders(Steps, Orders),
    append(Orders, [End|Starts], Xs),
    minimum(End, Xs).

steps([], _, [], []).
steps([Job|Jobs], End, Steps, Starts) :-
    job(Job, 0, End, Steps-MoreSteps, Starts-MoreStarts),
    steps(Jobs, End, MoreSteps, MoreStarts).

job([], Ready, End, Steps-Steps, Starts-Starts) :- Ready #=< End.
job([Machine-Time|Job], Ready, End, [step(Machine, Start, Time)|Steps]-S, [Start|Starts]-T) :-
    Start in 0..111,
    Ready #=< Start,
    job(Job, Start + Time, End, Steps-S, Starts-T).

orders([], []).
orders([Step|Steps], Orders) :- rivals(Steps, Step, Orders, Rest), orders(Steps, Rest).

rivals([], _, Rest, Rest).
rivals([step(Machine, T, E)|Steps], Step, Orders, Rest) :-
    (   Step = step(Machine, S, D)
    ->  S + D #=< T #<==> Before,
        T + E #=< S #<==> After,
        Before + After #= 1,
        Orders = [Before|More]
    ;   Orders = More
    ),
    rivals(Steps, Step, More, Rest).

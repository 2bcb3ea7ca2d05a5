% Inequalities under search: every schedule of nine tasks on three machines that meets a deadline,
% and the earliest end of any.

:- use_module(library(clpq)).

% Each job is a list of Machine-Duration, to be done in order.
jobs([[a-3, b-2, c-2], [a-2, c-1, b-4], [b-4, c-3, a-2]]).

job([], Ready, End) --> { {Ready =< End} }.
job([Machine-Duration|Steps], Ready, End) -->
    { {Start >= Ready} },
    [task(Machine, Start, Duration)],
    job(Steps, Start + Duration, End).

tasks([], _) --> [].
tasks([Job|Jobs], End) --> job(Job, 0, End), tasks(Jobs, End).

exclusive([]).
exclusive([Task|Tasks]) :-
    maplist(apart(Task), Tasks),
    exclusive(Tasks).

apart(task(Machine1, Start1, Duration1), task(Machine2, Start2, Duration2)) :-
    (   Machine1 == Machine2
    ->  ( {Start1 + Duration1 =< Start2} ; {Start2 + Duration2 =< Start1} )
    ;   true
    ).

schedule(Earliest) :-
    jobs(Jobs),
    {End =< 20},
    phrase(tasks(Jobs, End), Tasks),
    exclusive(Tasks),
    inf(End, Earliest).

main :-
    findall(End, schedule(End), Ends),
    length(Ends, Count),
    min_list(Ends, Best),
    format("~d schedules, the best ends at ~w~n", [Count, Best]).

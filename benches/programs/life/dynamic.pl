% Life with its cells as dynamic facts. A generation is retracted once the next one is complete.

:- dynamic(alive/3).

life(Pattern, Size, Last, Population) :-
    forall(seed(Pattern, Size, I, J), assertz(alive(0, I, J))),
    forall(between(1, Last, Next), advance(Next, Size)),
    population(Last, Population).

advance(Next, Size) :-
    Now is Next - 1,
    forall(( between(1, Size, I), between(1, Size, J), lives_on(Now, I, J) ),
           assertz(alive(Next, I, J))),
    retractall(alive(Now, _, _)).

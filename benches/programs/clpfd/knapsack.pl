% The most valuable load of up to two each of 12 things. Each is Weight-Value.

things([23-92, 31-57, 29-49, 44-68, 53-60, 38-43, 63-67, 85-84, 89-87, 82-72, 17-21, 41-59]).

work(Value) :-
    things(Things),
    load(Things, Counts, Weights, Values),
    Counts ins 0..2,
    Weights #=< 330,
    Value #= Values,
    Loss #= 2000 - Value,
    minimum(Loss, Counts).

load([], [], 0, 0).
load([Weight-Value|Things], [Count|Counts], Weights + Weight*Count, Values + Value*Count) :-
    load(Things, Counts, Weights, Values).

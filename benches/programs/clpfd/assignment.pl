% The cheapest way to give each of 11 workers a task of their own.

work(Total) :-
    findall(Row, ( between(1, 11, Worker), findall(Cost, cost(Worker, Cost), Row) ), Rows),
    maplist(element, Tasks, Rows, Costs),
    all_different(Tasks),
    sum(Costs, #=, Total),
    minimum(Total, Tasks).

cost(Worker, Cost) :-
    between(1, 11, Task),
    Cost is (Worker * Worker * 7 + Task * Task * 13 + Worker * Task * 29) mod 47 + 1.

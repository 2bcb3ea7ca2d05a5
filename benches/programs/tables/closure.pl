% The transitive closure of a strongly connected graph, by right recursion.

:- table reaches/2.

work(Pairs) :- aggregate_all(count, reaches(_, _), Pairs).

reaches(From, To) :- road(From, To).
reaches(From, To) :- road(From, Via), reaches(Via, To).

road(From, To) :-
    between(0, 599, From),
    ( To is (From + 1) mod 600 ; To is (5*From + 3) mod 600 ).

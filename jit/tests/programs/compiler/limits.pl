% args: --memory-limit 64M
% stress: no
% Each way to run out of memory is an error that the program survives.
main :-
    forall(member(Goal, [trailing_true, deeper(0), longer([]), findall(X, between(1, inf, X), _)]),
           catch(Goal, error(Error, _), (print(Error), nl))),
    numlist(1, 1000000, List),
    count(List, Count),
    print(Count), nl.

trailing_true :- trailing_true, true.

deeper(N) :- M is N + 1, deeper(M), nothing(M).

nothing(_).

longer(List) :- longer([a|List]).

count([], 0).
count([_|Rest], N) :- count(Rest, M), N is M + 1.

% Recursions that could run as native calls, where that has to be given up: they go too deep for the
% native stack, or meet a big integer, a float, a variable or an error at the very bottom.
% stress: no

main :-
    forall(member(N, [4999, 5000, 5001, 300000]), show(sum(N, 0))),
    forall(member(Base, [1152921504606846975, 0.5, _, foo]), show(sum(20000, Base))),
    forall(member(Base, [1152921504606846975, 0.5, _, foo]), show(sum(100, Base))),
    factorial(3000, Big), Last is Big mod 1000003, write(Last), nl,
    length(List, 200000), show(size(List)),
    (   sum(20000, 0, 1) -> write(wrong) ; write(differs) ), nl,
    (   even(100001) -> write(even) ; write(odd) ), nl.

show(Goal) :-
    catch(call(Goal, Result), error(Result, _), true),
    write(Result), nl.

sum(0, Base, Base) :- !.
sum(N, Base, Sum) :- M is N - 1, sum(M, Base, Rest), Sum is Rest + N.

factorial(0, 1).
factorial(N, Product) :- N > 0, M is N - 1, factorial(M, Rest), Product is Rest * N.

size([], 0).
size([_|Items], Size) :- size(Items, Rest), Size is Rest + 1.

even(N) :- ( N =:= 0 -> true ; M is N - 1, \+ even(M), N > 0 ).

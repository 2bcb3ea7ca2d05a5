% args: --compat swi

:- det(colour/1).
colour(red).
colour(green).

never :- fail.
:- det((never/0, count/1, digits//1)).

count(0) => true.
count(N) => succ(M, N), count(M).

digits([D|Ds]) --> [D], !, digits(Ds).
digits([]) --> [].

:- det(late/1).
:- dynamic(late/1).

try(Goal) :- catch(( Goal -> print(Goal) ; write(no) ), error(Formal, _), print(Formal)), nl.

main :-
    maplist(try, [colour(red), colour(_), colour(blue), never, count(100000), digits(_, `12`, [])]),
    try(( assertz(late(1)), late(_) )),
    try(predicate_property(never, det)),
    try(predicate_property(never, tabled)),
    listing([colour/1, count/1]).

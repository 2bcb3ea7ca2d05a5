% A program's definition of a predicate that is not ISO's wins, wherever it stands.
:- ( is_list([]) -> write(library) ; write(own) ), nl.

main :-
    ( is_list([]) -> write(library) ; write(own) ), nl,
    not(true), forall(1, 2), ignore(3), between(a, b, c), append(x, y, z),
    Goal = not(true), call(Goal),
    maplist(ignore, [4]),
    flatten([[1], [2]], Flat), print(Flat), nl,
    catch(assertz(atom_length(a, 2)), error(Error, _), (print(Error), nl)).

is_list(never).
not(Goal) :- print(not(Goal)), nl.
forall(A, B) :- print(forall(A, B)), nl.
ignore(A) :- print(ignore(A)), nl.
between(A, B, C) :- print(between(A, B, C)), nl.
append(A, B, C) :- print(append(A, B, C)), nl.

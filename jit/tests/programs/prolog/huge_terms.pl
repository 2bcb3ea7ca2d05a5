% stress: no
% Terms a million long or deep go through the built-ins and libraries without a crash.

main :-
    forall(member(Shape, [list, left, right, wide]), shape(Shape)),
    numlist(1, 1000000, List),
    forall(list_check(Name, List, Goal), check(Name, Goal)).

shape(Shape) :-
    make(Shape, 1000000, X, Term),
    make(Shape, 1000000, Y, Twin),
    forall(term_check(Name, X-Term, Y-Twin, Goal), check(Shape:Name, Goal)).

check(Name, Goal) :- ( call(Goal) -> write(Name) ; write(failed(Name)) ), nl.

% Term has Size nodes, and Leaf as its one variable.
make(list, Size, Leaf, [Leaf|Rest]) :- numlist(2, Size, Rest).
make(left, Size, Leaf, Term) :- nest(Size, left, Leaf, Term).
make(right, Size, Leaf, Term) :- nest(Size, right, Leaf, Term).
make(wide, Size, Leaf, Term) :- make(list, Size, Leaf, Arguments), Term =.. [f|Arguments].

nest(0, _, Term, Term) :- !.
nest(Depth, Side, Inner, Term) :-
    Less is Depth - 1,
    ( Side == left -> Outer = Inner + 1 ; Outer = 1 + Inner ),
    nest(Less, Side, Outer, Term).

term_check(unify, X-A, Y-B, (A = B, X == Y)).
term_check(occurs_check, X-A, _-B, (\+ unify_with_occurs_check(X, A), unify_with_occurs_check(A, B))).
term_check(compare, X-A, Y-B, (X = 1, Y = 2, A @< B, msort([B, A], [First, _]), First == A)).
term_check(variant, _-A, _-B, (A =@= B, subsumes_term(A, B), A \== B)).
term_check(copy, _-A, _, (copy_term(A, B), findall(B, true, [C]), C =@= A)).
term_check(variables, X-A, _, (term_variables(A, [V]), V == X, numbervars(A, 0, 1), ground(A))).
term_check(global, _-A, _, (nb_setval(v, A), nb_getval(v, B), B =@= A, nb_delete(v))).
term_check(assert, _-A, _, (assertz(kept(A)), retract(kept(B)), B =@= A)).
term_check(dif, X-A, Y-B, (dif(A, B), X = 1, \+ Y = 1)).
term_check(evaluate, 0-A, _, A =:= 1000000) :- A = _ + _.

list_check(sort, L, (reverse(L, R), sort(R, L), length(L, N), last(L, N))).
list_check(fold, L, (foldl(plus, L, 0, Sum), sum_list(L, Sum), maplist(integer, L))).
list_check(setof, L, setof(X, member(X, L), L)).
list_check(phrase, L, phrase(L, L)).

:- dynamic(kept/1).

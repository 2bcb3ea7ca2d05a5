% Built-ins and libraries either work on cyclic terms or raise an error.

main :-
    forall(
        ( Tree = f(Tree, _), List = [1, 2|List], Sum = 1 + Sum, case(Name, Tree, List, Sum, Goal) ),
        ( catch(outcome(Goal, Outcome), error(Formal, _), functor(Formal, Outcome, _)),
          write(Name-Outcome), nl )
    ).

outcome(Goal, Outcome) :- ( call(Goal) -> Outcome = true ; Outcome = false ).

case(unify, _, L, _, (M = [1, 2, 1, 2|M], L = M, L == M, L =@= M)).
case(compare, T, L, S, (msort([T, L, S, T], [_, _, _, _]), sort([T, L, S, T], [_, _, _]))).
case(copy, T, _, _, (copy_term(T, U), cyclic_term(U), subsumes_term(T, U))).
case(findall, T, _, _, (findall(T, true, [U]), U =@= T)).
case(occurs_check, T, _, _, unify_with_occurs_check(_, T)).
case(variables, T, L, _, (term_variables(T, [_]), ground(L), numbervars(T, 0, 1))).
case(hash, _, L, _, (M = [1, 2, 1, 2|M], term_hash(L, H), term_hash(M, H))).
case(global, T, _, _, (nb_setval(v, T), nb_getval(v, U), U =@= T)).
case(dif, _, L, _, (M = [1, X|M], dif(L, M), \+ X = 2)).
case(is_list, _, L, _, is_list(L)).
case(evaluate, _, _, S, _ is S).
case(length, _, L, _, length(L, _)).
case(sort, _, L, _, sort(L, _)).
case(univ, _, L, _, _ =.. [f|L]).
case(memberchk, _, L, _, memberchk(3, L)).
case(maplist, _, L, _, maplist(integer, L)).
case(exclude, _, L, _, exclude(integer, L, _)).
case(subtract, _, L, _, subtract(L, [1, 2], _)).
case(last, _, L, _, last(L, _)).
case(reverse, _, L, _, reverse(L, _)).
case(sum_list, _, L, _, sum_list(L, _)).
case(flatten, _, L, _, flatten(L, _)).
case(sub_term, T, _, _, sub_term(a, T)).
case(phrase, _, L, _, phrase(L, _)).
case(bagof, _, _, _, (G = _^G, bagof(_, G, _))).
case(when, _, _, _, (C = (C, C), when(C, true))).

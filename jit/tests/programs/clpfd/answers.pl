% What each goal leaves: its answers with their residual constraints, or its error.

:- use_module(library(clpfd)).

main :- forall(goal(Goal), show(Goal)).

show(Goal) :-
    named(Goal, "~p~n"),
    term_variables(Goal, Vars),
    catch(forall(Goal, ( copy_term(Vars, Values, Goals), named(Values-Goals, "    ~p~n") )),
          error(Formal, _),
          named(Formal, "    error ~p~n")).

named(Term, Format) :- copy_term_nat(Term, Copy), numbervars(Copy, 0, _), format(Format, [Copy]).

% Residual constraints.
goal(_ #= _ + 2).
goal(_ + 2 * _ #=< _ + 3).
goal(X * X #= 144).
goal(_ #= _ // _).
goal(_ #> 3 #<==> _).
goal(_ #= 3 #\/ _ #= 4).
goal(( X in 0..10, X #\= 5, _ #= X + 2 )).
goal(( X in 1..3, Y in 5..6, X #< Y )).
goal(( X in 1..10, Y in 1..10, abs(X - Y) #\= 2, X = 5 )).
goal(( Xs = [X, Y, _], Xs ins 1..3, [X, Y] ins 1..2, all_distinct(Xs) )).
goal(element(_, [1, 4, 7], _)).
goal(circuit([_, _, _])).
goal(( X in 1..3, zcompare(_, X, 5) )).
% Unification.
goal(X #= X).
goal(( X #\= Y, X = Y )).
goal(( X + Y #= 4, X = Y )).
goal(( all_different([X, Y]), X = Y )).
goal(( X in 1..5, Y in 5..9, X = Y )).
goal(( X #< Y, [X, Y] = [2, 1] )).
% Propagation that would never end.
goal(\+ \+ ( X #> Y, Y #> X, X #> 0 )).
goal(\+ \+ ( X #> abs(X) )).
goal(\+ \+ ( X #> 1, Y #= 2 ^ X, X #> Y )).
goal(( X #> Y, Y #> X, X #> 0, X #< 100 )).
% Big integers.
goal(_ #= 7 ^ 30 + 1).
goal(( X #> 0, X ^ 3 #= 10 ^ 60 )).
goal(2 ^ _ #= 1 << 200).
goal(( X in 100000000000000000000..100000000000000000002, X mod 2 #= 0, label([X]) )).
goal(_ #= 2 ^ 10 ^ 15).
% What is not defined is false.
goal(_ #= 1 // 0).
goal(_ #= 2 ^ -1).
goal(1 mod 0 #= 0 #<==> _).
% Search.
goal(( [X, Y] ins 1..2, labeling([max(X - Y)], [X, Y]) )).
goal(( X in 1..3, labeling([down, bisect], [X]) )).
% Reflection and sets.
goal(( fd_dom(X, _), fd_size(X, _), fd_inf(X, _), \+ fd_var(X) )).
goal(( X in 1 \/ 3..4, X #\= _, fd_var(X), fd_dom(X, _), fd_size(X, _), fd_sup(X, _), fd_degree(X, _) )).
goal(( list_to_fdset([5, 1, 2], S), fdset_complement(S, _), fdset_parts(S, _, _, _), fdset_to_list(S, _) )).
goal(( fdset_intersection(1..5, 4..sup, S), fdset_subset(S, 0..9), fdset_del_element(S, 4, _), fdset_size(S, _) )).
goal(transpose([[1, 2, 3], [4, 5, 6]], _)).
% Errors.
goal(_ #= a).
goal(_ #< 1.5).
goal(_ #= 4 / 2).
goal(( X in 1..3, X = a )).
goal(_ in 1.._).
goal(_ in a..3).
goal([_|_] ins 1..3).
goal(( X #> 3, label([X]) )).
goal(label([a])).
goal(labeling([ff, min], [])).
goal(labeling([fast], [])).
goal(( X in 1..2, labeling([min(_)], [X]) )).
goal(2 #<==> _).
goal(all_distinct([_, f(x)])).
goal(sum([_], is, 1)).
goal(tuples_in([[_]], [[a]])).
goal(global_cardinality([_], [1-_, 1-_])).
goal(cumulative([job])).
goal(\+ \+ ( X = X + 1, catch(_ #= X, error(type_error(acyclic_term, _), _), true) )).

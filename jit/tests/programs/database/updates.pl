% The logical update view, on tables small enough to scan and large enough to hash.
:- dynamic((item/2, rule/1, queue/1)).

fill(Count) :- retractall(item(_, _)), forall(between(1, Count, N), (Key is N mod 3, assertz(item(N, Key)))).

show(Label, Template, Goal) :- findall(Template, Goal, Answers), print(Label-Answers), nl.

last_answer(Goal) :- call_cleanup(Goal, Done = true), Done == true.

views(Count) :-
    fill(Count),
    show(added_unseen, N, (item(N, 1), M is N + 100, assertz(item(M, 1)))),
    fill(Count),
    show(retracted_seen, N, (item(N, 2), retractall(item(_, 2)))),
    show(then_gone, N, item(N, 2)),
    fill(Count),
    asserta(item(first, _)), assertz(item(_, 0)), asserta(item(f(x), 0)),
    show(open_keys_in_order, N, (item(N, 0), nonvar(N))),
    show(by_compound, Key, item(f(_), Key)),
    fill(Count),
    show(no_choice_point_after, N, last_answer(item(N, 1))),
    show(retract_on_backtracking, N, retract(item(N, 0))).

rules :-
    assertz((rule(X) :- X > 1, !, retract((rule(_) :- _, _)), garbage_collect, atom(a), member(X, [2, 2]))),
    assertz(rule(_)),
    show(retracts_itself, yes, rule(2)),
    show(left, Body, clause(rule(_), Body)),
    assertz((rule(Goal) :- Goal)),
    show(variable_goal, Body, (clause(rule(a), Body), Body \== true)),
    abolish(rule/1),
    catch(rule(_), error(Error, _), (print(Error), nl)).

drain(Sum, Sum) :- \+ queue(_), !.
drain(Sum0, Sum) :- once(retract(queue(N))), Sum1 is Sum0 + N, drain(Sum1, Sum).

main :-
    views(6), views(12), rules,
    forall(between(1, 2000, N), assertz(queue(N))),
    drain(0, Sum), print(Sum), nl,
    show(static_clauses, Name, (clause(drain(0, _), (First, _)), functor(First, Name, _))).

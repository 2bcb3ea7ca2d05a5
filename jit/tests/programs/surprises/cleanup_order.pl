% When a cleanup handler runs, however its goal ends and whatever is woken beside it.

note(X) :- write(X), write(' ').
guard(Goal) :- setup_call_cleanup(note(setup), Goal, note(cleanup)).

case(guard(true)).
case(guard(fail)).
case((guard(member(X, [1, 2])), note(X))).
case((guard(guard(member(X, [1, 2]))), note(X), !)).
case(guard(throw(x))).
case(setup_call_cleanup(true, true, throw(y))).
case(setup_call_cleanup(true, throw(x), throw(y))).
case(setup_call_cleanup(true, fail, throw(y))).
case(setup_call_cleanup(true, true, fail)).
case((setup_call_cleanup(true, X = 1, note(X)))).
case((setup_call_cleanup(true, true, X = 1), (var(X) -> note(unb) ; note(X)))).
case((setup_call_cleanup(true, true, member(_, [1, 2])), note(a))).
case(setup_call_cleanup(member(X, [1, 2]), note(X), note(cleanup))).
case(setup_call_cleanup(throw(a), true, note(cleanup))).
case(setup_call_cleanup(fail, true, note(cleanup))).
case(guard((guard(member(_, [1, 2])), !))).
case(guard(once(guard(repeat)))).
case(guard(\+ guard(repeat))).
case((freeze(X, throw(z)), guard(member(_, [1, 2])), X = 1, !)).
case((freeze(X, fail), guard(member(_, [1, 2])), X = 1, !)).
case(compiled(1)).
case(compiled(2)).
case(compiled(3)).
case(compiled(4)).
case((freeze(X, note(woken)), guard(X = 1), note(after))).
case((freeze(X, fail), guard(X = 1), note(after))).
case(catch(with_output_to(atom(_), (note(lost), throw(a))), a, note(seen))).
case(with_output_to(atom(_), fail)).
case((with_output_to(atom(A), member(X, [1, 2])), note(A-X))).
case((with_output_to(atom(A), (note(a), with_output_to(atom(B), note(b)), note(B))), note(A))).
case(with_output_to(atom(foo), note(bar))).
case(setup_call_catcher_cleanup(true, true, C, note(C))).
case(setup_call_catcher_cleanup(true, fail, C, note(C))).
case(once(setup_call_catcher_cleanup(true, repeat, C, note(C)))).
case(findall(X, guard(member(X, [1, 2])), _)).
case(forall(guard(member(X, [1, 2])), X<2)).
case((guard(member(_, [1, 2])), throw(late))).

compiled(1) :- freeze(X, throw(z)), guard(member(_, [1, 2])), X = 1, !, note(after).
compiled(2) :- freeze(X, throw(z)), guard(member(_, [1, 2])), !, X = 1, note(after).
compiled(3) :- freeze(X, fail), guard(member(_, [1, 2])), !, X = 1, note(after).
compiled(4) :- freeze(X, note(woken)), guard(member(_, [1, 2])), !, X = 1, note(after).

main :-
    forall(case(Goal), ( catch(( call(Goal), note(yes), fail ; write(end) ), Ball, write(ball(Ball))), nl )).

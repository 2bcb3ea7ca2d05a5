:- begin_tests(a, [setup(assertz(seen(1))), cleanup(writeln(cleaned))]).
:- dynamic seen/1.
helper(a).
word --> [a].
test(private, Y == 4) :- secret(2, Y).
test(own) :- helper(a), seen(1), phrase(word, [a]).
test(wrong, Y == 5) :- double(2, Y).
test(choice) :- member(_, [1, 2]).
test(nondet, nondet) :- member(_, [1, 2]).
test(all, all(X == [1, 2])) :- member(X, [1, 2]).
test(set, set(X == [1, 2])) :- member(X, [2, 1, 2]).
test(each, [forall(member(X, [1, 2])), true(Y =:= 2)]) :- double(X, Y).
test(fails, fail) :- fail.
test(error, error(type_error(_, _))) :- double(a, _).
test(ball, throws(oops)) :- throw(other).
test(unknown) :- missing.
test(later, blocked(slow)) :- fail.
test(known, fixme(bug)) :- fail.
test(skipped, condition(fail)) :- fail.
test(slip, [nodet]).
test(record, P-R == point(1, 5, l)-[z(1)]) :-
    make_point([x(1), z(1), label(l)], Q, R), set_y_of_point(5, Q, P), is_point(P), point_x(P, 1).
test(typed, error(type_error(integer, a))) :- make_point([x(a)], _).
:- end_tests(a).
:- begin_tests(b).
helper(b).
test(own, all(X == [b])) :- helper(X).
:- end_tests(b).

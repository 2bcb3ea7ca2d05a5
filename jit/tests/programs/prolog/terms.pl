% Type tests, comparison, construction, sorting and assignment of terms.

:- include(cases).

case((atom([]))).
case((atomic(1.5))).
case((callable(3))).
case((rational(3))).
case((is_list([a|_]))).
case((ground(f(a, [_])))).
case((compare(_, 1, 1.0))).
case((compare(_, f(b), g(a)))).
case((compare(_, f(a, a), g(a)))).
case((compare(a, 1, 2))).
case((compare(1, 1, 2))).
case((f(X, Y, X) =@= f(Y, X, Y))).
case((f(X, X) =@= f(X, _))).
case((subsumes_term(f(_, _), f(Z, Z)))).
case((subsumes_term(f(Z, Z), f(_, _)))).
case((subsumes_term(X, f(X)))).
case((unify_with_occurs_check(f(X, Y), f(Y, g(X))))).
case((unify_with_occurs_check(f(X, Y, X), f(Y, g(_), g(1))))).
case((f(_, a) \= f(b, b))).
case((?=(a, b))).
case((?=(_, b))).
case((unifiable(f(_, b), f(a, _), _))).

case((functor(_, foo, 2))).
case((functor(_, foo(a), 0))).
case((functor(_, 1.5, 1))).
case((functor(_, foo, 100000000000))).
case((arg(2, f(a, b), _))).
case((arg(3, f(a, b), _))).
case((f(a, _) =.. _)).
case((_ =.. [foo, 1])).
case((_ =.. [1])).
case((_ =.. [1, 2])).
case((_ =.. [f(a)])).
case((_ =.. [f(a), b])).
case((_ =.. [_, a])).
case((_ =.. [foo|_])).
case((_ =.. [])).
case((f(a) =.. foo)).
case((compound_name_arity(_, f, 2))).
case((compound_name_arguments(f(a, b), _, _))).
case((compound_name_arguments(f, _, _))).
case((copy_term(f(X, _, X), _))).
case((term_variables(f(X, g(_, X), _), _))).
case((term_variables(a, foo))).
case((numbervars(f(X, _, X), 23, _))).
case((\+ \+ (term_hash(f(a, 1.5), H), term_hash(f(a, 1.5), H), \+ term_hash(f(b, 1.5), H)))).
case((term_hash(f(_), _))).

case((sort([c, 1, b, 2.0, f(x), 1.0, _, b], _))).
case((msort([3, 1, 2, 1], _))).
case((sort([a|_], _))).
case((sort([a|b], _))).
case((sort([a], [a|b]))).
case((sort(0, @>=, [1, 3, 2, 3], _))).
case((sort(1, @<, [f(2, a), f(1, b), f(2, c)], _))).
case((sort(1, @>=, [b-1, a-2, b-0, c-5], _))).
case((sort(2, @<, [f(1)], _))).
case((keysort([b-1, a-2, b-0, a-1], _))).
case((keysort([a], _))).
case((keysort([_], _))).
case((predsort([O, A, B]>>compare(O, B, A), [1, 3, 2, 3], _))).

case((T = f(a, _), ( setarg(1, T, b) ; true ))).
case((T = f(a, _), ( nb_setarg(1, T, g(1.5)), fail ; true ))).
case((nb_setval(v, 1), ( nb_setval(v, f(2.5)), fail ; nb_getval(v, _) ))).
case((b_setval(w, 1), ( b_setval(w, 2) ; true ), b_getval(w, _))).
case((nb_setval(v, f(1)), ( nb_getval(v, _), nb_setval(v, f(2)), fail ; nb_getval(v, _) ))).
case((nb_setval(v, f(1)), ( nb_getval(v, T), nb_setarg(1, T, 2), fail ; nb_getval(v, _) ))).
case((nb_setval(v, f(_)), nb_getval(v, A), nb_getval(v, B), A == B)).
case((nb_getval(unset, _))).
case((nb_setval(gone, 1), nb_delete(gone), nb_current(gone, _))).
case((flag(count, N, N + 5), flag(count, _, 0))).
case((recordz(k, 1), recorda(k, 0), recordz(k, 2), recorded(k, _))).
case((\+ \+ (recorded(k, 1, R), erase(R)), recorded(k, _))).
case((g_read(fresh, _), g_assign(fresh, f(1)), g_read(fresh, _))).
case((sleep(0.001), sleep(-1))).
case((gensym(g, _), gensym(g, _))).
case((current_prolog_flag(bounded, _))).
case((set_prolog_flag(bounded, true))).
case((create_prolog_flag(mine, f(1), []), set_prolog_flag(mine, f(2)), current_prolog_flag(mine, _))).
case((\+ \+ (statistics(runtime, [T, _]), integer(T), statistics(cputime, S), float(S)))).

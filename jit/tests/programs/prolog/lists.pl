% The libraries for lists, closures and pairs.

:- include(cases).

case((length([a, b], _))).
case((length(_, 2))).
case((length([a|_], _))).
case((length([a|b], _))).
case((length(_, -1))).
case((length([a], a))).
case((member(_, [a, b]))).
case((memberchk(f(_), [a, f(1), f(2)]))).
case((memberchk(a, _))).
case((append(_, _, [1, 2]))).
case((append([[1], [], [2, 3]], _))).
case((select(_, [a, b, c], _))).
case((select(x, _, [a]))).
case((selectchk(b, [a, b, c, b], _))).
case((select(b, [a, b, b], x, _))).
case((nextto(_, _, [1, 2, 3]))).
case((delete([f(1), g, f(2)], f(_), _))).
case((nth0(1, [a, b], _))).
case((nth1(_, [a, b], _))).
case((nth1(0, [a], _))).
case((nth0(a, [a], _))).
case((nth1(2, _, x, [a, b]))).
case((nth0(_, [a, b], _, _))).
case((last([1, 2, 3], _))).
case((reverse([1, 2, 3], _))).
case((permutation([1, 2, 3], _))).
case((permutation(_, [1, 2]))).
case((flatten([a, [b, [], [_, c]], d], _))).
case((clumped([a, a, b, a], _))).
case((numlist(1, 4, _))).
case((sum_list([1, 2.5], _))).
case((max_list([1, 3, 2], _))).
case((min_list([], _))).
case((max_member(_, [a, f(x), 3]))).
case((min_member(@=<, _, [b, a, c]))).
case((is_set([a, b, a]))).
case((list_to_set([b, A, a, b, A, 1, 1.0], _))).
case((intersection([a, b, c], [c, a], _))).
case((union([a, b], [b, c], _))).
case((subtract([a, b, c], [b], _))).
case((subset([a], [b, a]))).

case((maplist(atom, [a, 1]))).
case((maplist(succ, _, [1, 2]))).
case((maplist(plus, [1, 2], [3, 4], _))).
case((maplist([X, Y]>>(Y is 2 * X), [1, 2], _))).
case((maplist(Z/[X]>>(X = Z), [_, _]))).
case((call([X]>>atom_length(X), abc, _))).
case((foldl(plus, [1, 2, 3], 0, _))).
case((foldl([X, Y, A, B]>>(B is A + X * Y), [1, 2], [3, 4], 0, _))).
case((scanl(plus, [1, 2, 3], 0, _))).
case((include(integer, [a, 1, 2], _))).
case((exclude(integer, [a, 1, 2], _))).
case((partition([X, O]>>compare(O, X, 2), [1, 2, 3], _, _, _))).
case((convlist([X, Y]>>(integer(X), Y is -X), [1, a, 2], _))).

case((pairs_keys_values(_, [a, b], [1, 2]))).
case((group_pairs_by_key([a-1, a-2, b-3], _))).
case((transpose_pairs([a-2, b-1], _))).
case((map_list_to_pairs(atom_length, [ab, c], _))).

case((must_be(positive_integer, 0))).
case((must_be(positive_integer, a))).
case((must_be(list(integer), [1, a]))).
case((must_be(list, [a|_]))).
case((must_be(between(1, 3), 4))).
case((must_be(oneof([a]), b))).
case((must_be(var, a))).
case((must_be(boolean, 1))).
case((is_of_type(chars, [a, b]))).
case((option(depth(_), [size(1), depth = 3]))).
case((option(depth(_), [], 5))).
case((sub_term(_, f(a, g(b))))).
case((occurrences_of_var(X, f(X, g(X, _)), _))).
case((mapsubterms([a, b]>>true, f(a, g(a, c)), _))).
case((assertion(1 < 2))).

% Atoms, numbers and characters as text.

:- include(cases).

case(answers(N, atom_length('東京é', N), [3])).
case(raises(atom_length(a, -1), domain_error(not_less_than_zero, -1))).
case(raises(atom_length(1.5, _), type_error(atom, 1.5))).
case(answers(L, atom_chars(12, L), [['1', '2']])).
case(raises(atom_chars(_, [a, bc]), type_error(character, bc))).
case(raises(atom_codes(_, [-1]), representation_error(character_code))).
case(raises(char_code(_, 0xd800), representation_error(character_code))).
case(answers(A-B, atom_concat(A, B, éa), [''-éa, é-a, éa-''])).
case(answers(A, atom_concat(A, A, abab), [ab])).
case(answers(A, atom_concat(x, 1, A), [x1])).
case(answers(B-A, sub_atom(éaéaé, B, _, A, éaé), [0-2, 2-0])).
case(answers(B, sub_atom(ab, B, _, _, ''), [0, 1, 2])).
case(answers(S, sub_atom(abc, _, _, 1, S), [ab, b, ''])).
case(answers(S, sub_atom(abc, 1, _, _, S), ['', b, bc])).
case(answers(S, sub_atom(abcde, N, _, N, S), [abcde, bcd, c])).
case(answers(S, sub_atom(abc, 2, 2, _, S), [])).
case(answers(S, sub_atom(abc, 2, _, 2, S), [])).
case(answers(B, sub_atom(abc, B, 1, _, bc), [])).
case(answers(N, number_codes(N, " /* c */ -0x1f"), [-31])).
case(raises(number_codes(_, "1 "), syntax_error(_))).
case(raises(number_codes(_, "- 1"), syntax_error(_))).
case(raises(number_codes(_, ""), syntax_error(_))).
case(answers(T, number_codes(1.0e22, [0'1 | T]), [".0e+22"])).
case(answers(N, (member(A, ['12', '-1.5', '+3', abc, '1a', ' 1', '']), atom_number(A, N)),
      [12, -1.5, 3])).
case(answers(A, atom_number(A, 12), ['12'])).
case(answers(X, (member(Cs, ["12", "a1"]), name(X, Cs)), [12, a1])).
case(answers(A, atomic_list_concat([a, 1, 2.5, []], A), ['a12.5[]'])).
case(answers(A, atomic_list_concat([a, b], ', ', A), ['a, b'])).
case(answers(L, atomic_list_concat(L, ',', 'a,,1'), [[a, '', '1']])).
case(answers(X, atomic_list_concat([a, X], -, 'a-b'), [b])).
case(raises(atomic_list_concat([a, _], _), instantiation_error)).
case(raises(atomic_list_concat([f(x)], _), type_error(_, f(x)))).
case(answers(U-L, (upcase_atom('é b', U), downcase_atom(U, L)), ['É B'-'é b'])).
case((normalize_space(atom(A), '  a \n b '), A == 'a b')).

% The predicates named for strings take any text, and give atoms.
case(answers(L, split_string("a, b,,c ", ",", " ", L), [[a, b, '', c]])).
case(answers(L, split_string("  a  b ", " ", " ", L), [[a, b]])).
case(answers(L, split_string(" a b ", "", " ", L), [['a b']])).
case(answers(L, split_string("", ",", "", L), [['']])).
case(answers(V, split_string("k=v", "=", "", ["k", V]), [v])).
case(answers(S, string_concat("a", b, S), [ab])).
case(answers(S, string_concat("a", S, "abc"), [bc])).
case(answers(B, sub_string("hello", B, _, _, "l"), [2, 3])).
case(answers(N, string_length("abc", N), [3])).
case(answers(C, string_code(2, "aé", C), [0'é])).
case(answers(N, number_string(N, " 42 "), [42])).
case(answers(Cs, string_chars("ab", Cs), [[a, b]])).
case(answers(A, atom_string(A, "ab"), [ab])).

% Types of characters.
case(answers(C, (member(C, [a, 'É', '1', '_', ' ', +]), char_type(C, alnum)), [a, 'É', '1'])).
case(answers(C, (member(C, [a, '_', ' ', +]), char_type(C, punct)), ['_', +])).
case(answers(W, code_type(0'7, digit(W)), [7])).
case(answers(C, char_type(C, digit(3)), ['3'])).
case(answers(W, char_type('F', xdigit(W)), [15])).
case(answers(L, char_type('A', upper(L)), [a])).
case(answers(U, char_type(U, upper(a)), ['A'])).
case(answers(U, code_type(0'a, lower(U)), [0'A])).
case(answers(C, char_type(C, to_lower('A')), [a])).
case(answers(C, code_type(C, to_upper(0'a)), [0'A])).
case((code_type(-1, end_of_file), \+ code_type(-1, space))).
case(raises(char_type(a, vowel), domain_error(char_type, vowel))).

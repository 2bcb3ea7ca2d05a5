% Streams, and reading from them.

:- include(cases).

% Runs Goal with S reading a file that holds Text.
reading(Text, Options, S, Goal) :-
    setup_call_cleanup(open(scratch, write, Out), write(Out, Text), close(Out)),
    setup_call_cleanup(open(scratch, read, S, Options), once(Goal), close(S)).

% Characters, bytes and lines.
case((reading(éb, [], S, (peek_char(S, é), get_char(S, é), get_code(S, 0'b), peek_code(S, -1))))).
case((reading(é, [type(binary)], S,
      (peek_byte(S, 195), get_byte(S, 195), get_byte(S, 169), get_byte(S, -1))))).
case((reading(é, [encoding(iso_latin_1)], S, get_code(S, 195)))).
case((reading('\xFEFF\a', [], S, get_char(S, a)))).
case((reading('a\r\n\nb', [], S,
      (read_line_to_codes(S, "a"), read_line_to_codes(S, []), read_line_to_codes(S, "b"))))).
case((reading('', [], S, read_line_to_string(S, end_of_file)))).
case((reading('a\nb', [], S, (read_stream_to_codes(S, "a\nb"), line_count(S, 2),
      line_position(S, 1))))).
case(raises(reading(a, [], S, get_byte(S, _)), permission_error(input, text_stream, _))).
case(raises(reading(a, [type(binary)], S, read(S, _)), permission_error(input, binary_stream, _))).
case(raises(reading(a, [], S, put_char(S, a)), permission_error(output, stream, _))).
case(raises(get_char(user_output, _), permission_error(input, stream, user_output))).
case(raises(get_char(user_input, 1), type_error(in_character, 1))).
case(raises(get_code(user_input, -2), representation_error(in_character_code))).
case(raises(put_char(ab), type_error(character, ab))).
case(raises(put_byte(user_output, 256), type_error(byte, 256))).
case(raises(put_byte(user_output, 1), permission_error(output, text_stream, user_output))).
case(reading('ab c ,d', [], S,
      (read_string(S, 1, a), read_string(S, ",", " ", 0',, 'b c'), read_string(S, N, d), N == 1))).
case(reading('a. b.', [], _,
      (read_file_to_terms(scratch, [a, b], []), read_file_to_string(scratch, 'a. b.', [])))).
case((prompt(_, '> '), prompt(Old, ''), Old == '> ')).

% The end of a stream.
case((reading(a, [], S, (stream_property(S, end_of_stream(not)), get_char(S, _),
      stream_property(S, end_of_stream(at)))))).
case((reading('', [], S, (at_end_of_stream(S), get_char(S, end_of_file),
      stream_property(S, end_of_stream(past)))))).
case((reading('', [eof_action(eof_code)], S, (get_code(S, -1), get_code(S, -1))))).
case(raises(reading('', [], S, (read(S, _), read(S, _))),
      permission_error(input, past_end_of_stream, _))).

% Terms.
case((reading('a. b.% c\n', [], S,
      (read(S, a), get_char(S, ' '), read(S, b), read(S, end_of_file))))).
case((reading('f(X, _, Y, X).', [], S,
      read_term(S, f(X, Z, Y, _), [variables(Vs), variable_names(Ns), singletons(Ss)])),
      same(X-Y-Z-Vs-Ns-Ss, X-Y-Z-[X, Z, Y]-['X'=X, 'Y'=Y]-['Y'=Y]))).
case((reading('a b. c.', [], S, (raises(read(S, _), syntax_error(_)), read(S, c))))).
case((reading('"a".', [], S, read_term(S, [a], [double_quotes(chars)])))).
case(raises(reading('f(a)', [], S, read(S, _)), syntax_error(_))).
case(raises(read_term(user_input, _, [colour(red)]), domain_error(read_option, colour(red)))).
case((atom_to_term('p(X, Y, X)', T, Ns), same(T-Ns, p(A, B, A)-['X'=A, 'Y'=B]))).
case((open_string("a. b.", S), read(S, a), read(S, b), close(S))).
case((char_conversion(x, y), term_to_atom(x, x), set_prolog_flag(char_conversion, on),
      term_to_atom(T, 'x-\'x\''), set_prolog_flag(char_conversion, off), T == y-x)).
case(answers(From, current_char_conversion(From, y), [x, y])).
case((read(first(X)), read(Y), get_char(C), read(End),
      same([X, Y, C, End], [1, 'a. b', '\n', end_of_file]))).

% Positions.
case((reading('é. b.', [reposition(true)], S,
      (read(S, _), stream_property(S, position(P)), read(S, b), read(S, end_of_file),
      set_stream_position(S, P), read(S, b))))).
case((reading(abc, [type(binary)], S,
      (get_byte(S, _), stream_property(S, position(P)), get_byte(S, B), set_stream_position(S, P),
      get_byte(S, B))))).
case((open(scratch, write, S), stream_property(S, position(P)), write(S, 'ab.'),
      set_stream_position(S, P), write(S, c), close(S), see(scratch), read(T), seen, T == cb)).
case(raises(set_stream_position(user_input, here), domain_error(stream_position, here))).

% Opening and closing.
case((reading(a, [alias(in)], S,
      (stream_property(S, alias(in)), stream_property(S, mode(read)), get_char(in, a))))).
case(raises(get_char(in, _), existence_error(stream, in))).
case(raises((reading(a, [], S, true), get_char(S, _)), existence_error(stream, _))).
case(raises(get_char(f(x), _), domain_error(stream_or_alias, f(x)))).
case(raises(open(_, read, _), instantiation_error)).
case(raises(open(f(x), read, _), domain_error(source_sink, f(x)))).
case(raises(open(absent, read, _), existence_error(source_sink, absent))).
case(raises(open('.', write, _), permission_error(open, source_sink, '.'))).
case(raises(open(scratch, 1, _), type_error(atom, 1))).
case(raises(open(scratch, peruse, _), domain_error(io_mode, peruse))).
case(raises(open(scratch, read, s), uninstantiation_error(s))).
case(raises(open(scratch, read, _, [type(x)]), domain_error(stream_option, type(x)))).
case(raises(open(scratch, read, _, [alias(user_input)]),
      permission_error(open, source_sink, alias(user_input)))).
case(raises(close(user_input, [gently]), domain_error(close_option, gently))).
case(raises(current_output(1), domain_error(stream, 1))).
case(raises(stream_property(_, colour(_)), domain_error(stream_property, colour(_)))).
case((close(user_output), answers(A, stream_property(_, alias(A)),
      [user_input, user_output, user_error]))).
case((tell(scratch), write('a. '), telling(F), told, append(scratch), write('b.'), told, see(F),
      read(A), read(B), seen, seeing(U), same([A, B, U], [a, b, user]))).
case((exists_file(scratch), delete_file(scratch), \+ exists_file(scratch))).
case(raises(delete_file(scratch), existence_error(file, scratch))).

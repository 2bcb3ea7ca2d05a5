% The directives of format/2,3.

:- include(cases).

formats(Format, Args, Text) :- prints(format(Format, Args), Text).

case(formats("~w ~q ~a ~s~~~i~n", ['A', 'A', b, "cd", skipped], 'A \'A\' b cd~\n')).
case(formats('~w', no_list, no_list)).
case(formats([~, w], [[1]], '[1]')).
case(formats("~W", ['A'+1, [quoted(true)]], '\'A\'+1')).
case(formats("~c~3c~*c", [0'é, 0'a, 2, 0'b], éaaabb)).
case(formats("~d ~2d ~2d ~D ~2D", [12, 314, -5, 1234567, 123456789],
      '12 3.14 -0.05 1,234,567 1,234,567.89')).
case(formats("~I", [100000000000000000000], '100_000_000_000_000_000_000')).
case(formats("~8r ~16r ~16R", [8, -255, 255], '10 -ff FF')).
case(formats("~f ~2f ~0f ~2f ~3f", [1.5, 2.675, 2.6, 3, 2r3], '1.500000 2.67 3 3.00 0.667')).
case(formats("~1f", [100000000000000000001], '100000000000000000001.0')).
case(formats("~2f", [1 / 4], '0.25')).
case(formats("~e ~3e ~g ~g ~g", [1.5, 12345, 1.5, 1.0e10, 0.0001],
      '1.500000e+00 1.234e+04 1.5 1e+10 0.0001')).
case(formats("a~Nb~n~Nc~2n", [], 'a\nb\nc\n\n')).
case(formats("~a~t~6|~a", [ab, c], 'ab    c')).
case(formats("~a~6|~a", [ab, c], 'ab    c')).
case(formats("~t~a~6|~t~d~4+", [ab, 1], '    ab   1')).
case(formats("~t~a~t~7|.", [ab], '  ab   .')).
case(formats("~`-t~10|", [], '----------')).
case(formats("~`0t~d~3|~`*t~*+", [7, 2], '007**')).
case(formats("~a~t~3|~a~t~4+|", [toolong, x], 'toolongx   |')).
case(formats("~a~t~3+|~n~a~t~3+|", [é, b], 'é  |\nb  |')).
case(formats("ab~|~t~a~+|", [c], 'ab       c|')).
case(formats("<~@>", [write(inside)], '<inside>')).
case(prints((write(abc), format("~t~w~6|", [d])), 'abc  d')).
case((format(atom(A), "~w", [1]), A == '1')).
case((format(codes(Cs, Tail), "ab", []), Cs == [0'a, 0'b | Tail])).
case((format(chars(Cs), "ab", []), Cs == [a, b])).
case((\+ with_output_to(atom(_), (write(lost), fail)))).
case((catch(with_output_to(atom(_), throw(ball)), ball, true), current_output(S),
      stream_property(S, alias(user_output)))).
case(prints((write(a), with_output_to(atom(B), write(b)), write(B-c)), 'ab-c')).
case(raises(format("~w", []), format(_))).
case(raises(format("", [a]), format(_))).
case(raises(format("~y", [a]), format(_))).
case(raises(format("~", []), format(_))).
case(raises(format("~r", [1]), format(_))).
case(raises(format("~d", [1.5]), type_error(integer, 1.5))).
case(raises(format("~99999999999999c", [0'a]), resource_error(_))).
case(raises(format(_, []), instantiation_error)).
case(raises(with_output_to(file(a), true), domain_error(output_sink, file(a)))).

% Writing terms.

:- include(cases).

writes(Term, Text) :- prints(writeq(Term), Text).

case(writes((a :- b, !, c), 'a:-b,!,c')).
case(writes((a -> b ; \+ c), 'a->b;\\+c')).
case(writes([a, 'B', "c" | d], '[a,\'B\',[99]|d]')).
case(writes(f(!, ;, [], {}, ',', '|', '', +), 'f(!,;,[],{},\',\',\'|\',\'\',+)')).
case(writes(1 - 2 - (3 - 4), '1-2-(3-4)')).
case(writes((1 + 2) * 3 ^ 4, '(1+2)*3^4')).
case(writes([-(1), -(-(1)), -(-1), 1 - -1, -a, - - a], '[- 1,- - 1,- -1,1- -1,-a,- -a]')).
case(writes([-(a + b), -(-), \+ (a, b), -[1]], '[- (a+b),- (-),\\+ (a,b),-[1]]')).
case(writes([a = (<), a = \b, f(x) mod 2, 1 is (2, 3)], '[a=(<),a= \\b,f(x) mod 2,1 is (2,3)]')).
case(writes(f((a, b), (a :- b), {a, b}), 'f((a,b),(a:-b),{a,b})')).
case(writes(['a\nb\\', '\e', '/*', '.', été, 'Été'],
      '[\'a\\nb\\\\\',\'\\x1B\\\',\'/*\',\'.\',été,\'Été\']')).
case(writes([1.0, 0.1, 1.0e14, 1.0e15, 1.0e-7, -0.0],
      '[1.0,0.1,100000000000000.0,1.0e+15,1.0e-7,-0.0]')).
case(writes([123456789012345678901234567890, -1r3], '[123456789012345678901234567890,-1r3]')).
case(writes(['$VAR'(1), '$VAR'(27), '$VAR'(-1)], '[B,B1,\'$VAR\'(-1)]')).
case(writes([table(x), resource-3, forall(a, b), [!, #, @]],
      '[table(x),resource-3,forall(a,b),[!,#,@]]')).
case(writes((@ # (a & b) -<> ! c), '@ # (a&b)-<>!c')).
case(writes((forall x \ p(x)), 'forall x\\p(x)')).
case(prints(write(['a b', 'C'+'']), '[a b,C+]')).
case(prints(write_canonical(['A'+1, '$VAR'(1)]), '\'.\'(+(\'A\',1),\'.\'(\'$VAR\'(1),[]))')).
case(prints(write_term(1 + 2, [ignore_ops(true)]), '+(1,2)')).
case(prints(write_term([1, 2, 3, 4], [max_depth(3)]), '[1,2|...]')).
case(prints(write_term(f(g(h(i))), [max_depth(2)]), 'f(g(...))')).
case(prints(write_term((a :- b), [priority(999)]), '(a:-b)')).
case(prints(write_term(f(X, [Y, X]), [variable_names(['X'=X, 'Y'=Y, 'Z'=X])]), 'f(X,[Y,X])')).
case(prints(write_term(f(a, [b, c]), [spacing(next_argument)]), 'f(a, [b, c])')).
case(prints(write_term(+, [fullstop(true), nl(true)]), '+ .\n')).
case(prints((X = f(X, a), write(X)), 'f(...,a)')).
case(prints((X = [a, b | X], write(X)), '[a,b|...]')).
case(prints((X = X + 1, write(@ X)), '@(... +1)')).
case(prints((X = g(a), write(f(X, X))), 'f(g(a),g(a))')).
case(prints((tab(1 + 1), put_char(é), put_code(0'a), nl, writeln('A')), '  éa\nA\n')).
case((term_to_atom(f(X, Y, X), A), term_to_atom(T, A), T =@= f(X, Y, X))).
case(raises(write_term(a, [quoted(maybe)]), domain_error(write_option, quoted(maybe)))).
case(raises(write_term(a, [colour(red)]), domain_error(write_option, colour(red)))).
case(raises(write_term(a, [quoted(true) | _]), instantiation_error)).
case(raises(write_term(a, foo), type_error(list, foo))).
case(raises(write_term(a, [variable_names([1=_])]), domain_error(write_option, _))).

% The hook portray/1, at the end of this file.
case(prints(print(f('A', [secret(1), b])), 'f(\'A\',[<hidden>,b])')).
case(prints(format("~p and ~w", [secret(1), secret(2)]), '<hidden> and secret(2)')).

% Operators.
case(answers(P-T, current_op(P, T, mod), [400-yfx])).
case((op(200, xf, [kg, lb]), writes(kg(3), '3 kg'), op(0, xf, [kg, lb]), writes(kg(3), 'kg(3)'))).
case((op(200, xf, &), term_to_atom(&(a), 'a &'), \+ current_op(_, xfy, &))).
case(raises(op(1201, xfx, a), domain_error(operator_priority, 1201))).
case(raises(op(1, yfy, a), domain_error(operator_specifier, yfy))).
case(raises(op(1, xfx, [a, 1]), type_error(atom, 1))).
case(raises(op(1, xfx, [a | _]), instantiation_error)).
case(raises(op(1, xfx, f(a)), type_error(list, f(a)))).
case(raises(op(1000, xfy, ','), permission_error(modify, operator, ','))).
case(raises(op(500, xfy, '|'), permission_error(create, operator, '|'))).
case(raises(op(500, xf, +), permission_error(create, operator, +))).
case(raises(current_op(a, _, _), domain_error(operator_priority, a))).
case(raises(current_op(_, _, 1), type_error(atom, 1))).

portray(secret(_)) :- write('<hidden>').

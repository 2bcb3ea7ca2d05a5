% args: --compat swi

:- dynamic(known/2).
known(Key, Value) :- lookup(Key, Value, _Unused).

report(Name, Items) :-
    format("a template that is long enough to fill most of a line: ~w ~w~n", [Name, Items]),
    \+ memberchk(Name, [first_of_the_reserved_names, second_of_the_reserved_names, third|Items]).

main :-
    assertz((known(K, V) :- other(V, K))),
    listing([known/2, report/2]),
    print_term(f([1, 2], "s", 'A b', X, X), []), nl,
    print_term(tree([alpha-1, beta-2], t{key: value, other: [x, y]}, leaf(a)), [right_margin(20)]), nl,
    catch(atom_length(_, _), error(_, context(Where, _)), true),
    catch(_ is 1 / 0, error(_, context(Function, _)), true),
    print(Where-Function), nl.

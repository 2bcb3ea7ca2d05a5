% A fault in the whole atom is reported before one in the part.
main :- forall(member(Whole, [_, f(x), abc]), catch(sub_atom(Whole, _, _, _, 1), error(E, _), ( print(E), nl ))).

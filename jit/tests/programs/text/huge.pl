% Very long and very deep terms and atoms pass through files and text.
% stress: no

main :-
    forall(member(Shape, [nest, left, right, list, variables]), round_trip(Shape)),
    length(Codes, 300000),
    maplist(=(0'é), Codes),
    atom_codes(Long, Codes),
    aggregate_all(count, sub_atom(Long, _, _, _, éé), Pairs),
    aggregate_all(count, ( sub_atom(Long, _, 1, _, Char), Char == é ), Chars),
    writeln(Pairs-Chars).

round_trip(Shape) :-
    grow(200000, Shape, [], Term),
    setup_call_cleanup(open(scratch, write, Out), format(Out, "~q .~n", [Term]), close(Out)),
    setup_call_cleanup(open(scratch, read, In), read(In, Back), close(In)),
    Back =@= Term,
    writeln(Shape).

grow(0, _, Term, Term) :- !.
grow(Count, Shape, Inner, Term) :-
    wrap(Shape, Inner, Outer),
    Next is Count - 1,
    grow(Next, Shape, Outer, Term).

wrap(nest, Term, f(Term)).
wrap(left, Term, Term - 1).
wrap(right, Term, (é, Term)).
wrap(list, Term, ['a. ' | Term]).
wrap(variables, Term, [_ | Term]).

% New atoms

:- dynamic(counter/2).

%! gensym(+Base, -Atom)
%  Atom is Base followed by 1, then by 2 at the next call, and so on.
gensym(Base, Atom) :-
    must_be(atomic, Base),
    ( retract(counter(Base, Last)) -> Number is Last + 1 ; Number = 1 ),
    assertz(counter(Base, Number)),
    atomic_list_concat([Base, Number], Atom).

%! reset_gensym
%! reset_gensym(+Base)
%  Starts again from 1, for every base or for one.
reset_gensym :- retractall(counter(_, _)).
reset_gensym(Base) :- retractall(counter(Base, _)).

% An ordinary Prolog program may give the TLLP operators meanings of its own.

:- op(700, xfx, =>).
:- op(500, yfx, &).
:- op(200, xfy, #).

main :-
    forall(Premises => Conclusion, ( writeq([Conclusion, Premises]), nl )),
    1 & 2,
    Sum = 3 # 4, call(Sum),
    @(home),
    call(@, away),
    Goal = (wet => What), call(Goal), write(What), nl.

rain & cold => snow.
wet => slippery.

A & B :- write(and(A, B)), nl.

A # B :- C is A + B, write(C), nl.

@(Place) :- write(at(Place)), nl.

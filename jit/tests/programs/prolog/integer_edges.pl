% stress: no
% Compiled arithmetic agrees with is/2 on a term, on both sides of each change of representation.

main :-
    findall(X, operand(X), Operands),
    aggregate_all(count, ( member(X, Operands), member(Y, Operands), checked(X, Y) ), Count),
    write(checked(Count)), nl.

operand(X) :-
    member(Bits, [0, 2, 30, 32, 53, 60, 61, 63, 64]),
    member(Sign, [1, -1]),
    between(-1, 1, Offset),
    X is Sign * 2 ^ Bits + Offset.

checked(X, Y) :-
    compiled(X, Y, Expression, Compiled),
    Evaluated is Expression,
    ( Compiled == Evaluated -> true ; print(Expression = Compiled), nl ).

compiled(X, Y, X + Y, Z) :- Z is X + Y.
compiled(X, Y, X - Y, Z) :- Z is X - Y.
compiled(X, Y, X * Y, Z) :- Z is X * Y.
compiled(X, Y, X // Y, Z) :- Y =\= 0, Z is X // Y.
compiled(X, Y, X rem Y, Z) :- Y =\= 0, Z is X rem Y.
compiled(X, Y, X div Y, Z) :- Y =\= 0, Z is X div Y.
compiled(X, Y, X mod Y, Z) :- Y =\= 0, Z is X mod Y.
compiled(X, Y, X / Y, Z) :- Y =\= 0, Z is X / Y.
compiled(X, Y, min(X, Y), Z) :- Z is min(X, Y).
compiled(X, Y, max(X, Y), Z) :- Z is max(X, Y).
compiled(X, Y, X /\ Y, Z) :- Z is X /\ Y.
compiled(X, Y, X \/ Y, Z) :- Z is X \/ Y.
compiled(X, Y, xor(X, Y), Z) :- Z is xor(X, Y).
compiled(X, Y, X << S, Z) :- S is Y rem 71, Z is X << S.
compiled(X, Y, X >> S, Z) :- S is Y rem 71, Z is X >> S.
compiled(X, X, -(X), Z) :- Z is -(X).
compiled(X, X, \(X), Z) :- Z is \(X).
compiled(X, X, abs(X), Z) :- Z is abs(X).
compiled(X, Y, sign(X - Y), Z) :- ( X < Y -> Z = -1 ; X =:= Y -> Z = 0 ; Z = 1 ).
compiled(X, Y, X, Z) :- Y =\= 0, Z is X div Y * Y + X mod Y.
compiled(X, Y, X, Z) :- Y =\= 0, Z is X // Y * Y + X rem Y.

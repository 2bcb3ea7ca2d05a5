% catch/3 and throw/1: balls from ten calls deep, errors from a built-in, and quiet calls.

work(Sum) :-
    attempts(20000, 0, Sum).

attempts(0, Sum, Sum) :- !.
attempts(N, Sum0, Sum) :-
    Kind is N mod 4,
    catch(catch(descend(10, Kind, Value), error(evaluation_error(_), _), Value = 1),
          found(Value, _), true),
    Sum1 is Sum0 + Value,
    M is N - 1,
    attempts(M, Sum1, Sum).

descend(0, Kind, Value) :- !, bottom(Kind, Value).
descend(Depth, Kind, Value) :- Next is Depth - 1, descend(Next, Kind, Below), Value is Below + 1.

bottom(Kind, Value) :-
    (   Kind =:= 3 -> throw(found(7, [some, context])) ; Value is 100 // Kind ).

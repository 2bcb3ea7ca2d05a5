% Finds each fact(Number, Key) by its key. The runner writes the facts.

look_up(Count) :- look_up(Count, 0).

look_up(0, Check) :- !, write(Check), nl.
look_up(Count, Check0) :-
    Key is Count - 1,
    fact(Number, Key),
    Check is (Check0 * 31 + Number) mod 1000003,
    look_up(Key, Check).

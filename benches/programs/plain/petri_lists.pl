% The workshop's timed Petri net. The marking is a term of counters, and the work in progress is a
% list of Tick-Transition, for the tick at which each transition ends.

workshop(Orders, Ticks) :-
    Boards is 2*Orders,
    fire(marking(Boards, 0, 0, Orders, 1, 2, 1), [], 0, Ticks).

fire(marking(Boards, Blanks, Panels, Orders, Saws, Booths, Packers), Busy, Now, End) :-
    (   Saws > 0, Boards > 0
    ->  Boards1 is Boards - 1, Saws1 is Saws - 1, Due is Now + 2,
        fire(marking(Boards1, Blanks, Panels, Orders, Saws1, Booths, Packers), [Due-saw|Busy], Now, End)
    ;   Booths > 0, Blanks > 0
    ->  Blanks1 is Blanks - 1, Booths1 is Booths - 1, Due is Now + 5,
        fire(marking(Boards, Blanks1, Panels, Orders, Saws, Booths1, Packers), [Due-paint|Busy], Now, End)
    ;   Packers > 0, Panels > 1
    ->  Panels1 is Panels - 2, Due is Now + 1,
        fire(marking(Boards, Blanks, Panels1, Orders, Saws, Booths, 0), [Due-pack|Busy], Now, End)
    ;   Orders =:= 0
    ->  End = Now
    ;   Next is Now + 1,
        finish(Busy, Next, marking(Boards, Blanks, Panels, Orders, Saws, Booths, Packers), Marking, Still),
        fire(Marking, Still, Next, End)
    ).

finish([], _, Marking, Marking, []).
finish([Due-Transition|Busy], Now, Marking0, Marking, Still) :-
    (   Due =:= Now
    ->  yield(Transition, Marking0, Marking1),
        finish(Busy, Now, Marking1, Marking, Still)
    ;   Still = [Due-Transition|Others],
        finish(Busy, Now, Marking0, Marking, Others)
    ).

yield(saw, marking(A, B0, C, D, _, F, G), marking(A, B, C, D, 1, F, G)) :- B is B0 + 1.
yield(paint, marking(A, B, C0, D, E, F0, G), marking(A, B, C, D, E, F, G)) :- C is C0 + 1, F is F0 + 1.
yield(pack, marking(A, B, C, D0, E, F, _), marking(A, B, C, D, E, F, 1)) :- D is D0 - 1.

% A naive prover for Forum programs, given as rule(Heads, Body). It works on the
% formulas as written, by the rules of the two-sided sequent calculus, and
% splits contexts in every way. Variables range over the constants u and v, so
% sequents are ground, and each is decided just once.

:- dynamic decided/3.

prove(Left0, Right0) :-
    msort(Left0, Left),
    msort(Right0, Right),
    term_hash(Left-Right, Hash),
    (   decided(Hash, Left-Right, Verdict)
    ->  true
    ;   ( step(Left, Right) -> Verdict = proved ; Verdict = refuted ),
        assertz(decided(Hash, Left-Right, Verdict))
    ),
    Verdict == proved.

constant(u).
constant(v).

step(Left, Right) :-
    (   invert(Left, Right, Left1, Right1)
    ->  prove(Left1, Right1)
    ;   choose(Left, Right)
    ).

% The rules that lose no proof when applied first.
invert(Left, Right0, Left, Right) :- select(bot, Right0, Right).
invert(Left, Right0, Left, [A, B|Right]) :- select('|'(A, B), Right0, Right).
invert(Left, Right0, [A|Left], [B|Right]) :- select((A -<> B), Right0, Right).
invert(Left0, Right, Left, Right) :- select(true, Left0, Left).
invert(Left0, Right, [A, B|Left], Right) :- select((A, B), Left0, Left).

choose([A], [A]).
choose([], [true]).
choose([bot], []).
choose(Left, Right0) :-
    select((A, B), Right0, Right),
    both(Left, Right, []-[A], []-[B]).
choose(Left0, Right) :-
    select('|'(A, B), Left0, Left),
    both(Left, Right, [A]-[], [B]-[]).
choose(Left0, Right) :-
    select((A -<> B), Left0, Left),
    both(Left, Right, []-[A], [B]-[]).
choose(Left, Right0) :-
    rule(Heads, Body),
    foldl(select, Heads, Right0, Right),
    term_variables(Body, Variables),
    maplist(constant, Variables),
    prove(Left, [Body|Right]).

both(Left, Right, NewLeft1-NewRight1, NewLeft2-NewRight2) :-
    split(Left, NewLeft1, NewLeft2, Left1, Left2),
    split(Right, NewRight1, NewRight2, Right1, Right2),
    prove(Left1, Right1),
    prove(Left2, Right2).

split([], Tail1, Tail2, Tail1, Tail2).
split([A|As], Tail1, Tail2, [A|Part1], Part2) :- split(As, Tail1, Tail2, Part1, Part2).
split([A|As], Tail1, Tail2, Part1, [A|Part2]) :- split(As, Tail1, Tail2, Part1, Part2).

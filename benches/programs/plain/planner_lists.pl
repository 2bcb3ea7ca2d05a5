% The blocks world, with one list of the clear blocks and one of what each block stands on.

invert(N, Plan) :-
    findall(Block-Below, ( between(2, N, Block), Below is Block - 1 ), Upper),
    findall(Below-Block, member(Block-Below, Upper), Goals),
    between(0, 1000, Length),
    plan(Length, [N], [1-floor|Upper], [N-floor|Goals], Plan),
    !.

plan(0, _, Ons, Goals, []) :- !, hold(Goals, Ons).
plan(Length, Clear0, Ons0, Goals, [move(Block, To)|Plan]) :-
    Shorter is Length - 1,
    take(Clear0, Block, Clear1),
    lift(Ons0, Block, From, Ons),
    (   From \== floor, To = floor, Clear2 = Clear1
    ;   take(Clear1, To, Clear2)
    ),
    (   From == floor -> Clear = [Block|Clear2] ; Clear = [From, Block|Clear2] ),
    plan(Shorter, Clear, [Block-To|Ons], Goals, Plan).

take([X|Xs], X, Xs).
take([Y|Ys], X, [Y|Rest]) :- take(Ys, X, Rest).

lift([Block-From|Ons], Block, From, Ons) :- !.
lift([On|Ons], Block, From, [On|Rest]) :- lift(Ons, Block, From, Rest).

hold([], _).
hold([Goal|Goals], Ons) :- memberchk(Goal, Ons), hold(Goals, Ons).

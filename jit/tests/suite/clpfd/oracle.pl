% Compares the solver with enumeration, on each model(Seed, Variables, Values, Goals, Options).

main :-
    aggregate_all(count, ( model(Seed, Xs, Values, Goals, Options), check(Seed, Xs, Values, Goals, Options) ), Count),
    format("~d agree~n", [Count]).

check(Seed, Xs, Values, Goals, Options) :-
    findall(Xs, ( maplist(member, Xs, Values), maplist(holds, Goals) ), Found),
    sort(Found, Expected),
    forall(way(Way),
           (   Search = findall(Ys, solve(Way, Seed, Xs, Values, Goals, Options, Ys), Actual),
               catch(call_with_time_limit(30, Search), Error, Actual = Error),
               (   agrees(Way, Actual, Expected)
               ->  true
               ;   format("seed ~d, ~w: ~q~nexpected ~q~ngot ~q~n", [Seed, Way, Goals, Expected, Actual]),
                   fail
               )
           )).

way(Way) :- member(Way, [label, options, unify, compiled, copy, residual]).

agrees(Way, Actual, Expected) :-
    ( memberchk(Way, [label, copy]) -> Actual == Expected ; is_list(Actual), msort(Actual, Expected) ).

solve(label, _, Xs, _, Goals, _, Xs) :- maplist(call, Goals), label(Xs).
solve(options, _, Xs, _, Goals, Options, Xs) :- maplist(call, Goals), labeling(Options, Xs).
solve(unify, _, Xs, Values, Goals, _, Xs) :-
    exclude(is_domain, Goals, Others),
    maplist(call, Others),
    maplist(member, Xs, Values),
    maplist(call, Goals).
solve(compiled, Seed, Xs, Values, _, _, Xs) :-
    Xs = [X|_], Values = [Own|_],
    member(X, Own),
    compiled(Seed, Xs),
    label(Xs).
solve(copy, _, Xs, _, Goals, _, Ys) :- findall(Xs, maplist(call, Goals), [Ys]), label(Ys).
solve(residual, _, Xs, _, Goals, _, Ys) :-
    maplist(call, Goals),
    copy_term(Xs, Ys, Residual),
    maplist(call, Residual),
    label(Ys).

is_domain(_ in _).

% What each constraint means for integers.

holds(X) :- integer(X), !, X =:= 1.
holds(X = Y) :- !, X == Y.
holds(dif(X, Y)) :- !, X \== Y.
holds(X in Domain) :- !, within(X, Domain).
holds(#\ P) :- !, \+ holds(P).
holds(P #/\ Q) :- !, holds(P), holds(Q).
holds(P #\/ Q) :- !, ( holds(P) -> true ; holds(Q) ).
holds(P #==> Q) :- !, ( holds(P) -> holds(Q) ; true ).
holds(P #<== Q) :- !, holds(Q #==> P).
holds(P #<==> Q) :- !, ( holds(P) -> holds(Q) ; \+ holds(Q) ).
holds(P #\ Q) :- !, \+ holds(P #<==> Q).
holds(all_different(Xs)) :- !, sort(Xs, Set), same_length(Xs, Set).
holds(all_distinct(Xs)) :- !, holds(all_different(Xs)).
holds(sum(Xs, Op, E)) :- !, sum_list(Xs, Sum), compares(Op, Sum, E).
holds(scalar_product(Cs, Xs, Op, E)) :- !, maplist(times, Cs, Xs, Ys), holds(sum(Ys, Op, E)).
holds(element(I, Xs, X)) :- !, once(( nth1(J, Xs, X), J =:= I )).
holds(tuples_in(Tuples, Rows)) :- !, subtract(Tuples, Rows, []).
holds(global_cardinality(Xs, Pairs)) :-
    !,
    forall(member(X, Xs), memberchk(X-_, Pairs)),
    forall(member(Key-Count, Pairs), aggregate_all(count, member(Key, Xs), Count)).
holds(global_cardinality(Xs, Pairs, [cost(Cost, Matrix)])) :-
    !,
    holds(global_cardinality(Xs, Pairs)),
    aggregate_all(sum(C), ( nth1(I, Xs, X), nth1(J, Pairs, X-_), nth1(I, Matrix, Row), nth1(J, Row, C) ), Cost).
holds(circuit(Xs)) :- !, foldl(follow(Xs), Xs, Path, 1, 1), holds(all_different(Path)).
holds(cumulative(Tasks, [limit(Limit)])) :-
    !,
    maplist(ends, Tasks),
    forall(member(task(T, _, _, _, _), Tasks),
           ( aggregate_all(sum(Use), ( member(task(S, _, E, Use, _), Tasks), S =< T, T < E ), Sum), Sum =< Limit )).
holds(serialized(Starts, Durations)) :- !, maplist(flat_box, Starts, Durations, Boxes), holds(disjoint2(Boxes)).
holds(disjoint2(Boxes)) :-
    !,
    \+ ( append(_, [r(X, W, Y, H)|Rest], Boxes), member(r(U, V, S, T), Rest),
         X < U + V, U < X + W, Y < S + T, S < Y + H ).
holds(lex_chain(Lists)) :- !, msort(Lists, Lists).
holds(chain(Xs, Op)) :- !, forall(append(_, [X, Y|_], Xs), compares(Op, X, Y)).
holds(signed(X, Y, Sign)) :- !, Sign =:= sign(X - Y).
holds(automaton(Xs, Nodes, Arcs)) :- !, holds(automaton(_, _, Xs, Nodes, Arcs, [_], [0], _)).
holds(automaton(_, Item, Xs, Nodes, Arcs, [Counter], [Initial], Finals)) :-
    !,
    once(( member(source(First), Nodes), member(sink(Last), Nodes),
           foldl(take_arc(Item-Counter-Arcs), Xs, First-Initial, Last-Final), Finals = [Final] )).
holds(Comparison) :- Comparison =.. [Op, X, Y], compares(Op, X, Y).

ends(task(Start, Duration, End, Use, _)) :- Duration > 0, Use >= 0, End is Start + Duration.
times(X, Y, Z) :- Z is X * Y.
follow(Xs, _, Next, Node, Next) :- once(( nth1(I, Xs, Next), I =:= Node )).
flat_box(Start, Duration, r(Start, Duration, 0, 1)).

take_arc(Rule, X, From-Old, To-New) :-
    copy_term(Rule, X-Old-Arcs),
    ( member(arc(From, X, To), Arcs), New = Old ; member(arc(From, X, To, [E]), Arcs), New is E ).

signed(X, Y, Sign) :-
    zcompare(Order, X, Y),
    when(( nonvar(Order) ; nonvar(Sign) ), memberchk(Order-Sign, [(<) - -1, (=)-0, (>)-1])).

within(X, A \/ B) :- !, ( within(X, A) -> true ; within(X, B) ).
within(X, Low..High) :- !, ( Low == inf -> true ; Low =< X ), ( High == sup -> true ; X =< High ).
within(X, X).

compares(Op, E, F) :-
    memberchk(Op-Test, [(#=)-(=:=), (#\=)-(=\=), (#<)-(<), (#>)-(>), (#=<)-(=<), (#>=)-(>=)]),
    value(E, X),
    value(F, Y),
    call(Test, X, Y).

value(X, X) :- integer(X), !.
value(E, Value) :-
    E =.. [Name|Operands],
    maplist(value, Operands, Values),
    F =.. [Name|Values],
    \+ undefined_at(F),
    (   F = X ^ Y, Y < 0 -> Value is X ^ -Y
    ;   F = X << Y, Y < 0 -> Value is X >> -Y
    ;   F = X >> Y, Y < 0 -> Value is X << -Y
    ;   Value is F
    ).

undefined_at(F) :- F =.. [Name, _, 0], memberchk(Name, [//, div, mod, rem, rdiv]).
undefined_at(rdiv(X, Y)) :- Y =\= 0, X mod Y =\= 0.
undefined_at(X ^ Y) :- Y < 0, abs(X) =\= 1.
undefined_at(msb(X)) :- X < 1.
undefined_at(lsb(X)) :- X < 1.
undefined_at(popcount(X)) :- X < 0.

% all_distinct/1 leaves each variable exactly the values that it has in some solution.
distinct :-
    aggregate_all(count, ( distinct(Seed, Values), ( exact(Values) -> true ; print(Seed), nl, fail ) ), Count),
    format("~d agree~n", [Count]).

exact(Values) :-
    findall(Xs, ( maplist(member, Xs, Values), holds(all_different(Xs)) ), Solutions),
    same_length(Values, Ys),
    (   all_distinct(Ys), maplist(among, Ys, Values)
    ->  transpose(Solutions, Columns),
        maplist(has_just, Ys, Columns)
    ;   Solutions == []
    ).

among(X, Values) :- list_to_fdset(Values, Set), X in_set Set.
has_just(X, Values) :- fd_set(X, Set), list_to_fdset(Values, Set).

% Narrowing X, or Y = X + Offset, leaves both with exactly the values that pass every goal.
narrowing :-
    aggregate_all(count,
                  (   narrowing(Seed, Low, High, Offset, X-Y, Goals),
                      ( narrows(Low, High, Offset, X-Y, Goals) -> true ; print(Seed), nl, fail )
                  ),
                  Count),
    format("~d agree~n", [Count]).

narrows(Low, High, Offset, X-Y, Goals) :-
    findall([X, Y], ( between(Low, High, X), Y is X + Offset, maplist(passes, Goals) ), Solutions),
    (   X in Low..High, Y #= X + Offset, maplist(call, Goals)
    ->  transpose(Solutions, Columns),
        maplist(has_just, [X, Y], Columns),
        length(Solutions, Size),
        fd_size(X, Size)
    ;   Solutions == []
    ).

passes(X #\= Y) :- X =\= Y.
passes(X #> Y) :- X > Y.
passes(X #< Y) :- X < Y.
passes(#\ X in Low..High) :- \+ between(Low, High, X).

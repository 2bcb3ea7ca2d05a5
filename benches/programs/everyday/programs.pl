% A dozen small programs of the kinds that people publish: puzzle solutions, exercises, interpreters.
% go(Name) runs one clause of w/2 and prints its checksum, here and in SWI-Prolog.

go(W) :- w(W, R), !, write(R), nl.

w(word_counts, R) :- text(120000, Text), atomic_list_concat(Words, ' ', Text), empty_assoc(None),
    foldl(count_word, Words, None, Counts), assoc_to_list(Counts, Pairs), transpose_pairs(Pairs, ByCount),
    last(ByCount, R).
w(json, R) :- document(14, Tree), phrase(json(Tree), Codes),
    aggregate_all(count, (between(1, 8, _), phrase(value(Back), Codes), Back == Tree), R).
w(dijkstra, R) :- singleton_heap(Heap, 0, 1-1), empty_assoc(Seen), cheapest(Heap, Seen, 220-220, R).
w(tape, R) :- atom_chars('++++++++[>++++++++[>++++++++[>++++++++[>++++++++[>++++++++[>+<-]<-]<-]<-]<-]<-]>>>>>>', Cs),
    phrase(commands(Program), Cs), findall(V, (between(1, 3, _), execute(Program, t([], 0, []), t(_, V, _))), R).
w(counter, R) :- retractall(count(_)), assertz(count(0)),
    forall(between(1, 1000000, _), (retract(count(N)), M is N + 1, assertz(count(M)))), count(R).
w(rules_once, R) :- retractall(rule(_, _, _)),
    aggregate_all(sum(Y), (between(1, 150000, I), assertz((rule(I, X, Z) :- X > 0, Z is X * I)), rule(I, 3, Y)), R).
w(rules_hot, R) :- retractall(fib(_, _)), assertz((fib(N, N) :- N < 2, !)),
    assertz((fib(N, F) :- A is N - 1, B is N - 2, fib(A, G), fib(B, H), F is G + H)), fib(31, R).
w(lambdas, R) :- numlist(1, 1000, Ns), Steps = [[X, Y]>>(Y is X + 1), [X, Y]>>(Y is X * X mod 1009)],
    aggregate_all(sum(S), (between(1, 250, _), member(F, Steps), maplist(F, Ns, Ms), sum_list(Ms, S)), R).
w(queries, R) :- aggregate_all(count, (between(1, 60000, I), Limit is I mod 30, query(Limit, Goal), Goal), R).
w(cipher, R) :- text(30000, Text), aggregate_all(count,
    (between(1, 12, Key), rotate(Key, Text, Secret), Back is 26 - Key, rotate(Back, Secret, Text)), R).
w(report, R) :- aggregate_all(sum(L), (between(1, 120000, I), Price is I / 8.0,
    format(atom(Line), "~w~t~12|~t~2f~12+ ~s~n", [item(I), Price, "each"]), atom_length(Line, L)), R).
w(types, R) :- church(60, Term), aggregate_all(count, (between(1, 6000, _), typed([twice-poly((A->A)->A->A)], Term, _)), R).

next(S0, S) :- S is (S0 * 1103515245 + 12345) mod 2147483648.

text(Count, Text) :- words(Count, 7, Words), atomic_list_concat(Words, ' ', Text).
words(0, _, []) :- !.
words(N, S0, [Word|Words]) :-
    next(S0, S), findall(C, (member(K, [8, 13, 18]), C is 0'a + (S >> K) mod 17), Cs), atom_codes(Word, Cs),
    M is N - 1, words(M, S, Words).
count_word(Word, Old, New) :-
    ( get_assoc(Word, Old, N) -> M is N + 1 ; M = 1 ), put_assoc(Word, Old, M, New).

document(0, [12, name, -7]) :- !.
document(N, object([left-T, right-T])) :- M is N - 1, document(M, T).
json(object(Pairs)) --> !, `{`, members(Pairs), `}`.
json([V|Vs]) --> !, `[`, json(V), more(Vs), `]`.
json(N) --> { integer(N) }, !, { number_codes(N, Cs) }, codes(Cs).
json(A) --> { atom_codes(A, Cs) }, `"`, codes(Cs), `"`.
more([]) --> [].
more([V|Vs]) --> `, `, json(V), more(Vs).
members([K-V|Ps]) --> json(K), `: `, json(V), ( { Ps == [] } -> [] ; `, `, members(Ps) ).
codes([]) --> [].
codes([C|Cs]) --> [C], codes(Cs).
value(object(Pairs)) --> `{`, !, list_of(pair, Pairs), `}`.
value(List) --> `[`, !, list_of(value, List), `]`.
value(Atom) --> `"`, !, while(csym, Cs), `"`, { atom_codes(Atom, Cs) }.
value(N) --> ( `-` -> { Cs = [0'-|Ds] } ; { Cs = Ds } ), while(digit, Ds), { number_codes(N, Cs) }.
pair(K-V) --> value(K), `:`, while(space, _), value(V).
list_of(Item, [X|Xs]) --> call(Item, X), ( `,` -> while(space, _), list_of(Item, Xs) ; { Xs = [] } ).
while(Type, [C|Cs]) --> [C], { code_type(C, Type) }, !, while(Type, Cs).
while(_, []) --> [].

cheapest(Heap0, Seen0, Goal, Cost) :-
    get_from_heap(Heap0, Here, Place, Heap1),
    (   Place == Goal -> Cost = Here
    ;   get_assoc(Place, Seen0, _) -> cheapest(Heap1, Seen0, Goal, Cost)
    ;   put_assoc(Place, Seen0, Here, Seen),
        findall(There-Next, (step(Place, Next, Risk), There is Here + Risk), Moves),
        foldl(add_move, Moves, Heap1, Heap), cheapest(Heap, Seen, Goal, Cost)
    ).
add_move(Cost-Place, Old, New) :- add_to_heap(Old, Cost, Place, New).
step(X-Y, A-B, Risk) :-
    member(DX/DY, [1/0, 0/1, -1/0, 0/(-1)]), A is X + DX, B is Y + DY,
    between(1, 220, A), between(1, 220, B), Risk is (A * A + 3 * B * A + B) mod 9 + 1.

commands([loop(Body)|Cs]) --> ['['], !, commands(Body), [']'], commands(Cs).
commands([C|Cs]) --> [C], { memberchk(C, [+, -, <, >]) }, !, commands(Cs).
commands([]) --> [].
execute(Program, T0, T) :- foldl(command, Program, T0, T).
command(+, t(L, V, R), t(L, W, R)) :- succ(V, W).
command(-, t(L, V, R), t(L, W, R)) :- succ(W, V).
command(<, t([W|L], V, R), t(L, W, [V|R])).
command(>, t(L, V, R0), t([V|L], W, R)) :- ( R0 = [W|R] -> true ; W = 0, R = [] ).
command(loop(Body), T0, T) :- ( T0 = t(_, 0, _) -> T = T0 ; execute(Body, T0, T1), command(loop(Body), T1, T) ).

:- dynamic count/1, rule/3, fib/2.

query(Limit, (member(X, [3, 9, 14, 20, 27]), X > Limit, ( X mod 2 =:= 0 -> Y is X // 2 ; Y = X ), \+ Y = 9)).

rotate(Key, Text, Secret) :- atom_chars(Text, Cs), maplist(shift_char(Key), Cs, Ds), atom_chars(Secret, Ds).
shift_char(Key, C, D) :-
    (   char_type(C, lower) -> char_code(C, N), M is 0'a + (N - 0'a + Key) mod 26, char_code(D, M) ; D = C ).

church(0, fn(x, x)) :- !.
church(N, ap(twice, T)) :- M is N - 1, church(M, T).
typed(Env, X, T) :- atom(X), !, memberchk(X-S, Env), ( nonvar(S), S = poly(P) -> copy_term(P, T) ; T = S ).
typed(Env, fn(X, Body), (A->B)) :- typed([X-A|Env], Body, B).
typed(Env, ap(F, X), B) :- typed(Env, F, T), typed(Env, X, A), unify_with_occurs_check(T, (A->B)).

% args: --compat swi
% Strings in clauses, the database, tables and the collector's care, and SWI-Prolog's arithmetic.

:- dynamic stored/2.
:- table spelled/2.

colour("red", 1).
colour("green", 2).
colour(green, 3).

spelled(0, "").
spelled(N, Text) :- N > 0, M is N - 1, spelled(M, Shorter), string_concat(Shorter, "é", Text).

greeting --> "hello ", [_].

kind(X, string) :- string(X), !.
kind(X, atom) :- atom(X), !.
kind(X, atomic) :- atomic(X), !.
kind(_, other).

half(N, Half) :- Half is N / 2.

halves(0, Sum, Sum) :- !.
halves(N, Sum0, Sum) :- Sum1 is Sum0 + (2 * N) / 2, M is N - 1, halves(M, Sum1, Sum).

show(Goal) :- ( catch(Goal, error(Error, _), true) -> ( var(Error) -> print(Goal) ; print(Error) ) ; print(no) ), nl.

main :-
    show(colour("green", _)),
    show(maplist(kind, ["a", a, [], '[]', [a]], _)),
    forall(between(1, 500, N), ( number_string(N, Key), assertz(stored(Key, N)) )),
    show(stored("377", _)),
    show(spelled(9, _)),
    findall(S, ( between(1, 2000, N), format(string(S), "item ~d", [N]) ), Items),
    msort(Items, [First|_]), last(Items, Last), print(First-Last), nl,
    nb_setval(kept, f("kept across", 1.5)),
    catch(throw("a ball"), Ball, true), nb_getval(kept, Kept), print(Ball/Kept), nl,
    freeze(Late, ( print(Late), nl )), string_upper("late", Late),
    show(phrase(greeting, `hello x`)),
    show(split_string("a=1, b=2", ",", " ", _)),
    show(sub_string("naïve text", 2, 5, _, _)),
    show(atom_length("four", _)),
    findall(Place, string_code(Place, "abcb", 0'b), Places), print(Places), nl,
    show(current_prolog_flag(gc, _)),
    show(maplist(blob, [a, []], _)), show(blob("a", _)), show(style_check(-singleton)),
    show(_ is 4 / 42857142857142857142),
    findall(Code, between(0x391, 0x520, Code), Codes), string_codes(Wide, [0'a|Codes]),
    forall(nth1(Index, [0'a|Codes], Code), string_code(Index, Wide, Code)),
    forall(member(At, [0, 63, 64, 65, 128, 399]),
           ( sub_string(Wide, At, 2, _, Part), sub_string(Wide, Found, _, _, Part), print(Found), nl )),
    show(maplist(half, [6, 7, -8, 0, 5.0, 1152921504606846976], _)),
    show(halves(20000, 0, _)),
    Expression = 2 ** 3 + 9 / 3, show(_ is Expression),
    show(_ is round(-2.5) + "a"),
    show(_ is 1 / 0),
    findall(I-A, arg(I, f(a, b), A), Arguments), print(Arguments), nl,
    show([a] =.. _),
    show(msort([b, "c", [], 1, 1.0, f(x), [a]], _)),
    show(compound_name_arguments(_, f, [])),
    catch(format("written before ~w ~w", [it]), error(format(_), _), nl),
    portray_clause((p(P) :- \+ (a, P), findall(Q, (member(Q, P), Q > 1), _), once((a ; b)))),
    write("two
lines"), nl.

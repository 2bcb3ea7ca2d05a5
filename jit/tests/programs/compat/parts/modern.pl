:- expects_dialect(swi).
:- dynamic noted/1.
:- table halved/2.

halved(X, Y) :- Y is X / 2.

sign(X, Sign), X < 0 => Sign = minus.
sign(_, Sign) => Sign = plus.

modern :-
    halved(4, A), Expression = 6 / 2, B is Expression, Goal = (C is 2 ** 3), call(Goal),
    maplist(atom_string, [a], Strings), string_concat(a, b, Joined), sign(-1, Sign),
    format(string(Text), "~w", [_{k: 1}.k]), findall(N, arg(N, f(a, b), _), Places),
    ( atom([]) -> Nil = atom ; Nil = other ),
    print([A, B, C, Strings, Joined, Sign, Text, Places, Nil]), nl,
    assertz(noted("from a guest")), current_predicate(noted/1).

% Two files in SWI-Prolog's mode, inside a program in the usual one.

:- ensure_loaded(parts/modern).
:- use_module(parts/modern_module).

main :-
    modern, in_module,
    X is 4 / 2, atom_string(a, S), print([X, "a", S, (a -<> b)]), nl,
    noted(Note), print(Note), nl.

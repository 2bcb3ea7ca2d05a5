:- module(modern_module, [in_module/0]).
:- expects_dialect(swi).

in_module :- split_string("a b", " ", "", Parts), X is 9 / 3, print(Parts-X), nl.

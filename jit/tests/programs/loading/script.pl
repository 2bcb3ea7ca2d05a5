% args: -- one two
:- use_module(library(main)).
:- initialization(main, main).

:- prolog_load_context(module, Module), prolog_load_context(source, File), atom_concat(_, 'script.pl', File), print(Module), nl.

spin(N) :- M is N + 1, spin(M).

main(Arguments) :-
    print(Arguments), nl,
    catch(call_with_time_limit(0.02, spin(0)), Ball, true), print(Ball), nl,
    call_with_time_limit(600, member(First, Arguments)), print(First), nl,
    \+ call_with_time_limit(600, fail).

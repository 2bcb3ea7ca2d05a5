% The end of the program

:- meta_predicate at_halt(0).
:- dynamic(hook/1).

%! at_halt(:Goal)
%  Goal runs when the process ends, by `halt/1` or by itself. Goals from directives run in their order,
%  after those that the program has added while running, newest first.
at_halt(Goal) :-
    must_be(callable, Goal),
    ( prolog_load_context(source, _) -> assertz(hook(Goal)) ; asserta(hook(Goal)) ).

%! $run_halt_hooks
'$run_halt_hooks' :-
    forall(retract(hook(Goal)), ignore(catch(Goal, Ball, print_message(warning, Ball)))).

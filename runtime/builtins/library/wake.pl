% Goals that run in the middle of others

%! $wake(+Due)
%  Runs what the engine has found to be due: `Attributes-Value` for each attributed variable that has
%  been bound, and `cleanups(Handlers, Mark)`, for which it has paused the alarms.
'$wake'([]).
'$wake'([Item|Due]) :-
    run(Item),
    '$wake'(Due).

run(Attributes-Value) :- run_hooks(Attributes, Value).
run(cleanups(Handlers, Mark)) :- '$run_cleanups'(Handlers), '$reset_alarms'(Mark).

run_hooks([], _).
run_hooks(att(Module, Attribute, Rest), Value) :-
    call(Module:attr_unify_hook, Attribute, Value),
    run_hooks(Rest, Value).

%! $wake_and_resume(+Due, +Call)
%  Runs what is due, and then the call that it came ahead of.
'$wake_and_resume'(Due, Call) :-
    '$wake'(Due),
    '$resume'(Call).

%! $resume_without_direct(+Mask, +Call)
%  Makes a call that was too deep for direct code, without that code.
'$resume_without_direct'(Mask, Call) :-
    '$mask_direct'(Mask, Old),
    '$resume'(Call),
    '$unmask_direct'(Old).

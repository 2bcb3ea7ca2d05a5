% Resources

:- meta_predicate((forall(:), exists(:), current_resource(:, ?))).

%! forall(:Binder)
%  `forall X \ Goal` proves Goal with a new constant for X, which no variable from outside may take.
forall(Binder) :-
    opened(Binder, forall/1, Free, Constant, Goal),
    '$outer_variables'(Free, Outer),
    '$new_constant'(Constant),
    call(Goal),
    '$end_forall'(Constant, Outer).

%! exists(:Binder)
%  `exists X \ Goal` proves Goal with a new variable for X.
exists(Binder) :-
    opened(Binder, exists/1, _, _, Goal),
    call(Goal).

% Goal is the goal of Binder, with Own for its variable. Free are its other variables.
opened(Binder, Caller, Free, Own, Module:Goal) :-
    strip_module(Binder, Module, Plain),
    (   nonvar(Plain), Plain = (Variable \ Body)
    ->  ( var(Variable) -> true ; throw(error(uninstantiation_error(Variable), context(Caller, _))) )
    ;   '$expected'(binder, Plain, Caller)
    ),
    term_variables(Variable-Body, [_|Free]),
    copy_term_nat(Free-Variable-Body, Free-Own-Goal).

%! current_resource(:Head, ?Tick)
%  Head is that of a resource that is in scope and unconsumed, and Tick the first at which it is
%  usable. The newest comes first, and none is consumed.
current_resource(Qualified, Tick) :-
    strip_module(Qualified, Module, Head),
    '$current_resources'(Module, Head, Found),
    member(Head-Tick, Found).

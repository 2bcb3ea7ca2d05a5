% Inspecting the program

:- meta_predicate(current_predicate(:)).
:- meta_predicate(current_predicate(?, :)).
:- meta_predicate(predicate_property(:, ?)).

%! current_predicate(:Indicator)
%  Indicator is `Name/Arity` of a predicate that the program defines by clauses or declares dynamic.
current_predicate(Qualified) :-
    qualified(Qualified, Outer, Indicator),
    (   Indicator = Named/Arity,
        qualified(Outer:Named, Module, Name),
        ( var(Name) ; atom(Name) ),
        ( var(Arity) ; integer(Arity), Arity >= 0 )
    ->  '$predicates'(Module, Name, Arity, Found),
        one_of(Found, Module:Name/Arity)
    ;   throw(error(type_error(predicate_indicator, Indicator), context(current_predicate/1, _)))
    ).

%! current_predicate(?Name, :Head)
%  Head, with the name Name, is the most general goal of one of the program's predicates.
current_predicate(Name, Qualified) :-
    qualified(Qualified, Module, Head),
    (   nonvar(Head)
    ->  functor(Head, Name, Arity)
    ;   true
    ),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity).

%! predicate_property(:Head, ?Property)
%  Property is one of `defined`, `visible`, `dynamic`, `static`, `built_in`, `foreign`, `multifile`,
%  `discontiguous`, `resource`, `tabled`, `number_of_clauses(N)`, `imported_from(Module)`, `file(File)`
%  and `meta_predicate(Head)`.
predicate_property(Qualified, Property) :-
    qualified(Qualified, Module, Head),
    (   nonvar(Head),
        nonvar(Module)
    ->  true
    ;   current_predicate(_, Module:Head)
    ),
    '$properties'(Module, Head, Properties),
    (   nonvar(Property)
    ->  once(one_of(Properties, Property))
    ;   one_of(Properties, Property)
    ).

% As strip_module/3, but the innermost module may be unbound.
qualified(Qualified, Module, Term) :-
    strip_module(Qualified, Known, Plain),
    (   nonvar(Plain),
        Plain = Unknown:Inner,
        var(Unknown)
    ->  Module = Unknown,
        Term = Inner
    ;   Module = Known,
        Term = Plain
    ).

one_of([First|Rest], Item) :- one_of(Rest, First, Item).

one_of(_, Item, Item).
one_of([Next|Rest], _, Item) :- one_of(Rest, Next, Item).

% Unification with attributed variables

%! \=(@X, @Y)
%  X and Y do not unify.
X \= Y :- \+ X = Y.

%! copy_term(@Term, -Copy, -Goals)
%  Copy is Term with new variables that have no attributes, and Goals would put those back. A module
%  describes its attribute by the grammar rule `attribute_goals(Variable)`. Before that, its
%  `project_attributes(TermVariables, AttributedVariables)`, if it has one, may simplify them.
copy_term(Term, Copy, Goals) :-
    findall(Plain, plain_copy(Term, Plain), [Copy-Goals]).

plain_copy(Term, Plain) :-
    project(Term),
    term_attvars(Term, Variables),
    foldl(variable_goals, Variables, Goals, []),
    !,
    copy_term_nat(Term-Goals, Plain).

project(Term) :-
    term_variables(Term, Visible),
    term_attvars(Term, Attributed),
    findall(Module, attribute_module(Attributed, Module), Found),
    sort(Found, Modules),
    maplist(project(Visible, Attributed), Modules).

project(Visible, Attributed, Module) :-
    (   predicate_property(Module:project_attributes(_, _), defined),
        call(Module:project_attributes, Visible, Attributed)
    ->  true
    ;   true
    ).

attribute_module(Variables, Module) :-
    member(Variable, Variables),
    get_attrs(Variable, Attributes),
    chain_module(Attributes, Module).

chain_module(att(First, _, Rest), Module) :- ( Module = First ; chain_module(Rest, Module) ).

variable_goals(Variable, Goals, Tail) :-
    (   get_attrs(Variable, Attributes)
    ->  chain_goals(Attributes, Variable, Goals, Tail)
    ;   Goals = Tail
    ).

chain_goals([], _, Tail, Tail).
chain_goals(att(Module, Value, Rest), Variable, Goals, Tail) :-
    (   predicate_property(Module:attribute_goals(_, _, _), defined),
        call(Module:attribute_goals, Variable, Goals, Middle)
    ->  true
    ;   Goals = [put_attr(Variable, Module, Value)|Middle]
    ),
    chain_goals(Rest, Variable, Middle, Tail).

%! frozen(@Term, -Goal)
%  Goal is the conjunction of the goals that wait on the variables of Term, or `true`.
frozen(Term, Goal) :-
    term_attvars(Term, Attributed),
    maplist(get_attrs, Attributed, Attributes),
    term_variables(Attributed-Attributes, Variables),
    copy_term(Variables, Copies, Goals),
    % Describing a constraint may bind or alias the copies, which must not reach the originals.
    pairs_keys_values(Pairs, Copies, Variables),
    include(has_unbound_key, Pairs, Unbound),
    sort(1, @<, Unbound, Distinct),
    pairs_keys_values(Distinct, Same, Same),
    ( Goals == [] -> Goal = true ; comma_list(Goal, Goals) ).

has_unbound_key(Key-_) :- var(Key).

%! put_attrs(-Variable, +Attributes)
%  Variable has just the Attributes, in the form that `get_attrs/2` gives.
put_attrs(Variable, Attributes) :- del_attrs(Variable), put_chain(Attributes, Variable).

put_chain([], _).
put_chain(att(Module, Value, Rest), Variable) :- put_attr(Variable, Module, Value), put_chain(Rest, Variable).

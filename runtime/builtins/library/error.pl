% Raising errors and checking types

%! instantiation_error(@Culprit)
%! uninstantiation_error(@Culprit)
%! type_error(+Type, @Culprit)
%! domain_error(+Domain, @Culprit)
%! existence_error(+Kind, @Culprit)
%! permission_error(+Action, +Kind, @Culprit)
%! representation_error(+Limit)
%! resource_error(+Resource)
%! syntax_error(+Message)
%  Throws the ISO error of that name.
instantiation_error(_) :- raise(instantiation_error).
uninstantiation_error(Culprit) :- raise(uninstantiation_error(Culprit)).
type_error(Type, Culprit) :- raise(type_error(Type, Culprit)).
domain_error(Domain, Culprit) :- raise(domain_error(Domain, Culprit)).
existence_error(Kind, Culprit) :- raise(existence_error(Kind, Culprit)).
permission_error(Action, Kind, Culprit) :- raise(permission_error(Action, Kind, Culprit)).
representation_error(Limit) :- raise(representation_error(Limit)).
resource_error(Resource) :- raise(resource_error(Resource)).
syntax_error(Message) :- raise(syntax_error(Message)).

raise(Formal) :- throw(error(Formal, _)).

%! $expected(+Type, @Culprit, ?Predicate)
%  Throws, in the name of Predicate, an instantiation error for a variable or else a type error.
'$expected'(Type, Culprit, Predicate) :-
    ( var(Culprit) -> Formal = instantiation_error ; Formal = type_error(Type, Culprit) ),
    throw(error(Formal, context(Predicate, _))).

%! must_be(+Type, @Term)
%  Throws the fitting error unless `is_of_type(Type, Term)`.
must_be(Type, Term) :- ( is_of_type(Type, Term) -> true ; reject(Type, Term) ).

reject(var, Term) :- !, uninstantiation_error(Term).
reject(_, Term) :- var(Term), !, instantiation_error(Term).
reject(ground, Term) :- !, instantiation_error(Term).
reject(acyclic, Term) :- !, domain_error(acyclic_term, Term).
reject(oneof(Values), Term) :- !, domain_error(oneof(Values), Term).
reject(between(Low, High), Term) :-
    !,
    range_type(Low, High, Type),
    must_be(Type, Term),
    domain_error(between(Low, High), Term).
reject(Type, Term) :-
    element_type(Type, Element),
    !,
    ( is_of_type(list_or_partial_list, Term) -> true ; type_error(list, Term) ),
    ( is_list(Term) -> maplist(must_be(Element), Term) ; instantiation_error(Term) ).
reject(Type, Term) :- integer_type(Type), \+ integer(Term), !, type_error(integer, Term).
reject(list_or_partial_list, Term) :- !, type_error(list, Term).
reject(boolean, Term) :- !, type_error(bool, Term).
reject(Type, Term) :- type_error(Type, Term).

integer_type(nonneg).
integer_type(positive_integer).
integer_type(negative_integer).

element_type(list, any).
element_type(proper_list, any).
element_type(list(Type), Type).
element_type(chars, char).
element_type(codes, code).

range_type(Low, High, Type) :- ( integer(Low), integer(High) -> Type = integer ; Type = number ).

%! is_of_type(+Type, @Term)
%  Term has the Type: `any`, `acyclic`, `atom`, `atomic`, `between(Low, High)`, `boolean`,
%  `callable`, `char`, `chars`, `code`, `codes`, `compound`, `constant`, `float`, `ground`, `integer`,
%  `list`, `list(Type)`, `list_or_partial_list`, `negative_integer`, `nonneg`, `nonvar`, `number`,
%  `oneof(List)`, `pair`, `positive_integer`, `rational`, `string`, `dict`, `text` or `var`.
is_of_type(Type, Term) :-
    (   var(Type)
    ->  instantiation_error(Type)
    ;   element_type(Type, Element)
    ->  is_list(Term),
        ( Element == any -> true ; maplist(is_of_type(Element), Term) )
    ;   has_type(Type, Term)
    ).

has_type(any, _) :- !.
has_type(acyclic, X) :- !, acyclic_term(X).
has_type(atom, X) :- !, atom(X).
has_type(atomic, X) :- !, atomic(X).
has_type(between(Low, High), X) :-
    !,
    range_type(Low, High, Type),
    has_type(Type, X),
    X >= Low,
    ( High == infinite -> true ; X =< High ).
has_type(bool, X) :- !, has_type(boolean, X).
has_type(boolean, X) :- !, ( X == true -> true ; X == false ).
has_type(callable, X) :- !, callable(X).
has_type(char, X) :- !, atom(X), atom_length(X, 1).
has_type(code, X) :- !, has_type(between(0, 0x10FFFF), X).
has_type(compound, X) :- !, compound(X).
has_type(constant, X) :- !, atomic(X).
has_type(float, X) :- !, float(X).
has_type(ground, X) :- !, ground(X).
has_type(integer, X) :- !, integer(X).
has_type(list_or_partial_list, X) :- !, '$skip_list'(_, X, Tail), ( var(Tail) -> true ; Tail == [] ).
has_type(negative_integer, X) :- !, integer(X), X < 0.
has_type(nonneg, X) :- !, integer(X), X >= 0.
has_type(nonvar, X) :- !, nonvar(X).
has_type(number, X) :- !, number(X).
has_type(oneof(Values), X) :- !, nonvar(X), \+ \+ memberchk(X, Values).
has_type(pair, X) :- !, nonvar(X), X = _-_.
has_type(positive_integer, X) :- !, integer(X), X > 0.
has_type(rational, X) :- !, rational(X).
has_type(string, X) :- !, string(X).
has_type(dict, X) :- !, is_dict(X).
has_type(text, X) :- !, ( ( atom(X) ; string(X) ) -> true ; is_of_type(chars, X) -> true ; is_of_type(codes, X) ).
has_type(var, X) :- !, var(X).
has_type(Type, _) :- existence_error(type, Type).

%! existence_error(+Kind, @Culprit, @Within)
%  Throws the error that Within has no such Culprit.
existence_error(Kind, Culprit, Within) :- throw(error(existence_error(Kind, Culprit, Within), _)).

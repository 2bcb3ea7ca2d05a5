% Grammar rules that repeat others

:- meta_predicate
    sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?),
    '$swi:sequence'(3, //, ?, ?, ?), optional(//, //, ?, ?),
    foreach(0, //, ?, ?), foreach(0, //, //, ?, ?), call_dcg(//, ?, ?).

%! sequence(:Element, ?List)//
%! sequence(:Element, :Separator, ?List)//
%! sequence(:Start, :Element, :Separator, :End, ?List)//
%  `call(Element, X)` for each X of List, the longest first, with Separator between them and Start
%  and End around them. After a Separator, an element must follow.
sequence(Element, [X|Xs], S0, S) :- call(Element, X, S0, S1), sequence(Element, Xs, S1, S).
sequence(_, [], S, S).

sequence(Element, Separator, [X|Xs], S0, S) :-
    call(Element, X, S0, S1),
    separated(Xs, Element, Separator, S1, S).
sequence(_, _, [], S, S).

sequence(Start, Element, Separator, End, List, S0, S) :-
    phrase(Start, S0, S1),
    sequence(Element, Separator, List, S1, S2),
    phrase(End, S2, S),
    !.

separated(List, Element, Separator, S0, S) :-
    (   List = [X|Xs], phrase(Separator, S0, S1)
    ->  call(Element, X, S1, S2),
        separated(Xs, Element, Separator, S2, S)
    ;   List = [],
        S = S0
    ).

%! $swi:sequence(:Element, :Separator, ?List)//
%  There, a Separator commits to the element before it.
'$swi:sequence'(Element, Separator, [X|Xs], S0, S) :-
    call(Element, X, S0, S1),
    (   Xs = [_|_], phrase(Separator, S1, S2)
    ->  !,
        '$swi:sequence'(Element, Separator, Xs, S2, S)
    ;   Xs = [],
        S = S1
    ).
'$swi:sequence'(_, _, [], S, S).

%! optional(:Match, :Default)//
%  Match if it parses, and otherwise Default.
optional(Match, Default, S0, S) :- ( phrase(Match, S0, S1) -> S = S1 ; phrase(Default, S0, S) ).

%! foreach(:Generator, :Element)//
%! foreach(:Generator, :Element, :Separator)//
%  Element for each answer of Generator, with Separator between them.
foreach(Generator, Element, S0, S) :- foreach(Generator, Element, [], S0, S).

foreach(Generator, Element, Separator, S0, S) :-
    term_variables(Generator, Own),
    term_variables(Own-Element, All),
    append(Own, Shared, All),
    findall(Shared-Element, Generator, Copies),
    each(Copies, Shared, [], Separator, S0, S).

each([], _, _, _, S, S).
each([Shared-Element|Copies], Shared, Before, Separator, S0, S) :-
    phrase(Before, S0, S1),
    phrase(Element, S1, S2),
    each(Copies, Shared, Separator, Separator, S2, S).

%! call_dcg(:Body, ?State0, ?State)
%  As `phrase/3`, for states that need not be lists.
call_dcg(Body, State0, State) :-
    strip_module(Body, Module, Plain),
    must_be(nonvar, Plain),
    (   ( State0 == [] ; nonvar(State0), State0 = [_|_] ), var(State)
    ->  phrase(Body, State0, State)
    ;   dcg_translate_rule((body --> Plain), (body(S0, S) :- Goal)),
        S0 = State0,
        S = State,
        call(Module:Goal)
    ).

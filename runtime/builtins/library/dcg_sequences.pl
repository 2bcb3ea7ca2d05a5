% Grammar rules that repeat others

:- meta_predicate
    sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?),
    optional(//, //, ?, ?).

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

%! optional(:Match, :Default)//
%  Match if it parses, and otherwise Default.
optional(Match, Default, S0, S) :- ( phrase(Match, S0, S1) -> S = S1 ; phrase(Default, S0, S) ).

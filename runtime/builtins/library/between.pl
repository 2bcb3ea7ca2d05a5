% Counting

%! between(+Low, +High, ?X)
%  X is an integer from Low to High, in rising order. High may be `inf` or `infinite`.
between(Low, High, X) :-
    (   integer(Low), integer(High), var(X)
    ->  Low =< High,
        count_to(Low, High, X)
    ;   expect_integer(Low),
        ( ( High == inf ; High == infinite ) -> true ; expect_integer(High) ),
        (   var(X)
        ->  count_from(Low, X)
        ;   expect_integer(X),
            X >= Low,
            ( integer(High) -> X =< High ; true )
        )
    ).

expect_integer(X) :- ( integer(X) -> true ; '$expected'(integer, X, between/3) ).

count_to(Low, High, X) :-
    (   Low =:= High
    ->  X = Low
    ;   X = Low
    ;   Next is Low + 1,
        count_to(Next, High, X)
    ).

count_from(Low, Low).
count_from(Low, X) :-
    Next is Low + 1,
    count_from(Next, X).

%! numlist(+Low, +High, -List)
%  List is the integers from Low to High. Fails if High is less than Low.
numlist(Low, High, List) :-
    ( integer(Low) -> true ; '$expected'(integer, Low, numlist/3) ),
    ( integer(High) -> true ; '$expected'(integer, High, numlist/3) ),
    Low =< High,
    integers(Low, High, List).

integers(Low, High, [Low|Rest]) :-
    (   Low =:= High
    ->  Rest = []
    ;   Next is Low + 1,
        integers(Next, High, Rest)
    ).

% Arithmetic functions of the program's own

:- meta_predicate arithmetic_function(:).

% function(Head, Module)
:- dynamic(function/2).

%! arithmetic_function(:Indicator)
%  In the clauses that follow, `is/2` and the comparisons may use the function `Name/Arity`. Its value
%  is the last argument of the predicate `Name/Arity+1`, which gets the values of the others.
arithmetic_function(Qualified) :-
    strip_module(Qualified, Module, Indicator),
    pi_head(Indicator, Head),
    use_module(library(arithmetic)),
    assertz(function(Head, Module)).

goal_expansion(Goal, Expanded) :-
    \+ \+ function(_, _),
    compound(Goal),
    Goal =.. [Name, Left, Right],
    memberchk(Name, [is, =:=, =\=, <, >, =<, >=]),
    foldl(lifted, [Left, Right], Operands, Calls, [Plain]),
    Calls = [_, _|_],
    Plain =.. [Name|Operands],
    comma_list(Expanded, Calls).

% Plain is Expression with a variable for each use of a function, and Calls bind these.
lifted(Expression, Plain, Calls, Tail) :-
    (   \+ callable(Expression)
    ->  Plain = Expression, Calls = Tail
    ;   Expression =.. [Name|Arguments],
        foldl(lifted, Arguments, Inner, Calls, Rest),
        (   \+ \+ function(Expression, _)
        ->  once(function(Expression, Module)),
            foldl(evaluated, Inner, Values, Rest, [Module:Call|Tail]),
            append(Values, [Plain], All),
            Call =.. [Name|All]
        ;   Plain =.. [Name|Inner],
            Rest = Tail
        )
    ).

evaluated(Expression, Value, [Value is Expression|Tail], Tail).

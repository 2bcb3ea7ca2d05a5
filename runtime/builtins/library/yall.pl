% Lambda expressions

:- meta_predicate
    >>(?, :),
    >>(?, :, ?),
    >>(?, :, ?, ?),
    >>(?, :, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?, ?),
    >>(?, :, ?, ?, ?, ?, ?, ?, ?).

%! >>(+Parameters, :Body)
%! >>(+Parameters, :Body, ?A)
%! >>(+Parameters, :Body, ?A, ?B)
%! >>(+Parameters, :Body, ?A, ?B, ?C)
%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D)
%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D, ?E)
%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D, ?E, ?F)
%! >>(+Parameters, :Body, ?A, ?B, ?C, ?D, ?E, ?F, ?G)
%  Calls a copy of the lambda expression, as in `maplist([X, Y]>>(Y is 2 * X), Xs, Ys)`. Arguments
%  beyond the Parameters are added to Body. In `Free/[X, ...]>>Body`, the variables of Free are not
%  copied, so that Body can bind them.
>>(Parameters, Body) :- apply_lambda(Parameters, Body, []).
>>(Parameters, Body, A) :- apply_lambda(Parameters, Body, [A]).
>>(Parameters, Body, A, B) :- apply_lambda(Parameters, Body, [A, B]).
>>(Parameters, Body, A, B, C) :- apply_lambda(Parameters, Body, [A, B, C]).
>>(Parameters, Body, A, B, C, D) :- apply_lambda(Parameters, Body, [A, B, C, D]).
>>(Parameters, Body, A, B, C, D, E) :- apply_lambda(Parameters, Body, [A, B, C, D, E]).
>>(Parameters, Body, A, B, C, D, E, F) :- apply_lambda(Parameters, Body, [A, B, C, D, E, F]).
>>(Parameters, Body, A, B, C, D, E, F, G) :- apply_lambda(Parameters, Body, [A, B, C, D, E, F, G]).

apply_lambda(Parameters, Body, Arguments) :-
    copy_term_nat(Parameters-Body, Copy-Goal),
    (   nonvar(Parameters), Parameters = Free/_
    ->  Copy = Free/List
    ;   Copy = List
    ),
    ( is_list(List) -> true ; must_be(list, List) ),
    bind(List, Arguments, Extra),
    (   Extra == []
    ->  call(Goal)
    ;   Call =.. [call, Goal|Extra],
        call(Call)
    ).

bind([], Extra, Extra).
bind([Parameter|Parameters], Arguments, Extra) :-
    (   Arguments = [Argument|Rest]
    ->  Parameter = Argument,
        bind(Parameters, Rest, Extra)
    ;   domain_error(lambda_parameters, [Parameter|Parameters])
    ).

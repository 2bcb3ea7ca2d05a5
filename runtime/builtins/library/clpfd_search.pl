% Constraints over integers: search

%! indomain(?X)
%! label(+Xs)
%  X, or each of Xs from the left, takes each value of its finite domain in ascending order.
indomain(X) :- labeling([], [X]).
label(Xs) :- labeling([], Xs).

%! labeling(+Options, +Xs)
%  Xs take values that meet the constraints. Options choose the next variable (`leftmost`, `ff`, `ffc`,
%  `min`, `max`), the order of its values (`up`, `down`) and the branching (`step`, `enum`, `bisect`).
%  With `min(Expression)` or `max(Expression)`, the answers come from the best value of that on.
labeling(Options, Xs) :-
    must_be(list, Options),
    must_be(list, Xs),
    finite(Xs),
    How = how(Selection, Order, Branching),
    options(Options, Options, How, Objectives),
    default(Selection, leftmost),
    default(Order, up),
    default(Branching, step),
    best_first(Objectives, Xs, How).

finite([]).
finite([X|Xs]) :-
    (   integer(X)
    ->  true
    ;   var(X), '$fd_inf'(X, Least), integer(Least), '$fd_sup'(X, Greatest), integer(Greatest)
    ->  true
    ;   '$expected'(integer, X, labeling/2)
    ),
    finite(Xs).

options([], _, _, []).
options([Option|Options], All, How, Objectives) :-
    (   var(Option)
    ->  refuse(instantiation_error)
    ;   objective(Option, Objective)
    ->  Objectives = [Objective|Rest]
    ;   option(Option, How, Choice)
    ->  (   var(Choice) -> Choice = Option
        ;   Choice == Option -> refuse(domain_error(nonrepeating_labeling_options, All))
        ;   refuse(domain_error(consistent_labeling_options, All))
        ),
        Objectives = Rest
    ;   refuse(domain_error(labeling_option, Option))
    ),
    options(Options, All, How, Rest).

refuse(Formal) :- throw(error(Formal, context(labeling/2, _))).

objective(min(Expression), Expression).
objective(max(Expression), -Expression).

option(leftmost, how(Choice, _, _), Choice).
option(ff, how(Choice, _, _), Choice).
option(ffc, how(Choice, _, _), Choice).
option(min, how(Choice, _, _), Choice).
option(max, how(Choice, _, _), Choice).
option(up, how(_, Choice, _), Choice).
option(down, how(_, Choice, _), Choice).
option(step, how(_, _, Choice), Choice).
option(enum, how(_, _, Choice), Choice).
option(bisect, how(_, _, Choice), Choice).

default(Choice, Default) :- ( var(Choice) -> Choice = Default ; true ).

best_first([], Xs, how(Selection, Order, Branching)) :-
    search(Xs, Selection, Order, Branching, none).
best_first([Objective|Objectives], Xs, How) :-
    '$fd_equal'(Cost, Objective),
    from_least(Cost, Xs, How),
    best_first(Objectives, Xs, How).

% Cost takes each value that it has in some answer, in ascending order.
from_least(Cost, Xs, How) :-
    least(Cost, Xs, How, Least),
    (   '$fd_assign'(Cost, Least)
    ;   '$fd_less'(Least, Cost),
        from_least(Cost, Xs, How)
    ).

% Branch and bound: after each answer, the same search goes on for a better one.
least(Cost, Xs, how(Selection, Order, Branching), Least) :-
    Best = best(none),
    (   search(Xs, Selection, Order, Branching, below(Cost, Best)),
        ( integer(Cost) -> nb_setarg(1, Best, Cost) ; refuse(instantiation_error) ),
        fail
    ;   arg(1, Best, Least),
        integer(Least)
    ).

improve(none).
improve(below(Cost, Best)) :-
    arg(1, Best, Least),
    ( Least == none -> true ; '$fd_less'(Cost, Least) ).

search([], _, _, _, _).
search(Xs, Selection, Order, Branching, Bound) :-
    Xs = [First|Rest],
    (   integer(First)
    ->  search(Rest, Selection, Order, Branching, Bound)
    ;   ( Selection == leftmost -> X = First ; '$fd_select'(Selection, Xs, X) ),
        branch(Branching, Order, X, Bound),
        search(Xs, Selection, Order, Branching, Bound)
    ).

branch(step, Order, X, Bound) :-
    first_value(Order, X, Value),
    (   '$fd_assign'(X, Value)
    ;   '$fd_exclude'(X, Value),
        improve(Bound)
    ).
branch(enum, Order, X, Bound) :-
    branch(step, Order, X, Bound),
    ( integer(X) -> true ; branch(enum, Order, X, Bound) ).
branch(bisect, Order, X, Bound) :-
    '$fd_inf'(X, Least),
    '$fd_sup'(X, Greatest),
    Middle is min((Least + Greatest) // 2, Greatest - 1),
    (   first_half(Order, X, Middle)
    ;   second_half(Order, X, Middle),
        improve(Bound)
    ).

first_value(up, X, Value) :- '$fd_inf'(X, Value).
first_value(down, X, Value) :- '$fd_sup'(X, Value).

first_half(up, X, Middle) :- '$fd_at_most'(X, Middle).
first_half(down, X, Middle) :- '$fd_less'(Middle, X).

second_half(up, X, Middle) :- first_half(down, X, Middle).
second_half(down, X, Middle) :- first_half(up, X, Middle).

% Constraints over integers

:- op(760, yfx, #<==>).
:- op(750, xfy, #==>).
:- op(750, yfx, #<==).
:- op(740, yfx, #\/).
:- op(730, yfx, #\).
:- op(720, yfx, #/\).
:- op(710, fy, #\).
:- op(700, xfx, [#=, #\=, #<, #>, #=<, #>=, in, ins, in_set]).
:- op(450, xfx, ..).

%! #=(?X, ?Y)
%! #\=(?X, ?Y)
%! #<(?X, ?Y)
%! #>(?X, ?Y)
%! #=<(?X, ?Y)
%! #>=(?X, ?Y)
%  The integer expressions X and Y compare like this. `use_module(library(clpfd))` brings the operators.
X #= Y :- '$fd_equal'(X, Y).
X #\= Y :- '$fd_unequal'(X, Y).
X #< Y :- '$fd_less'(X, Y).
X #> Y :- '$fd_greater'(X, Y).
X #=< Y :- '$fd_at_most'(X, Y).
X #>= Y :- '$fd_at_least'(X, Y).

%! in(?X, +Domain)
%! ins(+Xs, +Domain)
%  X, or each of Xs, is in Domain: an integer, `Low..High`, `Domain \/ Domain` or `\ Domain`. Low may be
%  `inf`, and High `sup`.
X in Domain :- '$fd_in'([X], Domain).
Xs ins Domain :- '$fd_in'(Xs, Domain).

%! zcompare(?Order, ?X, ?Y)
%  As `compare/3` for the integers X and Y. Order is bound as soon as their domains decide it.
zcompare(Order, X, Y) :-
    (   integer(X), integer(Y)
    ->  compare(Actual, X, Y),
        Order = Actual
    ;   nonvar(Order)
    ->  ordered(Order, ?(X), ?(Y))
    ;   '$fd_reify'(?(X) #< ?(Y), Less),
        '$fd_reify'(?(X) #> ?(Y), Greater),
        (   ground(Less-Greater)
        ->  compare(Order, Greater, Less)
        ;   when(( nonvar(Order) ; ground(Less-Greater) ), clpfd:zcompare(Order, X, Y))
        )
    ).

ordered(<, X, Y) :- X #< Y.
ordered(=, X, Y) :- X #= Y.
ordered(>, X, Y) :- X #> Y.

attr_unify_hook(Attribute, Other) :- '$fd_unified'(Attribute, Other).

attribute_goals(Var, Goals, Rest) :-
    '$fd_goals'(Var, Own),
    append(Own, Rest, Goals).

% Truth values

%! #\(?P)
%! #/\(?P, ?Q)
%! #\/(?P, ?Q)
%! #\(?P, ?Q)
%! #==>(?P, ?Q)
%! #<==(?P, ?Q)
%! #<==>(?P, ?Q)
%  Not, and, or, exclusive or, implies, is implied by, and is equivalent to. An operand is one of these,
%  a comparison, `in/2`, `in_set/2`, `tuples_in/2`, or a truth value: 0, 1 or a variable.
#\ P :- reify(P, 0).
P #/\ Q :- reify(P, 1), reify(Q, 1).
P #\/ Q :- connect(#\/, P, Q, 1).
P #\ Q :- connect(#\, P, Q, 1).
P #==> Q :- connect(#==>, P, Q, 1).
P #<== Q :- connect(#==>, Q, P, 1).
P #<==> Q :-
    (   is_truth(P)
    ->  reify(Q, P)
    ;   truth(Q, Truth),
        reify(P, Truth)
    ).

is_truth(P) :- ( var(P) -> true ; P == 0 -> true ; P == 1 ).

truth(P, Truth) :- ( is_truth(P) -> Truth = P ; reify(P, Truth) ).

connect(Name, P, Q, Truth) :-
    truth(P, A),
    truth(Q, B),
    '$fd_connect'(Name, A, B, Truth).

reify(P, Truth) :- is_truth(P), !, P = Truth, P in 0..1.
reify(?(X), Truth) :- !, X in 0..1, X = Truth.
reify(#(X), Truth) :- !, X in 0..1, X = Truth.
reify(#\ P, Truth) :- !, connect(#\, P, 1, Truth).
reify(P #/\ Q, Truth) :- !, connect(#/\, P, Q, Truth).
reify(P #\/ Q, Truth) :- !, connect(#\/, P, Q, Truth).
reify(P #\ Q, Truth) :- !, connect(#\, P, Q, Truth).
reify(P #==> Q, Truth) :- !, connect(#==>, P, Q, Truth).
reify(P #<== Q, Truth) :- !, connect(#==>, Q, P, Truth).
reify(P #<==> Q, Truth) :- !, connect(#<==>, P, Q, Truth).
reify(X in Domain, Truth) :- !, '$fd_member'(X, Domain, Truth).
reify(X in_set Set, Truth) :- !, '$fd_member'(X, Set, Truth).
reify(tuples_in(Tuples, Rows), Truth) :-
    !,
    must_be(list(list), Tuples),
    must_be(list(list(integer)), Rows),
    foldl(and_some_row(Rows), Tuples, 1, Formula),
    reify(Formula, Truth).
reify(Comparison, Truth) :- '$fd_reify'(Comparison, Truth).

and_some_row(Rows, Tuple, P, P #/\ Q) :- foldl(or_row(Tuple), Rows, 0, Q).

or_row(Tuple, Row, P, P #\/ Q) :- ( foldl(and_equal, Tuple, Row, 1, Q) -> true ; Q = 0 ).

and_equal(X, Value, P, P #/\ X #= Value).

% Reflection

%! fd_var(@Term)
%  Term is a variable that is constrained to be an integer.
fd_var(X) :- get_attr(X, clpfd, _).

%! fd_inf(?X, -Least)
%! fd_sup(?X, -Greatest)
%! fd_size(?X, -Size)
%! fd_dom(?X, -Domain)
%  The bounds of the values that X may still take, their number, and the domain of them. What is
%  infinite is `inf` or `sup`.
fd_inf(X, Least) :- '$fd_inf'(X, Least).
fd_sup(X, Greatest) :- '$fd_sup'(X, Greatest).
fd_size(X, Size) :- '$fd_size'(X, Size).
fd_dom(X, Domain) :- '$fd_domain'(X, Domain).

%! fd_degree(?X, -Degree)
%  Degree is the number of constraints that are in force on X.
fd_degree(X, Degree) :- '$fd_degree'(X, Degree).

goal_expansion(Goal, Expanded) :- '$fd_expanded'(Goal, Expanded).

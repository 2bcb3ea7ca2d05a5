% Sums and extremes of lists

:- meta_predicate max_member(2, -, +), min_member(2, -, +).

%! sum_list(+Numbers, -Sum)
%! sumlist(+Numbers, -Sum)
%  Sum is the sum of Numbers.
sum_list(Numbers, Sum) :-
    '$finite_list'(Numbers),
    sum(Numbers, 0, Sum).

sumlist(Numbers, Sum) :- sum_list(Numbers, Sum).

sum([], Sum, Sum).
sum([X|Xs], Sum0, Sum) :-
    Sum1 is Sum0 + X,
    sum(Xs, Sum1, Sum).

%! max_list(+Numbers, -Max)
%! min_list(+Numbers, -Min)
%  The greatest, or the least, of Numbers. Fails for `[]`.
max_list([X|Xs], Max) :-
    '$finite_list'(Xs),
    greatest(Xs, X, Max).

min_list([X|Xs], Min) :-
    '$finite_list'(Xs),
    least(Xs, X, Min).

greatest([], Max, Max).
greatest([X|Xs], Max0, Max) :-
    Max1 is max(Max0, X),
    greatest(Xs, Max1, Max).

least([], Min, Min).
least([X|Xs], Min0, Min) :-
    Min1 is min(Min0, X),
    least(Xs, Min1, Min).

%! max_member(-Max, +List)
%! min_member(-Min, +List)
%  The last, or the first, element of List in the standard order. Fails for `[]`.
max_member(Max, [X|Xs]) :-
    '$finite_list'(Xs),
    extreme(Xs, >, X, Max).

min_member(Min, [X|Xs]) :-
    '$finite_list'(Xs),
    extreme(Xs, <, X, Min).

extreme([], _, Best, Best).
extreme([X|Xs], Better, Best0, Best) :-
    compare(Order, X, Best0),
    ( Order == Better -> extreme(Xs, Better, X, Best) ; extreme(Xs, Better, Best0, Best) ).

%! max_member(:AtMost, -Max, +List)
%! min_member(:AtMost, -Min, +List)
%  The same, in the order in which `call(AtMost, X, Y)` says that X is not after Y.
max_member(AtMost, Max, [X|Xs]) :- foldl(later(AtMost), Xs, X, Max).
min_member(AtMost, Min, [X|Xs]) :- foldl(earlier(AtMost), Xs, X, Min).

later(AtMost, X, Best0, Best) :- ( call(AtMost, X, Best0) -> Best = Best0 ; Best = X ).
earlier(AtMost, X, Best0, Best) :- ( call(AtMost, Best0, X) -> Best = Best0 ; Best = X ).

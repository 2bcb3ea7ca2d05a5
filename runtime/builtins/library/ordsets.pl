% Ordered sets

%! is_ordset(@Term)
%  Term is an ordered set: a list in the standard order, with no duplicates.
is_ordset(Term) :-
    is_list(Term),
    sort(Term, Sorted),
    Sorted == Term.

%! list_to_ord_set(+List, -Set)
%  Set has the elements of List.
list_to_ord_set(List, Set) :- sort(List, Set).

%! ord_empty(?Set)
%  Set is `[]`.
ord_empty([]).

%! ord_seteq(+Xs, +Ys)
%  The sets are the same.
ord_seteq(Xs, Ys) :- Xs == Ys.

%! ord_memberchk(@X, +Set)
%  X is identical to an element of Set.
ord_memberchk(X, [Y|Ys]) :-
    compare(Order, X, Y),
    ( Order == (>) -> ord_memberchk(X, Ys) ; Order == (=) ).

%! ord_add_element(+Set, +X, -With)
%! ord_insert(+Set, +X, -With)
%  With is Set with X.
ord_add_element(Set, X, With) :- ord_union(Set, [X], With).
ord_insert(Set, X, With) :- ord_union(Set, [X], With).

%! ord_del_element(+Set, +X, -Without)
%  Without is Set without X.
ord_del_element(Set, X, Without) :- ord_subtract(Set, [X], Without).

%! ord_selectchk(+X, ?Set, ?Rest)
%  Set has X, and Rest is its other elements. One of the two sets must be known.
ord_selectchk(X, Set, Rest) :-
    (   is_list(Set)
    ->  ord_memberchk(X, Set),
        ord_del_element(Set, X, Rest)
    ;   \+ ord_memberchk(X, Rest),
        ord_add_element(Rest, X, Set)
    ).

%! ord_union(+Xs, +Ys, -Union)
%  Union has the elements of either set.
ord_union([], Ys, Ys).
ord_union([X|Xs], Ys, Union) :- union(Ys, X, Xs, Union).

union([], X, Xs, [X|Xs]).
union([Y|Ys], X, Xs, [First|Union]) :-
    compare(Order, X, Y),
    (   Order == (<)
    ->  First = X, union(Xs, Y, Ys, Union)
    ;   Order == (>)
    ->  First = Y, union(Ys, X, Xs, Union)
    ;   First = X, ord_union(Xs, Ys, Union)
    ).

%! ord_union(+Xs, +Ys, -Union, -New)
%  As `ord_union/3`. New has the elements of Ys that are not in Xs.
ord_union(Xs, Ys, Union, New) :-
    ord_union(Xs, Ys, Union),
    ord_subtract(Ys, Xs, New).

%! ord_union(+Sets, -Union)
%  Union has the elements of any of the Sets.
ord_union(Sets, Union) :-
    append(Sets, All),
    sort(All, Union).

%! ord_intersection(+Xs, +Ys, -Both)
%! ord_intersect(+Xs, +Ys, -Both)
%  Both has the elements that the sets share.
ord_intersection(Xs, Ys, Both) :-
    (   Xs = [X|MoreXs], Ys = [Y|MoreYs]
    ->  compare(Order, X, Y),
        (   Order == (<)
        ->  ord_intersection(MoreXs, Ys, Both)
        ;   Order == (>)
        ->  ord_intersection(Xs, MoreYs, Both)
        ;   Both = [X|Rest],
            ord_intersection(MoreXs, MoreYs, Rest)
        )
    ;   Both = []
    ).

ord_intersect(Xs, Ys, Both) :- ord_intersection(Xs, Ys, Both).

%! ord_intersection(+Xs, +Ys, -Both, -OnlyYs)
%  As `ord_intersection/3`. OnlyYs has the other elements of Ys.
ord_intersection(Xs, Ys, Both, OnlyYs) :-
    ord_intersection(Xs, Ys, Both),
    ord_subtract(Ys, Xs, OnlyYs).

%! ord_intersection(+Sets, -Common)
%  Common has the elements that are in all of the Sets.
ord_intersection([], []).
ord_intersection([Set|Sets], Common) :- foldl(ord_intersection, Sets, Set, Common).

%! ord_intersect(+Xs, +Ys)
%! ord_disjoint(+Xs, +Ys)
%  The sets share an element; for `ord_disjoint/2`, they share none.
ord_intersect(Xs, Ys) :- \+ ord_disjoint(Xs, Ys).
ord_disjoint(Xs, Ys) :- ord_intersection(Xs, Ys, []).

%! ord_subtract(+Xs, +Ys, -Difference)
%  Difference has the elements of Xs that are not in Ys.
ord_subtract(Xs, Ys, Difference) :-
    (   Xs = [X|MoreXs], Ys = [Y|MoreYs]
    ->  compare(Order, X, Y),
        (   Order == (<)
        ->  Difference = [X|Rest],
            ord_subtract(MoreXs, Ys, Rest)
        ;   Order == (>)
        ->  ord_subtract(Xs, MoreYs, Difference)
        ;   ord_subtract(MoreXs, MoreYs, Difference)
        )
    ;   Difference = Xs
    ).

%! ord_subset(+Xs, +Ys)
%  Every element of Xs is in Ys.
ord_subset(Xs, Ys) :- ord_subtract(Xs, Ys, []).

%! ord_symdiff(+Xs, +Ys, -Difference)
%  Difference has the elements that are in just one of the sets.
ord_symdiff(Xs, Ys, Difference) :-
    ord_subtract(Xs, Ys, OnlyXs),
    ord_subtract(Ys, Xs, OnlyYs),
    ord_union(OnlyXs, OnlyYs, Difference).

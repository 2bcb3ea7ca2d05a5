% Unordered lists as sets

%! is_set(@List)
%  List is a proper list with no two elements identical.
is_set(List) :-
    proper_length(List, Length),
    sort(List, Sorted),
    length(Sorted, Length).

%! list_to_set(+List, -Set)
%  Set is List with only the first of any identical elements.
list_to_set(List, Set) :-
    ( is_list(List) -> true ; must_be(list, List) ),
    numbered(List, 1, Numbered),
    sort(2, @<, Numbered, Firsts),
    keysort(Firsts, InOrder),
    pairs_values(InOrder, Set).

numbered([], _, []).
numbered([X|Xs], N, [N-X|Pairs]) :-
    Next is N + 1,
    numbered(Xs, Next, Pairs).

%! intersection(+Xs, +Ys, -Both)
%  Both has the elements of Xs that unify with one of Ys.
intersection(Xs, Ys, Both) :- '$finite_list'(Xs), common(Xs, Ys, Both).

common([], _, []).
common([X|Xs], Ys, Both) :-
    ( memberchk(X, Ys) -> Both = [X|Rest] ; Both = Rest ),
    common(Xs, Ys, Rest).

%! subtract(+Xs, +Ys, -Difference)
%  Difference has the elements of Xs that unify with none of Ys.
subtract(Xs, Ys, Difference) :- '$finite_list'(Xs), missing(Xs, Ys, Difference, []).

%! union(+Xs, +Ys, -Union)
%  Union is the elements of Xs that are not in Ys, followed by Ys.
union(Xs, Ys, Union) :- '$finite_list'(Xs), missing(Xs, Ys, Union, Ys).

missing([], _, Tail, Tail).
missing([X|Xs], Ys, Missing, Tail) :-
    ( memberchk(X, Ys) -> Missing = Rest ; Missing = [X|Rest] ),
    missing(Xs, Ys, Rest, Tail).

%! subset(+Xs, +Ys)
%  Each element of Xs unifies with one of Ys.
subset(Xs, Ys) :- '$finite_list'(Xs), all_in(Xs, Ys).

all_in([], _).
all_in([X|Xs], Ys) :-
    memberchk(X, Ys),
    all_in(Xs, Ys).

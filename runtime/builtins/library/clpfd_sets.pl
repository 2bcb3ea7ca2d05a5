% Constraints over integers: domains as sets

:- op(700, xfx, in).
:- op(450, xfx, ..).

%! fd_set(?X, -Set)
%! in_set(?X, +Set)
%  Set has the values that X may still take, or X is in Set. A set is a domain in the form that
%  `fd_dom/2` gives, or `1..0`.
fd_set(X, Set) :- fd_dom(X, Set).
in_set(X, Set) :- X in Set.

%! range_to_fdset(+Domain, -Set)
%! fdset_to_range(+Set, -Domain)
%! list_to_fdset(+Integers, -Set)
%! fdset_to_list(+Set, -Integers)
%  Set has the same members as Domain, or as Integers.
range_to_fdset(Domain, Set) :- '$fd_normal'(Domain, Set).
fdset_to_range(Set, Set).

list_to_fdset(Integers, Set) :-
    must_be(list(integer), Integers),
    fdset_union(Integers, Set).

fdset_to_list(Set, Integers) :- findall(X, fdset_member(X, Set), Integers).

%! is_fdset(@Term)
%! empty_fdset(?Set)
%! empty_interval(+Low, +High)
%  Term is a set; Set has no member; or no integer is from Low to High.
is_fdset(Term) :- catch(range_to_fdset(Term, Set), error(_, _), fail), Set == Term.
empty_fdset(1..0).
empty_interval(Low, High) :- ( Low == sup ; High == inf ; \+ _ in Low..High ), !.

%! fdset_interval(?Set, ?Low, ?High)
%! fdset_singleton(?Set, ?Member)
%  Set has just the integers from Low to High, of which there is at least one, or just Member.
fdset_interval(Low..High, Low, High) :- \+ empty_interval(Low, High).
fdset_singleton(Set, Member) :- fdset_interval(Set, Member, Member).

%! fdset_parts(?Set, ?Low, ?High, ?Rest)
%  The lowest interval of Set is from Low to High, and Rest has its other members.
fdset_parts(Set, Low, High, Rest) :-
    (   nonvar(Set)
    ->  lowest_interval(Set, Interval),
        fdset_interval(Interval, Low, High),
        fdset_subtract(Set, Interval, Rest)
    ;   fdset_union(Low..High, Rest, Set),
        fdset_parts(Set, Low, High, Rest)
    ).

lowest_interval(Set, Interval) :-
    ( Set = Lower \/ _ -> lowest_interval(Lower, Interval) ; range_to_fdset(Set, Interval) ).

%! fdset_min(+Set, -Least)
%! fdset_max(+Set, -Greatest)
%! fdset_size(+Set, -Size)
%  As `fd_inf/2`, `fd_sup/2` and `fd_size/2`.
fdset_min(Set, Least) :- X in Set, fd_inf(X, Least).
fdset_max(Set, Greatest) :- X in Set, fd_sup(X, Greatest).
fdset_size(Set, Size) :- ( X in Set -> fd_size(X, Size) ; Size = 0 ).

%! fdset_member(?X, +Set)
%  X is each member of Set, in ascending order.
fdset_member(X, Set) :- X in Set, indomain(X).

%! fdset_eq(+A, +B)
%! fdset_subset(+A, +B)
%! fdset_disjoint(+A, +B)
%! fdset_intersect(+A, +B)
%  A has the members of B, only members of B, none of them, or some of them.
fdset_eq(A, B) :- A == B.
fdset_subset(A, B) :- fdset_disjoint(A, \ B).
fdset_disjoint(A, B) :- fdset_intersection(A, B, 1..0).
fdset_intersect(A, B) :- \+ fdset_disjoint(A, B).

%! fdset_union(+Sets, -Set)
%! fdset_union(+A, +B, -Set)
%! fdset_intersection(+A, +B, -Set)
%! fdset_subtract(+A, +B, -Set)
%! fdset_complement(+A, -Set)
%! fdset_add_element(+A, +Integer, -Set)
%! fdset_del_element(+A, +Integer, -Set)
%  Set is the result of that operation.
fdset_union(Sets, Set) :- foldl(join, Sets, 1..0, Union), range_to_fdset(Union, Set).
fdset_union(A, B, Set) :- range_to_fdset(A \/ B, Set).
fdset_intersection(A, B, Set) :- fdset_subtract(A, \ B, Set).
fdset_subtract(A, B, Set) :- fdset_complement(\ A \/ B, Set).
fdset_complement(A, Set) :- range_to_fdset(\ A, Set).
fdset_add_element(A, Integer, Set) :- fdset_union(A, Integer, Set).
fdset_del_element(A, Integer, Set) :- fdset_subtract(A, Integer, Set).

join(Set, Union, Union \/ Set).

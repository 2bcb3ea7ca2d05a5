% Lists

%! length(?List, ?Length)
%  List has Length elements. With neither known, gives ever longer lists.
length(List, Length) :-
    '$skip_list'(Known, List, Tail),
    (   var(Length)
    ->  (   Tail == []
        ->  Length = Known
        ;   Tail == Length
        ->  throw(error(resource_error(finite_memory), context(length/2, _)))
        ;   var(Tail)
        ->  lengthen(Tail, Known, Length)
        ;   '$expected'(list, List, length/2)
        )
    ;   \+ integer(Length)
    ->  '$expected'(integer, Length, length/2)
    ;   Length < 0
    ->  throw(error(domain_error(not_less_than_zero, Length), context(length/2, _)))
    ;   Tail == []
    ->  Length =:= Known
    ;   var(Tail)
    ->  Missing is Length - Known,
        Missing >= 0,
        '$fresh_list'(Missing, Tail)
    ;   '$expected'(list, List, length/2)
    ).

lengthen([], Length, Length).
lengthen([_|Tail], Known, Length) :-
    Next is Known + 1,
    lengthen(Tail, Next, Length).

%! member(?X, ?List)
%  X is an element of List.
member(X, [First|Rest]) :- member(Rest, First, X).

% Looking one cell ahead leaves no choice point on the last element.
member(_, X, X).
member([Next|Rest], _, X) :- member(Rest, Next, X).

%! memberchk(?X, ?List)
%  X unifies with an element of List: the first one that it can.
memberchk(X, List) :- memberchk(List, X, 10000).

% Only a search that has gone on for long pays for the test for a cycle.
memberchk([First|Rest], X, Patience) :-
    (   First = X
    ->  true
    ;   Patience =:= 0
    ->  '$finite_list'(Rest),
        memberchk(Rest, X, -1)
    ;   Less is Patience - 1,
        memberchk(Rest, X, Less)
    ).

%! append(?Front, ?Back, ?List)
%  List is Front followed by Back.
append([], List, List).
append([X|Front], Back, [X|List]) :- append(Front, Back, List).

%! append(+Lists, ?List)
%  List is all the Lists, one after another.
append(Lists, List) :-
    ( is_list(Lists) -> true ; must_be(list, Lists) ),
    append_all(Lists, List).

append_all([], []).
append_all([First|Lists], List) :-
    append(First, Rest, List),
    append_all(Lists, Rest).

%! prefix(?Prefix, ?List)
%  List starts with Prefix.
prefix(Prefix, List) :- append(Prefix, _, List).

%! select(?X, ?List, ?Rest)
%  Rest is List without one occurrence of X.
select(X, [First|Tail], Rest) :- select_from(Tail, First, X, Rest).

select_from(Tail, X, X, Tail).
select_from([Next|Tail], First, X, [First|Rest]) :- select_from(Tail, Next, X, Rest).

%! selectchk(?X, ?List, ?Rest)
%  Rest is List without the first element that unifies with X.
selectchk(X, List, Rest) :- select(X, List, Found), !, Rest = Found.

%! select(?X, ?Xs, ?Y, ?Ys)
%  Ys is Xs with Y in the place of one X.
select(X, [First|Xs], Y, Ys) :- replace(Xs, First, X, Y, Ys).

replace(Rest, X, X, Y, [Y|Rest]).
replace([Next|Xs], First, X, Y, [First|Ys]) :- replace(Xs, Next, X, Y, Ys).

%! selectchk(?X, ?Xs, ?Y, ?Ys)
%  The first answer of `select/4`.
selectchk(X, Xs, Y, Ys) :- select(X, Xs, Y, Ys), !.

%! nextto(?X, ?Y, ?List)
%  Y directly follows X in List.
nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Rest]) :- nextto(X, Y, Rest).

%! delete(+List, @X, -Rest)
%  Rest is List without the elements that would unify with X. Binds none of them.
delete(List, X, Rest) :- '$finite_list'(List), without(List, X, Rest).

without([], _, []).
without([First|Tail], X, Rest) :-
    ( First \= X -> Rest = [First|Others] ; Rest = Others ),
    without(Tail, X, Others).

%! nth0(?Index, ?List, ?X)
%! nth1(?Index, ?List, ?X)
%  X is the element at Index in List, counting from 0 or from 1.
nth0(Index, List, X) :- nth(Index, 0, List, X).
nth1(Index, List, X) :- nth(Index, 1, List, X).

nth(Index, Base, List, X) :-
    (   integer(Index)
    ->  Skip is Index - Base,
        Skip >= 0,
        element_after(Skip, List, X)
    ;   var(Index)
    ->  '$finite_list'(List),
        List = [First|Rest],
        position(Rest, First, X, Base, Index)
    ;   must_be(integer, Index)
    ).

element_after(Skip, [First|Rest], X) :-
    (   Skip =:= 0
    ->  X = First
    ;   Less is Skip - 1,
        element_after(Less, Rest, X)
    ).

position(_, X, X, Index, Index).
position([Next|Rest], _, X, Here, Index) :-
    After is Here + 1,
    position(Rest, Next, X, After, Index).

%! nth0(?Index, ?List, ?X, ?Rest)
%! nth1(?Index, ?List, ?X, ?Rest)
%  X is the element at Index in List, and Rest is the others.
nth0(Index, List, X, Rest) :- nth(Index, 0, List, X, Rest).
nth1(Index, List, X, Rest) :- nth(Index, 1, List, X, Rest).

nth(Index, Base, List, X, Rest) :-
    (   integer(Index)
    ->  Skip is Index - Base,
        Skip >= 0,
        remove_after(Skip, List, X, Rest)
    ;   var(Index)
    ->  remove_any(List, X, Rest, Base, Index)
    ;   must_be(integer, Index)
    ).

remove_after(Skip, [First|Tail], X, Rest) :-
    (   Skip =:= 0
    ->  X = First,
        Rest = Tail
    ;   Less is Skip - 1,
        Rest = [First|Others],
        remove_after(Less, Tail, X, Others)
    ).

remove_any([X|Rest], X, Rest, Index, Index).
remove_any([First|Tail], X, [First|Rest], Here, Index) :-
    After is Here + 1,
    remove_any(Tail, X, Rest, After, Index).

%! last(?List, ?Last)
%  Last is the last element of List.
last([First|Rest], Last) :-
    '$finite_list'(Rest),
    last(Rest, First, Last).

last([], Last, Last).
last([Next|Rest], _, Last) :- last(Rest, Next, Last).

%! same_length(?Xs, ?Ys)
%  The two lists have the same length.
same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

%! proper_length(@List, -Length)
%  List is a proper list of Length elements.
proper_length(List, Length) :-
    '$skip_list'(Known, List, Tail),
    Tail == [],
    Length = Known.

%! reverse(?List, ?Reversed)
%  Reversed has the elements of List in the opposite order.
reverse(List, Reversed) :-
    ( is_list(List) -> true ; '$finite_list'(List), same_length(List, Reversed) ),
    reverse_onto(List, [], Reversed).

reverse_onto([], Reversed, Reversed).
reverse_onto([X|Xs], Done, Reversed) :- reverse_onto(Xs, [X|Done], Reversed).

%! permutation(?Xs, ?Ys)
%  Ys has the elements of Xs in some order.
permutation(Xs, Ys) :-
    ( is_list(Ys) -> same_length(Ys, Xs) ; '$finite_list'(Xs), same_length(Xs, Ys) ),
    permute(Xs, Ys).

permute([], []).
permute([X|Xs], [Y|Ys]) :-
    select_from(Xs, X, Y, Rest),
    permute(Rest, Ys).

%! flatten(+Nested, -Flat)
%  Flat has the elements of Nested and of the lists within it, at any depth.
flatten(Nested, Flat) :-
    ( acyclic_term(Nested) -> true ; must_be(acyclic, Nested) ),
    flatten(Nested, Found, []),
    Flat = Found.

flatten(Term, Flat, Tail) :-
    (   var(Term)
    ->  Flat = [Term|Tail]
    ;   Term = [First|Rest]
    ->  flatten(First, Flat, Middle),
        flatten(Rest, Middle, Tail)
    ;   Term == []
    ->  Flat = Tail
    ;   Flat = [Term|Tail]
    ).

%! clumped(+Items, -Counts)
%  Counts has a pair `Item-Count` for each run of identical Items.
clumped(Items, Counts) :- '$finite_list'(Items), runs(Items, Counts).

runs([], []).
runs([Item|Items], [Item-Count|Counts]) :-
    run_length(Items, Item, 1, Count, Rest),
    runs(Rest, Counts).

run_length(Items, Item, Seen, Count, Rest) :-
    (   Items = [Next|Tail], Next == Item
    ->  More is Seen + 1,
        run_length(Tail, Item, More, Count, Rest)
    ;   Count = Seen,
        Rest = Items
    ).

%! subseq(?List, ?Chosen, ?Others)
%  Each element of List is in Chosen or in Others, in its order.
subseq([], [], []).
subseq([X|Xs], Chosen, [X|Others]) :- subseq(Xs, Chosen, Others).
subseq([X|Xs], [X|Chosen], Others) :- subseq(Xs, Chosen, Others).

% Sorting by a predicate

:- meta_predicate predsort(3, +, -).

%! predsort(:Compare, +List, -Sorted)
%  Sorts by `call(Compare, Order, X, Y)`. Of two elements for which Order is `=`, the first stays.
predsort(Compare, List, Sorted) :-
    ( is_list(List) -> true ; must_be(list, List) ),
    length(List, Length),
    sort_front(Length, Compare, List, _, Result),
    !,
    Sorted = Result.

% Sorted is the first Length elements of List, and Rest is what follows them.
sort_front(Length, Compare, List, Rest, Sorted) :-
    (   Length >= 2
    ->  Half is Length // 2,
        Others is Length - Half,
        sort_front(Half, Compare, List, Middle, Left),
        sort_front(Others, Compare, Middle, Rest, Right),
        merge(Left, Right, Compare, Sorted)
    ;   Length =:= 1
    ->  List = [X|Rest],
        Sorted = [X]
    ;   Rest = List,
        Sorted = []
    ).

merge(Left, Right, Compare, Merged) :-
    (   Left = [X|Xs], Right = [Y|Ys]
    ->  call(Compare, Order, X, Y),
        merge(Order, X, Xs, Y, Ys, Compare, Merged)
    ;   Left == []
    ->  Merged = Right
    ;   Merged = Left
    ).

merge(<, X, Xs, Y, Ys, Compare, [X|Merged]) :- merge(Xs, [Y|Ys], Compare, Merged).
merge(=, X, Xs, _, Ys, Compare, Merged) :- merge([X|Xs], Ys, Compare, Merged).
merge(>, X, Xs, Y, Ys, Compare, [Y|Merged]) :- merge([X|Xs], Ys, Compare, Merged).

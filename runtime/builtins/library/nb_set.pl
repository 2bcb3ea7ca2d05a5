% Sets that outlast backtracking

% A set is `nb_set(Root, Size)`, where Root is a digital search tree on the hashes of its keys:
% `[]`, or `node(Child1, ..., Child4, Hash, Key)`. It only ever grows at a leaf.

%! empty_nb_set(-Set)
%  Set is a new, empty set.
empty_nb_set(Set) :- duplicate_term(nb_set([], 0), Set).

%! add_nb_set(+Key, +Set)
%! add_nb_set(+Key, +Set, ?New)
%  Adds a copy of Key to Set, unless it has a variant of Key. New says whether it was new.
add_nb_set(Key, Set) :- add_nb_set(Key, Set, _).

add_nb_set(Key, Set, New) :-
    '$variant_hash'(Key, Hash),
    add(Set, 1, Hash, Hash, Key, New),
    (   New == true
    ->  arg(2, Set, Before),
        Size is Before + 1,
        nb_setarg(2, Set, Size)
    ;   true
    ).

add(Parent, Index, Digits, Hash, Key, New) :-
    arg(Index, Parent, Node),
    (   Node == []
    ->  New = true,
        nb_setarg(Index, Parent, node([], [], [], [], Hash, Key))
    ;   Node = node(_, _, _, _, Hash, Known), Known =@= Key
    ->  New = false
    ;   Child is (Digits /\ 3) + 1,
        Rest is Digits >> 2,
        add(Node, Child, Rest, Hash, Key, New)
    ).

%! size_nb_set(+Set, -Size)
%  Set has Size keys.
size_nb_set(nb_set(_, Size), Size).

%! nb_set_to_list(+Set, -Keys)
%! gen_nb_set(+Set, ?Key)
%  The keys of Set in the standard order, as a list or one at a time.
nb_set_to_list(nb_set(Root, _), Keys) :-
    keys(Root, Unsorted, []),
    msort(Unsorted, Keys).

gen_nb_set(Set, Key) :-
    nb_set_to_list(Set, Keys),
    member(Key, Keys).

keys([], Tail, Tail).
keys(node(A, B, C, D, _, Key), [Key|Keys], Tail) :- foldl(keys, [A, B, C, D], Keys, Tail).

% Ordered maps with the interface of red-black trees

% The trees are those of `library(assoc)`, which have the same bounds.

:- meta_predicate rb_apply(+, +, 2, -), rb_map(+, 1), rb_map(+, 2, -), rb_partial_map(+, +, 2, -),
    rb_fold(3, +, +, -).

%! rb_new(-Tree)
%! rb_empty(?Tree)
%  Tree has no keys.
rb_new(Tree) :- empty_assoc(Tree).
rb_empty(Tree) :- empty_assoc(Tree).

%! rb_lookup(+Key, ?Value, +Tree)
%! rb_in(?Key, ?Value, +Tree)
%  Tree maps Key to Value. The second gives each key in rising order.
rb_lookup(Key, Value, Tree) :- get_assoc(Key, Tree, Value).
rb_in(Key, Value, Tree) :- gen_assoc(Key, Tree, Value).

%! rb_insert(+Tree, +Key, ?Value, -Changed)
%! rb_insert_new(+Tree, +Key, ?Value, -Changed)
%  Changed is Tree with Key mapped to Value. The second fails if Tree has Key already.
rb_insert(Tree, Key, Value, Changed) :- put_assoc(Key, Tree, Value, Changed).

rb_insert_new(Tree, Key, Value, Changed) :-
    \+ get_assoc(Key, Tree, _),
    put_assoc(Key, Tree, Value, Changed).

%! rb_update(+Tree, +Key, ?New, -Changed)
%! rb_update(+Tree, +Key, ?Old, ?New, -Changed)
%! rb_apply(+Tree, +Key, :Goal, -Changed)
%  Tree maps Key to Old, and Changed maps it to New, which for the last is by `call(Goal, Old, New)`.
rb_update(Tree, Key, New, Changed) :- get_assoc(Key, Tree, _, Changed, New).
rb_update(Tree, Key, Old, New, Changed) :- get_assoc(Key, Tree, Old, Changed, New).
rb_apply(Tree, Key, Goal, Changed) :- get_assoc(Key, Tree, Old, Changed, New), call(Goal, Old, New).

%! rb_delete(+Tree, +Key, -Rest)
%! rb_delete(+Tree, +Key, ?Value, -Rest)
%  Tree maps Key to Value, and Rest is Tree without Key.
rb_delete(Tree, Key, Rest) :- del_assoc(Key, Tree, _, Rest).
rb_delete(Tree, Key, Value, Rest) :- del_assoc(Key, Tree, Value, Rest).

%! rb_min(+Tree, -Key, -Value)
%! rb_max(+Tree, -Key, -Value)
%! rb_del_min(+Tree, -Key, -Value, -Rest)
%! rb_del_max(+Tree, -Key, -Value, -Rest)
%  Key is the first, or the last, key of Tree, and Rest is Tree without it.
rb_min(Tree, Key, Value) :- min_assoc(Tree, Key, Value).
rb_max(Tree, Key, Value) :- max_assoc(Tree, Key, Value).
rb_del_min(Tree, Key, Value, Rest) :- del_min_assoc(Tree, Key, Value, Rest).
rb_del_max(Tree, Key, Value, Rest) :- del_max_assoc(Tree, Key, Value, Rest).

%! list_to_rbtree(+Pairs, -Tree)
%! ord_list_to_rbtree(+Pairs, -Tree)
%  Tree has the `Key-Value` Pairs. For the second they must be in the order of their keys.
list_to_rbtree(Pairs, Tree) :- sort(1, @<, Pairs, Sorted), ord_list_to_assoc(Sorted, Tree).
ord_list_to_rbtree(Pairs, Tree) :- ord_list_to_assoc(Pairs, Tree).

%! rb_visit(+Tree, -Pairs)
%! rb_keys(+Tree, -Keys)
%! rb_size(+Tree, -Size)
%  The `Key-Value` pairs of Tree in order, its keys, or their number.
rb_visit(Tree, Pairs) :- assoc_to_list(Tree, Pairs).
rb_keys(Tree, Keys) :- assoc_to_keys(Tree, Keys).
rb_size(Tree, Size) :- assoc_to_list(Tree, Pairs), length(Pairs, Size).

%! rb_map(+Tree, :Goal, -Mapped)
%  As `map_assoc/3`.
rb_map(Tree, Goal, Mapped) :- map_assoc(Goal, Tree, Mapped).

%! rb_fold(:Goal, +Tree, +Start, -End)
%  As `foldl/4`, over the `Key-Value` pairs of Tree.
rb_fold(Goal, Tree, Start, End) :- assoc_to_list(Tree, Pairs), foldl(Goal, Pairs, Start, End).

%! is_rbtree(@Term)
%  Term is a tree.
is_rbtree(Term) :- is_assoc(Term).

%! rb_map(+Tree, :Goal)
%  Goal holds for each value.
rb_map(Tree, Goal) :- map_assoc(Goal, Tree).

%! rb_partial_map(+Tree, +Keys, :Goal, -Mapped)
%  As `rb_apply/4`, for each of Keys that Tree has.
rb_partial_map(Tree, Keys, Goal, Mapped) :- foldl(apply_if_present(Goal), Keys, Tree, Mapped).

apply_if_present(Goal, Key, Tree, Mapped) :-
    ( get_assoc(Key, Tree, _) -> rb_apply(Tree, Key, Goal, Mapped) ; Mapped = Tree ).

%! rb_clone(+Tree, -Clone, -Pairs)
%  Clone has the keys of Tree with new variables for values, and Pairs are its pairs.
rb_clone(Tree, Clone, Pairs) :-
    assoc_to_keys(Tree, Keys),
    pairs_keys(Pairs, Keys),
    ord_list_to_assoc(Pairs, Clone).

%! rb_next(+Tree, +Key, -Next, -Value)
%! rb_previous(+Tree, +Key, -Previous, -Value)
%  Tree has Key, and the key after it, or before it, with Value.
rb_next(Tree, Key, Next, Value) :- get_assoc(Key, Tree, _), nearest(Tree, <, Key, none, Next-Value).

rb_previous(Tree, Key, Previous, Value) :-
    get_assoc(Key, Tree, _),
    nearest(Tree, >, Key, none, Previous-Value).

nearest(t, _, _, Best, Best).
nearest(t(Own, Value, _, Left, Right), Order, Key, Best, Found) :-
    ( Order == (<) -> Nearer = Left, Further = Right ; Nearer = Right, Further = Left ),
    (   compare(Order, Key, Own)
    ->  nearest(Nearer, Order, Key, Own-Value, Found)
    ;   nearest(Further, Order, Key, Best, Found)
    ).

% Association lists

% An assoc is an AVL tree: `t` when empty, or `t(Key, Value, Balance, Left, Right)`. Balance is `<`,
% `=` or `>`, as the height of Left compares with that of Right.

:- meta_predicate map_assoc(1, ?), map_assoc(2, ?, ?).

%! empty_assoc(?Assoc)
%  Assoc has no keys.
empty_assoc(t).

%! is_assoc(@Term)
%  Term is an assoc: a balanced tree with its keys in the standard order.
is_assoc(Term) :-
    acyclic_term(Term),
    height(Term, _),
    assoc_to_keys(Term, Keys),
    is_ordset(Keys).

height(Tree, Height) :-
    nonvar(Tree),
    (   Tree = t(_, _, Balance, Left, Right)
    ->  height(Left, LeftHeight),
        height(Right, RightHeight),
        abs(LeftHeight - RightHeight) =< 1,
        compare(Order, LeftHeight, RightHeight),
        Order == Balance,
        Height is max(LeftHeight, RightHeight) + 1
    ;   Tree == t,
        Height = 0
    ).

expect_assoc(Term) :-
    ( nonvar(Term), ( Term = t(_, _, _, _, _) ; Term == t ) -> true ; '$expected'(assoc, Term, _) ).

%! get_assoc(+Key, +Assoc, ?Value)
%  Assoc maps Key to Value.
get_assoc(Key, Assoc, Value) :-
    (   nonvar(Assoc), Assoc = t(K, V, _, Left, Right)
    ->  compare(Order, Key, K),
        (   Order == (<)
        ->  get_assoc(Key, Left, Value)
        ;   Order == (>)
        ->  get_assoc(Key, Right, Value)
        ;   Value = V
        )
    ;   Assoc \== t,
        expect_assoc(Assoc)
    ).

%! get_assoc(+Key, +Assoc, ?Old, -Changed, ?New)
%  Assoc maps Key to Old, and Changed is the same but maps it to New.
get_assoc(Key, Assoc, Old, Changed, New) :-
    get_assoc(Key, Assoc, Old),
    put_assoc(Key, Assoc, New, Changed).

%! gen_assoc(?Key, +Assoc, ?Value)
%  Assoc maps Key to Value. The keys come in rising order.
gen_assoc(Key, Assoc, Value) :-
    expect_assoc(Assoc),
    ( ground(Key) -> get_assoc(Key, Assoc, Value) ; entry(Assoc, Key, Value) ).

entry(t(K, V, _, Left, Right), Key, Value) :-
    ( entry(Left, Key, Value) ; Key = K, Value = V ; entry(Right, Key, Value) ).

%! put_assoc(+Key, +Assoc, ?Value, -Changed)
%  Changed is Assoc with Key mapped to Value.
put_assoc(Key, Assoc, Value, Changed) :-
    expect_assoc(Assoc),
    insert(Assoc, Key, Value, Changed, _).

% The last argument says whether the tree grew taller.
insert(t, Key, Value, t(Key, Value, =, t, t), true).
insert(t(K, V, Balance, Left, Right), Key, Value, Tree, Grew) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  insert(Left, Key, Value, NewLeft, Taller),
        grown(Taller, >, K, V, Balance, NewLeft, Right, Tree, Grew)
    ;   Order == (>)
    ->  insert(Right, Key, Value, NewRight, Taller),
        grown(Taller, <, K, V, Balance, Left, NewRight, Tree, Grew)
    ;   Tree = t(K, Value, Balance, Left, Right),
        Grew = false
    ).

grown(false, _, K, V, Balance, Left, Right, t(K, V, Balance, Left, Right), false).
grown(true, Lean, K, V, Balance, Left, Right, Tree, Grew) :-
    tilt(Lean, K, V, Balance, Left, Right, Tree),
    ( Balance == (=) -> Grew = true ; Grew = false ).

shrunk(false, _, K, V, Balance, Left, Right, t(K, V, Balance, Left, Right), false).
shrunk(true, Lean, K, V, Balance, Left, Right, Tree, Shrank) :-
    tilt(Lean, K, V, Balance, Left, Right, Tree),
    ( Tree = t(_, _, =, _, _) -> Shrank = true ; Shrank = false ).

% Tree is a node that had Balance, and whose sides have since moved one step toward Lean.
tilt(Lean, K, V, Balance, Left, Right, Tree) :-
    (   Balance == (=)
    ->  Tree = t(K, V, Lean, Left, Right)
    ;   Balance \== Lean
    ->  Tree = t(K, V, =, Left, Right)
    ;   Lean == (>)
    ->  Left = t(LK, LV, LeftBalance, A, B),
        rotate_right(LeftBalance, LK, LV, A, B, K, V, Right, Tree)
    ;   Right = t(RK, RV, RightBalance, B, C),
        rotate_left(RightBalance, K, V, Left, B, RK, RV, C, Tree)
    ).

% In both rotations the subtrees A, B, C and the keys K1, K2 are in their order.
rotate_right(>, K1, V1, A, B, K2, V2, C, t(K1, V1, =, A, t(K2, V2, =, B, C))).
rotate_right(=, K1, V1, A, B, K2, V2, C, t(K1, V1, <, A, t(K2, V2, >, B, C))).
rotate_right(<, K1, V1, A, B, K2, V2, C, Tree) :- lift_middle(B, K1, V1, A, K2, V2, C, Tree).

rotate_left(<, K1, V1, A, B, K2, V2, C, t(K2, V2, =, t(K1, V1, =, A, B), C)).
rotate_left(=, K1, V1, A, B, K2, V2, C, t(K2, V2, >, t(K1, V1, <, A, B), C)).
rotate_left(>, K1, V1, A, B, K2, V2, C, Tree) :- lift_middle(B, K1, V1, A, K2, V2, C, Tree).

lift_middle(t(K, V, Balance, B1, B2), K1, V1, A, K2, V2, C, Tree) :-
    halves(Balance, LeftBalance, RightBalance),
    Tree = t(K, V, =, t(K1, V1, LeftBalance, A, B1), t(K2, V2, RightBalance, B2, C)).

halves(<, >, =).
halves(=, =, =).
halves(>, =, <).

%! del_assoc(+Key, +Assoc, ?Value, -Rest)
%  Assoc maps Key to Value, and Rest is Assoc without Key.
del_assoc(Key, Assoc, Value, Rest) :-
    expect_assoc(Assoc),
    remove(Assoc, Key, Value, Rest, _).

% The last argument says whether the tree became less tall.
remove(t(K, V, Balance, Left, Right), Key, Value, Tree, Shrank) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  remove(Left, Key, Value, NewLeft, Shorter),
        shrunk(Shorter, <, K, V, Balance, NewLeft, Right, Tree, Shrank)
    ;   Order == (>)
    ->  remove(Right, Key, Value, NewRight, Shorter),
        shrunk(Shorter, >, K, V, Balance, Left, NewRight, Tree, Shrank)
    ;   Value = V,
        (   min_assoc(Right, NextKey, NextValue)
        ->  remove(Right, NextKey, _, NewRight, Shorter),
            shrunk(Shorter, >, NextKey, NextValue, Balance, Left, NewRight, Tree, Shrank)
        ;   Tree = Left,
            Shrank = true
        )
    ).

%! min_assoc(+Assoc, -Key, -Value)
%! max_assoc(+Assoc, -Key, -Value)
%  Key is the first, or the last, key of Assoc, and maps to Value.
min_assoc(t(K, V, _, Left, _), Key, Value) :-
    ( Left = t -> Key = K, Value = V ; min_assoc(Left, Key, Value) ).

max_assoc(t(K, V, _, _, Right), Key, Value) :-
    ( Right = t -> Key = K, Value = V ; max_assoc(Right, Key, Value) ).

%! del_min_assoc(+Assoc, -Key, -Value, -Rest)
%! del_max_assoc(+Assoc, -Key, -Value, -Rest)
%  The same, and Rest is Assoc without Key.
del_min_assoc(Assoc, Key, Value, Rest) :-
    min_assoc(Assoc, Key, Value),
    del_assoc(Key, Assoc, _, Rest).

del_max_assoc(Assoc, Key, Value, Rest) :-
    max_assoc(Assoc, Key, Value),
    del_assoc(Key, Assoc, _, Rest).

%! list_to_assoc(+Pairs, -Assoc)
%! ord_list_to_assoc(+Pairs, -Assoc)
%  Assoc has the `Key-Value` Pairs, whose keys must differ. For the second they must be in order.
list_to_assoc(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    ( balanced(Sorted, Tree) -> Assoc = Tree ; domain_error(unique_key_pairs, Pairs) ).

ord_list_to_assoc(Pairs, Assoc) :-
    must_be(list(pair), Pairs),
    ( balanced(Pairs, Tree) -> Assoc = Tree ; domain_error(key_ordered_pairs, Pairs) ).

balanced(Pairs, Tree) :-
    pairs_keys(Pairs, Keys),
    is_ordset(Keys),
    length(Pairs, Count),
    build(Count, Pairs, [], Tree, _).

% Tree has the first Count of Pairs. Its left side is never the smaller.
build(Count, Pairs, Rest, Tree, Height) :-
    (   Count =:= 0
    ->  Rest = Pairs, Tree = t, Height = 0
    ;   LeftCount is Count // 2,
        RightCount is Count - 1 - LeftCount,
        build(LeftCount, Pairs, [Key-Value|Later], Left, LeftHeight),
        build(RightCount, Later, Rest, Right, RightHeight),
        compare(Balance, LeftHeight, RightHeight),
        Tree = t(Key, Value, Balance, Left, Right),
        Height is LeftHeight + 1
    ).

%! assoc_to_list(+Assoc, -Pairs)
%! assoc_to_keys(+Assoc, -Keys)
%! assoc_to_values(+Assoc, -Values)
%  The `Key-Value` pairs of Assoc, its keys or its values, in the order of the keys.
assoc_to_list(Assoc, Pairs) :-
    expect_assoc(Assoc),
    entries(Assoc, Pairs, []).

assoc_to_keys(Assoc, Keys) :- assoc_to_list(Assoc, Pairs), pairs_keys(Pairs, Keys).
assoc_to_values(Assoc, Values) :- assoc_to_list(Assoc, Pairs), pairs_values(Pairs, Values).

entries(t, Tail, Tail).
entries(t(Key, Value, _, Left, Right), Pairs, Tail) :-
    entries(Left, Pairs, [Key-Value|Later]),
    entries(Right, Later, Tail).

%! map_assoc(:Goal, +Assoc)
%  Goal holds for every value of Assoc.
map_assoc(Goal, Assoc) :-
    assoc_to_values(Assoc, Values),
    maplist(Goal, Values).

%! map_assoc(:Goal, +Assoc, -Mapped)
%  Mapped has the keys of Assoc, with New for each value Old, where `call(Goal, Old, New)`.
map_assoc(Goal, Assoc, Mapped) :-
    expect_assoc(Assoc),
    map_values(Assoc, Goal, Mapped).

map_values(t, _, t).
map_values(t(Key, Old, Balance, Left, Right), Goal, t(Key, New, Balance, NewLeft, NewRight)) :-
    map_values(Left, Goal, NewLeft),
    call(Goal, Old, New),
    map_values(Right, Goal, NewRight).

% Big terms and the collector: a search tree that grows by copying a path for each of 100,000 keys.
% Some megabytes stay alive among some tens that die. GNU Prolog collects nothing.

work(Sum) :-
    grow(100000, 1, leaf, Tree),
    total(Tree, 0, Sum).

grow(0, _, Tree, Tree) :- !.
grow(N, Seed, Tree0, Tree) :-
    Key is (Seed * 75 + 74) mod 1000003,
    insert(Tree0, Key, Tree1),
    M is N - 1,
    grow(M, Key, Tree1, Tree).

insert(leaf, Key, node(leaf, Key, leaf)).
insert(node(Left, Here, Right), Key, Tree) :-
    (   Key < Here -> Tree = node(Left1, Here, Right), insert(Left, Key, Left1)
    ;   Key > Here -> Tree = node(Left, Here, Right1), insert(Right, Key, Right1)
    ;   Tree = node(Left, Here, Right)
    ).

total(leaf, Sum, Sum).
total(node(Left, Key, Right), Sum0, Sum) :-
    Sum1 is Sum0 + Key,
    total(Left, Sum1, Sum2),
    total(Right, Sum2, Sum).

% Priority queues

% A heap is `heap(Tree, Size)`. Tree is a pairing heap: `nil`, or `t(Key, Priority, Subtrees)`.

%! empty_heap(?Heap)
%  Heap has no entries.
empty_heap(heap(nil, 0)).

%! singleton_heap(?Heap, ?Priority, ?Key)
%  Heap has just this entry.
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

%! heap_size(+Heap, -Size)
%  Heap has Size entries.
heap_size(heap(_, Size), Size).

%! add_to_heap(+Heap, +Priority, ?Key, -Larger)
%  Larger is Heap with Key at Priority.
add_to_heap(heap(Tree, Size), Priority, Key, heap(Melded, More)) :-
    meld(Tree, t(Key, Priority, []), Melded),
    More is Size + 1.

%! min_of_heap(+Heap, ?Priority, ?Key)
%! get_from_heap(+Heap, ?Priority, ?Key, -Rest)
%  Key has the first Priority of Heap in the standard order, and Rest has the other entries.
min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

get_from_heap(heap(t(Key, Priority, Subtrees), Size), Priority, Key, heap(Tree, Less)) :-
    meld_pairs(Subtrees, Tree),
    Less is Size - 1.

%! delete_from_heap(+Heap, -Priority, +Key, -Rest)
%  Rest is Heap without the first entry for Key. It takes time linear in the size of Heap, or more.
delete_from_heap(Heap, Priority, Key, Rest) :-
    get_from_heap(Heap, First, FirstKey, Others),
    (   First-FirstKey = Priority-Key
    ->  Rest = Others
    ;   delete_from_heap(Others, Priority, Key, Fewer),
        add_to_heap(Fewer, First, FirstKey, Rest)
    ).

%! merge_heaps(+Heap1, +Heap2, -Heap)
%  Heap has the entries of both.
merge_heaps(heap(Tree1, Size1), heap(Tree2, Size2), heap(Tree, Size)) :-
    meld(Tree1, Tree2, Tree),
    Size is Size1 + Size2.

%! list_to_heap(+Pairs, -Heap)
%! heap_to_list(+Heap, -Pairs)
%  Heap has the `Priority-Key` Pairs. The second gives them in the order of their priorities.
list_to_heap(Pairs, Heap) :- foldl(add_pair, Pairs, heap(nil, 0), Heap).

add_pair(Priority-Key, Heap, Larger) :- add_to_heap(Heap, Priority, Key, Larger).

heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest)
    ->  Pairs = [Priority-Key|Later],
        heap_to_list(Rest, Later)
    ;   Pairs = []
    ).

meld(A, B, Tree) :-
    (   A = t(KeyA, PriorityA, BelowA), B = t(KeyB, PriorityB, BelowB)
    ->  (   PriorityA @< PriorityB
        ->  Tree = t(KeyA, PriorityA, [B|BelowA])
        ;   Tree = t(KeyB, PriorityB, [A|BelowB])
        )
    ;   A == nil
    ->  Tree = B
    ;   Tree = A
    ).

meld_pairs(Trees, Tree) :-
    (   Trees = [A, B|Others]
    ->  meld(A, B, Pair),
        meld_pairs(Others, Rest),
        meld(Pair, Rest, Tree)
    ;   Trees = [Only]
    ->  Tree = Only
    ;   Tree = nil
    ).

%! is_heap(@Term)
%  Term has the form of a heap.
is_heap(Term) :- subsumes_term(heap(_, _), Term), arg(2, Term, Size), integer(Size).

%! min_of_heap(+Heap, ?Priority1, ?Key1, ?Priority2, ?Key2)
%  The first two entries of Heap.
min_of_heap(Heap, Priority1, Key1, Priority2, Key2) :-
    get_from_heap(Heap, Priority1, Key1, Rest),
    min_of_heap(Rest, Priority2, Key2).

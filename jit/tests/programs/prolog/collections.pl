% Ordered sets, association lists, heaps and graphs.

:- include(cases).

case((ord_union([a, c], [b, c, d], _))).
case((ord_union([[b], [a, c], []], _))).
case((ord_union([a, c], [b, c], _, _))).
case((ord_intersection([a, b, c], [b, c, d], _))).
case((ord_subtract([a, b, c], [b, d], _))).
case((ord_symdiff([a, b], [b, c], _))).
case((ord_add_element([a, c], b, _))).
case((ord_del_element([a, b], b, _))).
case((ord_memberchk(b, [a, b]))).
case((ord_subset([a, c], [a, b, c]))).
case((ord_disjoint([a], [b]))).

case((letters(gen_assoc(_, _, _), 2))).
case((letters(get_assoc(b, _, _), 2))).
case((letters(get_assoc(z, _, _), 2))).
case((letters(max_assoc(_, _, _), 1))).
case((letters(assoc_to_values(_, _), 1))).
case((list_to_assoc([a-1, a-2], _))).
case((get_assoc(a, _, _))).
case((put_assoc(a, foo, 1, _))).
case((stays_balanced(300))).
case((\+ \+ (list_to_rbtree([b-2], T), rb_insert_new(T, a, 1, U), rb_visit(U, [a-1, b-2])))).

case((heap_sorted([3-c, 1-a, 4-d, 2-b], _))).
case((vertices_edges_to_ugraph([z], [a-b, b-c, a-c], _))).
case((transitive_closure([a-[b], b-[c], c-[]], _))).
case((reachable(b, [a-[b], b-[c], c-[b]], _))).
case((top_sort([a-[c], b-[a], c-[]], _))).
case((top_sort([a-[b], b-[a]], _))).
case((transpose_ugraph([a-[b], b-[]], _))).
case((del_vertices([a-[b], b-[a]], [b], _))).

% Calls Goal with an assoc, which it does not show, as the argument at Position.
letters(Goal, Position) :-
    list_to_assoc([c-3, a-1, b-2], Assoc),
    Goal =.. [Name|Arguments],
    nth1(Position, Arguments, _, Others),
    nth1(Position, Filled, Assoc, Others),
    Call =.. [Name|Filled],
    call(Call).

% After each of many insertions and deletions, an assoc is valid and has the keys of a set.
stays_balanced(Steps) :-
    numlist(1, Steps, Numbers),
    empty_assoc(Empty),
    foldl(toggle, Numbers, Empty-[], _).

toggle(Number, Assoc0-Set0, Assoc-Set) :-
    Key is Number * Number * 7 mod 61 + Number mod 13,
    (   del_assoc(Key, Assoc0, _, Assoc)
    ->  ord_del_element(Set0, Key, Set)
    ;   put_assoc(Key, Assoc0, Number, Assoc),
        ord_add_element(Set0, Key, Set)
    ),
    is_assoc(Assoc),
    assoc_to_keys(Assoc, Set).

heap_sorted(Pairs, Sorted) :- list_to_heap(Pairs, Heap), heap_to_list(Heap, Sorted).

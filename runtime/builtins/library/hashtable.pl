% Hash tables that backtracking restores

% A table is `ht(Size, Buckets)`. Each argument of Buckets is a list of `Key-Value`.

%! ht_new(-Table)
%! ht_is_hashtable(@Term)
%! ht_size(+Table, -Size)
%  A new table, the test for one, and the number of its keys. Keys must be ground.
ht_new(ht(0, Buckets)) :- buckets(8, Buckets).
ht_is_hashtable(Term) :- subsumes_term(ht(_, _), Term).
ht_size(ht(Size, _), Size).

buckets(Count, Buckets) :-
    findall([], between(1, Count, _), Empty),
    Buckets =.. [buckets|Empty].

bucket(Buckets, Key, Index, Pairs) :-
    term_hash(Key, Hash),
    ( var(Hash) -> instantiation_error(Key) ; true ),
    functor(Buckets, _, Count),
    Index is Hash mod Count + 1,
    arg(Index, Buckets, Pairs).

%! ht_get(+Table, +Key, ?Value)
%! ht_gen(+Table, ?Key, ?Value)
%  Table maps Key to Value. The second gives each key in turn.
ht_get(ht(_, Buckets), Key, Value) :-
    bucket(Buckets, Key, _, Pairs),
    memberchk(Key-Found, Pairs),
    Value = Found.

ht_gen(Table, Key, Value) :- entries(Table, Pairs), member(Key-Value, Pairs).

%! ht_put(+Table, +Key, ?Value)
%! ht_put_new(+Table, +Key, ?Value)
%! ht_update(+Table, +Key, ?Old, ?New)
%! ht_put(+Table, +Key, ?New, ?IfNew, -Old)
%  Maps Key to a value. The second fails if Table has Key, and the third unless it does. For the last,
%  Old is IfNew if Key is new.
ht_put(Table, Key, Value) :-
    Table = ht(Size, Buckets),
    bucket(Buckets, Key, Index, Pairs),
    (   selectchk(Key-_, Pairs, Others)
    ->  setarg(Index, Buckets, [Key-Value|Others])
    ;   setarg(Index, Buckets, [Key-Value|Pairs]),
        Larger is Size + 1,
        setarg(1, Table, Larger),
        ( functor(Buckets, _, Larger) -> grow(Table, Larger) ; true )
    ).

ht_put_new(Table, Key, Value) :- \+ ht_get(Table, Key, _), ht_put(Table, Key, Value).
ht_update(Table, Key, Old, New) :- ht_get(Table, Key, Old), ht_put(Table, Key, New).

ht_put(Table, Key, New, IfNew, Old) :-
    ( ht_get(Table, Key, Found) -> Old = Found ; Old = IfNew ),
    ht_put(Table, Key, New).

grow(Table, Size) :-
    entries(Table, Pairs),
    Count is 4 * Size,
    buckets(Count, Buckets),
    maplist(enter(Buckets), Pairs),
    setarg(2, Table, Buckets).

enter(Buckets, Key-Value) :-
    bucket(Buckets, Key, Index, Pairs),
    setarg(Index, Buckets, [Key-Value|Pairs]).

%! ht_del(+Table, +Key, ?Value)
%  Removes Key, which had Value.
ht_del(Table, Key, Value) :-
    Table = ht(Size, Buckets),
    bucket(Buckets, Key, Index, Pairs),
    selectchk(Key-Value, Pairs, Others),
    setarg(Index, Buckets, Others),
    Smaller is Size - 1,
    setarg(1, Table, Smaller).

%! ht_pairs(?Table, ?Pairs)
%! ht_keys(+Table, -Keys)
%  The `Key-Value` Pairs of Table, or its Keys, in order. The first can also make Table.
ht_pairs(Table, Pairs) :-
    (   var(Table)
    ->  must_be(list(pair), Pairs),
        ht_new(Table),
        pairs_keys_values(Pairs, Keys, Values),
        maplist(ht_put(Table), Keys, Values)
    ;   entries(Table, Entries),
        keysort(Entries, Pairs)
    ).

ht_keys(Table, Keys) :- ht_pairs(Table, Pairs), pairs_keys(Pairs, Keys).

entries(ht(_, Buckets), Pairs) :- Buckets =.. [_|Lists], append(Lists, Pairs).

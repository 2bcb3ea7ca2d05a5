% Tabling

% The engine keeps the tables and says what is to be done next (`tables/mod.rs`). These clauses do it.

:- meta_predicate '$tabled'(+, +, :).

%! abolish_all_tables
%  Forgets the answers of every predicate that is declared as in `:- table path/2, word//1.` Such a
%  predicate gives each answer once, and ends even if it is left-recursive, as long as it has finitely
%  many calls and answers. With `:- table path(_, _, min).` it keeps one answer for each value of the
%  `_` arguments; the modes are `min`, `max`, `first`, `last`, `lattice(Join/3)` and `po(Keeps/2)`.
abolish_all_tables :-
    ( '$abolish_tables' -> true ; permission_error(abolish, table, incomplete) ).

%! $tabled(+Modes, -Values, :Clauses)
%  Gives the answers that running Clauses finds. Values has a new variable for each of its arguments
%  that has one of the Modes.
'$tabled'(Modes, Values, Clauses) :-
    '$table_of'(Modes, Values, Clauses, Answer, Table),
    '$table_size'(Table, Size),
    (   Size =:= -2
    ->  evaluate(Table, Modes, Answer, Clauses),
        '$table_size'(Table, Final),
        answers(Final, Table, Answer)
    ;   answers(Size, Table, Answer)
    ).

% Answers come in batches, in which one with a single variable is just its value.
answers(Size, Table, Answer) :-
    (   Size =:= 1
    ->  '$table_answer'(Table, Answer)
    ;   Size =\= 0,
        functor(Answer, _, Count),
        ( Count =:= 1 -> arg(1, Answer, Wanted) ; Wanted = Answer ),
        (   Size > 0
        ->  stored(0, Table, Count, Wanted)
        ;   '$table_consume'(Table, Consumer),
            feed(Consumer, Count, Wanted)
        )
    ).

stored(From, Table, Count, Wanted) :-
    '$table_batch'(Table, From, Count, Next, Batch),
    (   Next == []
    ->  pick(Batch, Wanted)
    ;   pick(Batch, Wanted)
    ;   stored(Next, Table, Count, Wanted)
    ).

feed(Consumer, Count, Wanted) :-
    '$table_next'(Consumer, Count, Batch),
    (   pick(Batch, Wanted)
    ;   feed(Consumer, Count, Wanted)
    ).

pick([Answer|Others], Wanted) :-
    (   Others == []
    ->  Wanted = Answer
    ;   Wanted = Answer
    ;   pick(Others, Wanted)
    ).

evaluate(Table, Modes, Answer, Clauses) :-
    '$table_open'(Table),
    (   '$is_unconstrained'(Answer)
    ->  fill(Table, Modes, Answer, Clauses)
    ;   % The table is for every caller, so this one's constraints must not narrow it.
        copy_term_nat(Answer-Clauses, Free-Plain),
        fill(Table, Modes, Free, Plain)
    ).
evaluate(_, _, _, _) :-
    '$table_close'.

fill(Table, Modes, Answer, Clauses) :-
    (   '$table_produce'(Table, Modes, Answer, Clauses)
    ;   work
    ).

work :-
    '$table_has_work',
    (   '$table_work'
    ;   work
    ).

%! $table_produce(+Table, +Modes, +Answer, +Clauses)
%  Adds each answer of Clauses to the table, and fails. A consumer's returns are copied up to here.
'$table_produce'(Table, [], Answer, Clauses) :-
    call(Clauses),
    '$table_add'(Table, Answer),
    fail.
'$table_produce'(Table, [Mode|Modes], Answer, Clauses) :-
    length([Mode|Modes], Count),
    strip_module(Clauses, Module, _),
    functor(Answer, _, Arity),
    First is Arity - Count + 1,
    (   Modes == [], Mode == min -> Order = (<)
    ;   Modes == [], Mode == max -> Order = (>)
    ;   Order = none
    ),
    call(Clauses),
    ( Order == none -> true ; '$table_is_undecided'(Table, Order, Answer) ),
    '$table_rival'(Table, Count, Answer, Old),
    combined([Mode|Modes], Module, Old, First, Answer, Best),
    Best \== Old,
    '$table_replace'(Table, Answer, Best),
    fail.

combined([], _, [], _, _, []).
combined([Mode|Modes], Module, [Old|Olds], Position, Answer, [Best|Bests]) :-
    arg(Position, Answer, New),
    combine(Mode, Module, Old, New, Best),
    Next is Position + 1,
    combined(Modes, Module, Olds, Next, Answer, Bests).

combine(first, _, Old, _, Old).
combine(last, _, _, New, New).
combine(min, _, Old, New, Best) :- ( New @< Old -> Best = New ; Best = Old ).
combine(max, _, Old, New, Best) :- ( New @> Old -> Best = New ; Best = Old ).
combine(lattice(Join), Module, Old, New, Best) :- ( call(Module:Join, Old, New, Joined) -> Best = Joined ).
combine(po(Keeps), Module, Old, New, Best) :-
    ( call(Module:Keeps, Old, New) -> Best = Old ; Best = New ).

%! $table_wrappers(+Declaration, -Wrappers)
%  Wrappers has the one clause of each predicate in a `table` directive. The loader gives the
%  program's own clauses for it the name that this clause calls.
'$table_wrappers'(Declaration, Wrappers) :-
    ( '$abolish_tables' -> true ; true ),
    must_be(acyclic, Declaration),
    findall(Item, item(Declaration, Item), Items),
    maplist(wrapper, Items, Wrappers).

% The options after `as` that are taken change no answer.
item(Declaration, Item) :-
    (   is_list(Declaration)
    ->  member(Part, Declaration), item(Part, Item)
    ;   nonvar(Declaration), Declaration = (First, Second)
    ->  ( item(First, Item) ; item(Second, Item) )
    ;   nonvar(Declaration), Declaration = as(Items, Options)
    ->  comma_list(Options, List),
        must_be(list(oneof([variant, subsumptive, shared, private])), List),
        item(Items, Item)
    ;   Item = Declaration
    ).

wrapper(Item, (Head :- Body)) :-
    declared(Item, Name, All),
    outputs(All, Arguments, Inner, Modes, Values, Results),
    '$untabled_name'(Name, Renamed),
    Head =.. [Name|Arguments],
    Clauses =.. [Renamed|Inner],
    (   Modes == []
    ->  Body = '$tabled'([], [], Clauses)
    ;   Body = ('$tabled'(Modes, Values, Clauses), Results = Values)
    ).

declared(Item, Name, Modes) :-
    must_be(callable, Item),
    (   ( Item = Name/Count, Extra = 0 ; Item = Name//Count, Extra = 2 )
    ->  must_be(atom, Name),
        must_be(between(0, 1000), Count),
        Arity is Count + Extra,
        length(Written, Arity)
    ;   Item =.. [Name|Written]
    ),
    maplist(mode, Written, Modes).

mode(Written, Mode) :-
    (   ( var(Written) ; Written == index ; Written == (+) )
    ->  Mode = index
    ;   Written == (-)
    ->  Mode = first
    ;   memberchk(Written, [first, last, min, max])
    ->  Mode = Written
    ;   Written =.. [Kind, Predicate], memberchk(Kind, [lattice, po]), nonvar(Predicate)
    ->  ( Predicate = Name/_ -> true ; Name = Predicate ),
        Mode =.. [Kind, Name]
    ;   domain_error(tabled_mode, Written)
    ).

% For each mode, an argument and what the clauses get for it; and the same for just those that are no index.
outputs([], [], [], [], [], []).
outputs([Mode|All], [Argument|Arguments], [Value|Inner], Modes, Values, Results) :-
    (   Mode == index
    ->  Value = Argument,
        outputs(All, Arguments, Inner, Modes, Values, Results)
    ;   Modes = [Mode|MoreModes],
        Values = [Value|MoreValues],
        Results = [Argument|MoreResults],
        outputs(All, Arguments, Inner, MoreModes, MoreValues, MoreResults)
    ).

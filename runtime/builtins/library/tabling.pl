% Tabling

% A tabled call runs its clauses to the end, stores the answers, and only then returns them. A call
% that meets a variant of itself in progress reads the answers so far. Calls that depend on each
% other form a component, found as in Tarjan's algorithm: each gets a rising visit number, and notes
% the lowest number of a call in progress that it depends on. The first call of a component runs
% again until no table gains an answer, and then all of them are complete.

:- meta_predicate '$tabled'(:, +, :).
:- dynamic(known_call/3).   % known_call(Hash, Goal, Table)
:- dynamic(status/2).       % status(Table, complete or depends_on(Visit)); none if it has to run
:- dynamic(unfinished/2).   % unfinished(Visit, Table), newest first
:- dynamic(size/2).         % size(Table, Count)
:- dynamic(answer/2).       % answer(Place, Answer), at the places Table + 0, Table + 1, ...
:- dynamic(known_answer/4). % known_answer(Hash, Table, Key, Place)
:- dynamic(replaced/1).     % replaced(Place)

%! abolish_all_tables
%  Forgets the answers of every predicate that is declared as in `:- table path/2, word//1.` Such a
%  predicate gives each answer once, and ends even if it is left-recursive, as long as it has finitely
%  many calls and answers. With `:- table path(_, _, min).` it keeps one answer for each value of the
%  `_` arguments; the modes are `min`, `max`, `first`, `last`, `lattice(Join/3)` and `po(Keeps/2)`.
abolish_all_tables :-
    ( unfinished(_, _) -> permission_error(abolish, table, incomplete) ; true ),
    retractall(known_call(_, _, _)),
    retractall(status(_, _)),
    retractall(size(_, _)),
    retractall(answer(_, _)),
    retractall(known_answer(_, _, _, _)),
    retractall(replaced(_)).

%! $tabled(:Call, +Outputs, :Clauses)
%  Gives the answers of the tabled Call, which running Clauses finds. Outputs has `Mode-Variable` for
%  each argument with a mode; those arguments are not in Call.
'$tabled'(Call, Outputs, Clauses) :-
    table_for(Call, Table),
    term_variables(Call, Key),
    pairs_keys_values(Outputs, Modes, Values),
    (   status(Table, Status)
    ->  ( Status = depends_on(Visit) -> depend_on(Visit) ; true )
    ;   % The table is for every caller, so this one's constraints must not narrow it.
        copy_term_nat(Key-Values-Clauses, Answer-Plain),
        strip_module(Clauses, Module, _),
        evaluate(Table, Module:Modes, Answer, Plain)
    ),
    answer_from(Table, Key-Values).

table_for(Call, Table) :-
    '$variant_hash'(Call, Hash),
    copy_term_nat(Call, Plain),
    (   known_call(Hash, Known, Table), Known =@= Plain
    ->  true
    ;   flag('$table', Table, Table + (1 << 28)),
        assertz(known_call(Hash, Plain, Table)),
        assertz(size(Table, 0))
    ).

% Reading by place, and not by one call of answer/2, sees the answers that are added meanwhile.
answer_from(Place, Answer) :-
    answer(Place, Found),
    !,
    Next is Place + 1,
    (   \+ replaced(Place),
        Answer = Found
    ;   answer_from(Next, Answer)
    ).

depend_on(Visit) :- flag('$lowest visit', Lowest, min(Lowest, Visit)).

evaluate(Table, Modes, Answer, Clauses) :-
    flag('$visit', Visit, Visit + 1),
    flag('$lowest visit', Outer, Outer),
    asserta(unfinished(Visit, Table)),
    assertz(status(Table, depends_on(Visit))),
    catch(
        iterate(Visit, Table, Modes, Answer, Clauses, Lowest),
        Ball,
        ( close_from(Visit, stale), flag('$lowest visit', _, Outer), throw(Ball) )
    ),
    flag('$lowest visit', _, Outer),
    (   Lowest < Visit
    ->  retractall(status(Table, _)),
        assertz(status(Table, depends_on(Lowest))),
        depend_on(Lowest)
    ;   close_from(Visit, complete)
    ).

iterate(Visit, Table, Modes, Answer, Clauses, Lowest) :-
    Later is Visit + 1,
    flag('$lowest visit', _, Later),
    flag('$answers', Before, Before),
    forall(Clauses, add_answer(Table, Modes, Answer)),
    flag('$answers', After, After),
    flag('$lowest visit', Reached, Reached),
    (   Reached =:= Visit, After > Before
    ->  close_from(Later, stale),
        iterate(Visit, Table, Modes, Answer, Clauses, Lowest)
    ;   Lowest = Reached
    ).

% The tables visited since First become `complete`, or `stale`, so that their next call runs them.
close_from(First, Outcome) :-
    (   once(unfinished(Visit, Table)), Visit >= First
    ->  once(retract(unfinished(Visit, Table))),
        retractall(status(Table, _)),
        ( Outcome == complete -> assertz(status(Table, complete)) ; true ),
        close_from(First, Outcome)
    ;   true
    ).

add_answer(Table, Module:Modes, Answer) :-
    copy_term_nat(Answer, Key-Values),
    '$variant_hash'(Table-Key, Hash),
    (   known_answer(Hash, Table, Known, Place), Known =@= Key
    ->  (   Modes \== [],
            answer(Place, Key-Old),
            maplist(combine(Module), Modes, Old, Values, Best),
            Best \=@= Old
        ->  assertz(replaced(Place)),
            retractall(known_answer(Hash, Table, _, Place)),
            append_answer(Table, Hash, Key, Best)
        ;   true
        )
    ;   append_answer(Table, Hash, Key, Values)
    ).

append_answer(Table, Hash, Key, Values) :-
    once(retract(size(Table, Count))),
    Place is Table + Count,
    More is Count + 1,
    assertz(size(Table, More)),
    assertz(answer(Place, Key-Values)),
    assertz(known_answer(Hash, Table, Key, Place)),
    flag('$answers', Total, Total + 1).

combine(_, first, Old, _, Old).
combine(_, last, _, New, New).
combine(_, min, Old, New, Best) :- ( New @< Old -> Best = New ; Best = Old ).
combine(_, max, Old, New, Best) :- ( New @> Old -> Best = New ; Best = Old ).
combine(Module, lattice(Join), Old, New, Best) :- call(Module:Join, Old, New, Best).
combine(Module, po(Keeps), Old, New, Best) :-
    ( call(Module:Keeps, Old, New) -> Best = Old ; Best = New ).

%! $table_wrappers(+Declaration, -Wrappers)
%  Wrappers has the one clause of each predicate in a `table` directive. The loader gives the
%  program's own clauses for it the name that this clause calls.
'$table_wrappers'(Declaration, Wrappers) :-
    ( unfinished(_, _) -> true ; abolish_all_tables ),
    ( is_list(Declaration) -> Items = Declaration ; comma_list(Declaration, Items) ),
    maplist(wrapper, Items, Wrappers).

wrapper(Item, (Head :- '$tabled'(Call, Outputs, Clauses), Results = Values)) :-
    declared(Item, Name, Modes),
    maplist(argument, Modes, Arguments, Keys, Inner),
    outputs(Modes, Arguments, Inner, Outputs, Results),
    pairs_values(Outputs, Values),
    atom_concat(Name, ' tabled', Renamed),
    Head =.. [Name|Arguments],
    Call =.. [Name|Keys],
    Clauses =.. [Renamed|Inner].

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
    (   ( var(Written) ; Written == index )
    ->  Mode = index
    ;   memberchk(Written, [first, last, min, max])
    ->  Mode = Written
    ;   Written =.. [Kind, Predicate], memberchk(Kind, [lattice, po]), nonvar(Predicate)
    ->  ( Predicate = Name/_ -> true ; Name = Predicate ),
        Mode =.. [Kind, Name]
    ;   domain_error(tabled_mode, Written)
    ).

% An argument, what stands for it in the table's key, and what the clauses get.
argument(Mode, Argument, Key, Inner) :-
    ( Mode == index -> Key = Argument, Inner = Argument ; Key = Mode ).

outputs([], [], [], [], []).
outputs([Mode|Modes], [Argument|Arguments], [Value|Inner], Outputs, Results) :-
    (   Mode == index
    ->  outputs(Modes, Arguments, Inner, Outputs, Results)
    ;   Outputs = [Mode-Value|MoreOutputs],
        Results = [Argument|MoreResults],
        outputs(Modes, Arguments, Inner, MoreOutputs, MoreResults)
    ).

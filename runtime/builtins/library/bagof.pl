% Solutions in groups

:- meta_predicate bagof(?, ^, -), setof(?, ^, -).

%! bagof(?Template, :Goal, -Bag)
%  Bag has Template for each answer of Goal, and is not empty. There is one Bag for each binding of
%  the other variables of Goal, but for those marked as in `Variable^Goal`.
bagof(Template, Goal, Bag) :-
    expect_partial_list(Bag, bagof/3),
    bag(Template, Goal, Bag).

%! setof(?Template, :Goal, -Set)
%  As `bagof/3`, with each Set sorted and free of duplicates.
setof(Template, Goal, Set) :-
    expect_partial_list(Set, setof/3),
    bag(Template, Goal, Bag),
    sort(Bag, Set).

expect_partial_list(List, Predicate) :-
    '$skip_list'(_, List, Tail),
    ( ( var(Tail) ; Tail == [] ) -> true ; '$expected'(list, List, Predicate) ).

bag(Template, Quantified, Bag) :-
    '$unquantified'(Quantified, Goal, Hidden),
    term_variables(Template-Hidden, Bound),
    term_variables(Bound-Goal, All),
    drop_as_many(Bound, All, Free),
    (   Free == []
    ->  findall(Template, Goal, Answers),
        Answers \== [],
        Bag = Answers
    ;   Witness =.. [v|Free],
        findall(Witness-Template, Goal, Pairs),
        share_variables(Pairs, _),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        member(Witness-Bag, Groups)
    ).

%! $unquantified(+Quantified, -Goal, -Hidden)
%  Goal is Quantified without its prefixes `Term^`, and Hidden is a list of those terms.
'$unquantified'(Quantified, Goal, Hidden) :-
    ( acyclic_prefixes(Quantified, 100) -> true ; must_be(acyclic, Quantified) ),
    unquantified(Quantified, Goal, Hidden).

% A short chain of prefixes is finite, and saves looking at the whole goal.
acyclic_prefixes(Goal, Patience) :-
    (   nonvar(Goal), ( Goal = _^Inner ; Goal = _:Inner )
    ->  Patience > 0,
        Less is Patience - 1,
        acyclic_prefixes(Inner, Less)
    ;   true
    ).

unquantified(Quantified, Goal, Hidden) :-
    (   nonvar(Quantified), Quantified = Term^Inner
    ->  Hidden = [Term|Others],
        unquantified(Inner, Goal, Others)
    ;   nonvar(Quantified), Quantified = Module:Inner
    ->  Goal = Module:Plain,
        unquantified(Inner, Plain, Hidden)
    ;   Goal = Quantified,
        Hidden = []
    ).

drop_as_many([], Rest, Rest).
drop_as_many([_|Bound], [_|All], Rest) :- drop_as_many(Bound, All, Rest).

% Gives the witnesses their variables from one list, so that variants become identical.
share_variables([], _).
share_variables([Witness-_|Pairs], Variables) :-
    term_variables(Witness, Variables, _),
    share_variables(Pairs, Variables).

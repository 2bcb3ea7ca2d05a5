% Terms with named fields

:- op(1150, fx, record).

%! record(+Declarations)
%  After `use_module(library(record))`, the directive `:- record point(x:integer=0, y).` defines
%  `point_x/2`, `point_data/3`, `default_point/1`, `is_point/1`, `make_point/2,3`, `set_x_of_point/2,3`,
%  `nb_set_x_of_point/2`, `set_point_field/3` and `set_point_fields/3,4`. Types are those of must_be/2.
record(Declarations) :-
    throw(error(permission_error(call, directive, record(Declarations)),
                context(record/1, 'it works only in a file, after use_module(library(record))'))).

term_expansion((:- Directive), Clauses) :-
    nonvar(Directive),
    Directive = record(Declarations),
    comma_list(Declarations, List),
    findall(Clause, ( member(Declaration, List), record_clause(Declaration, Clause) ), Clauses).

record_clause(Declaration, Clause) :-
    must_be(compound, Declaration),
    Declaration =.. [Name|Specifications],
    foldl(field, Specifications, Fields, 1, _),
    (   whole_clause(Name, Fields, Clause)
    ;   member(Kind, [get, data, set, update(setarg, set_), update(nb_setarg, nb_set_), named]),
        member(Field, Fields),
        same_length(Fields, Values),
        Record =.. [Name|Values],
        field_clause(Kind, Field, Record, Clause)
    ).

field(Specification, field(Index, Name, Type, Default), Index, Next) :-
    must_be(nonvar, Specification),
    ( Specification = (Typed = Default) -> true ; Typed = Specification ),
    ( nonvar(Typed), Typed = Name:Type -> true ; Name = Typed, Type = any ),
    must_be(atom, Name),
    Next is Index + 1.

goal(Parts, Arguments, Goal) :- atomic_list_concat(Parts, Name), Goal =.. [Name|Arguments].

whole_clause(Name, Fields, Head) :-
    maplist(arg(4), Fields, Defaults),
    Record =.. [Name|Defaults],
    goal([default_, Name], [Record], Head).
whole_clause(Name, Fields, (Head :- Body)) :-
    maplist(field_test, Fields, Values, Tests),
    Record =.. [Name|Values],
    goal([is_, Name], [Term], Head),
    comma_list(Body, [nonvar(Term), Term = Record|Tests]).
whole_clause(Name, _, (Head :- Default, Set)) :-
    member(Rest, [[], [_]]),
    goal([make_, Name], [List, Record|Rest], Head),
    goal([default_, Name], [Start], Default),
    goal([set_, Name, '_fields'], [List, Start, Record|Rest], Set).
whole_clause(Name, _, (Head :- Set)) :-
    goal([set_, Name, '_fields'], [List, Old, New], Head),
    goal([set_, Name, '_fields'], [List, Old, New, []], Set).
whole_clause(Name, _, Head) :- goal([set_, Name, '_fields'], [[], Same, Same, []], Head).
whole_clause(Name, _, (Head :- ( Set -> Rest = More ; Next = Old, Rest = [Item|More] ), Others)) :-
    goal([set_, Name, '_fields'], [[Item|List], Old, New, Rest], Head),
    goal([set_, Name, '_field'], [Item, Old, Next], Set),
    goal([set_, Name, '_fields'], [List, Next, New, More], Others).

field_test(field(_, _, Type, Default), Value, Test) :-
    (   Type == any
    ->  Test = true
    ;   var(Default)
    ->  Test = ( var(Value) -> true ; is_of_type(Type, Value) )
    ;   Test = is_of_type(Type, Value)
    ).

field_clause(get, field(Index, Field, _, _), Record, Head) :-
    functor(Record, Name, _),
    arg(Index, Record, Value),
    goal([Name, '_', Field], [Record, Value], Head).
field_clause(data, field(Index, Field, _, _), Record, Head) :-
    functor(Record, Name, _),
    arg(Index, Record, Value),
    goal([Name, '_data'], [Field, Record, Value], Head).
field_clause(set, field(Index, Field, Type, _), Record, (Head :- Check)) :-
    changed(Record, Index, Value, Name, New),
    goal([set_, Field, '_of_', Name], [Value, Record, New], Head),
    check(Type, Value, Check).
field_clause(update(Setter, Prefix), field(Index, Field, Type, _), Record, (Head :- Check, Set)) :-
    functor(Record, Name, _),
    goal([Prefix, Field, '_of_', Name], [Value, Term], Head),
    goal([Setter], [Index, Term, Value], Set),
    check(Type, Value, Check).
field_clause(named, field(Index, Field, Type, _), Record, (Head :- Check)) :-
    changed(Record, Index, Value, Name, New),
    Item =.. [Field, Value],
    goal([set_, Name, '_field'], [Item, Record, New], Head),
    check(Type, Value, Check).

changed(Record, Index, Value, Name, New) :-
    Record =.. [Name|Values],
    nth1(Index, Values, _, Others),
    nth1(Index, Changed, Value, Others),
    New =.. [Name|Changed].

check(Type, Value, Check) :- ( Type == any -> Check = true ; Check = must_be(Type, Value) ).

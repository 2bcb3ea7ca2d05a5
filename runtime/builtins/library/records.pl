% The recorded database

:- dynamic(record/3).

%! recorda(+Key, +Term)
%! recorda(+Key, +Term, -Reference)
%! recordz(+Key, +Term)
%! recordz(+Key, +Term, -Reference)
%  Records a copy of Term under Key, before or after the others. Of a compound Key, only the name and
%  the arity count.
recorda(Key, Term) :- recorda(Key, Term, _).
recordz(Key, Term) :- recordz(Key, Term, _).

recorda(Key, Term, Reference) :-
    new_record(Key, Reference, General, Number),
    asserta(record(General, Number, Term)).

recordz(Key, Term, Reference) :-
    new_record(Key, Reference, General, Number),
    assertz(record(General, Number, Term)).

new_record(Key, Reference, General, Number) :-
    ( var(Key) -> instantiation_error(Key) ; general(Key, General) ),
    ( var(Reference) -> true ; uninstantiation_error(Reference) ),
    flag('$record', Number, Number + 1),
    Reference = '$record'(Number).

general(Key, General) :-
    functor(Key, Name, Arity),
    functor(General, Name, Arity).

%! recorded(?Key, ?Term)
%! recorded(?Key, ?Term, ?Reference)
%  Term is recorded under Key.
recorded(Key, Term) :- recorded(Key, Term, _).

recorded(Key, Term, '$record'(Number)) :-
    ( var(Key) -> General = Key ; general(Key, General) ),
    record(General, Number, Term).

%! erase(+Reference)
%  Removes a record, or a clause of a dynamic predicate.
erase(Reference) :-
    (   is_record(Reference, Number)
    ->  ( retract(record(_, Number, _)) -> true ; existence_error(db_reference, Reference) )
    ;   nonvar(Reference), Reference = '$clause'(_, _, _)
    ->  ( '$erase_clause'(Reference) -> true ; existence_error(db_reference, Reference) )
    ;   '$expected'(db_reference, Reference, erase/1)
    ).

%! instance(+Reference, -Term)
%  Term is the record, or the clause as `Head :- Body`.
instance(Reference, Term) :-
    (   is_record(Reference, Number)
    ->  once(record(_, Number, Term))
    ;   must_be(nonvar, Reference),
        clause(_:Head, Body, Reference),
        Term = (Head :- Body)
    ).

is_record(Reference, Number) :- nonvar(Reference), Reference = '$record'(Number), integer(Number).

%! current_key(?Key)
%  Something is recorded under Key.
current_key(Key) :- distinct(Key, record(Key, _, _)).

% References to clauses

:- meta_predicate asserta(:, -), assertz(:, -), assert(:, -), clause(:, ?, ?), nth_clause(:, ?, ?).

%! asserta(:Clause, -Reference)
%! assertz(:Clause, -Reference)
%! assert(:Clause, -Reference)
%  Adds Clause, which Reference then stands for in `erase/1`, `clause/3` and `instance/2`.
asserta(Clause, Reference) :- must_be(var, Reference), asserta(Clause), newest(Clause, Reference).
assertz(Clause, Reference) :- must_be(var, Reference), assertz(Clause), newest(Clause, Reference).
assert(Clause, Reference) :- assertz(Clause, Reference).

newest(Clause, Reference) :-
    strip_module(Clause, Module, Plain),
    parts(Plain, Head, _),
    '$newest_clause'(Module:Head, Reference).

parts(Clause, Head, Body) :-
    ( Clause = (_ :- _) -> Clause = (Head :- Body) ; Head = Clause, Body = true ).

%! clause(:Head, ?Body, ?Reference)
%  As `clause/2`, for the clause that Reference stands for.
clause(Qualified, Body, Reference) :-
    strip_module(Qualified, Outer, Head),
    ( var(Reference) -> candidate(Qualified, _, Reference) ; true ),
    '$referenced'(Reference, clause(Module, Clause, _, _)),
    parts(Clause, Own, Body),
    (   nonvar(Head), Head = _:_
    ->  Head = Module:Own
    ;   var(Head), Module \== Outer, Module \== user
    ->  Head = Module:Own
    ;   Head = Own
    ).

candidate(Head, Number, Reference) :-
    '$candidate_clauses'(Head, References),
    nth1(Number, References, Reference).

%! nth_clause(:Head, ?Number, ?Reference)
%  Reference stands for the clause of the predicate of Head with this Number, from 1.
nth_clause(Qualified, Number, Reference) :-
    (   nonvar(Reference)
    ->  clause(Module:Own, _, Reference),
        general(Own, General),
        strip_module(Qualified, _, General),
        once(candidate(Module:General, Number, Reference))
    ;   strip_module(Qualified, Module, Head),
        general(Head, General),
        candidate(Module:General, Number, Reference)
    ).

general(Head, General) :- functor(Head, Name, Arity), functor(General, Name, Arity).

%! clause_property(+Reference, ?Property)
%  Property is `fact`, `erased`, `predicate(Module:Name/Arity)`, `file(File)` or `line_count(Line)`.
clause_property(Reference, Property) :-
    (   '$referenced'(Reference, Description)
    ->  ( var(Property) -> property(Property, Description) ; once(property(Property, Description)) )
    ;   Property = erased
    ).

property(fact, clause(_, Clause, _, _)) :- Clause \= (_ :- _).
property(predicate(Module:Name/Arity), clause(Module, Clause, _, _)) :-
    parts(Clause, Head, _),
    functor(Head, Name, Arity).
property(file(File), clause(_, _, File, _)) :- File \== [].
property(line_count(Line), clause(_, _, File, Line)) :- File \== [].

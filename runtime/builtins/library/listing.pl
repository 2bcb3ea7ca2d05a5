% Listing clauses

:- meta_predicate listing(:).

%! portray_clause(+Clause)
%! portray_clause(+Stream, +Clause)
%  Writes Clause so that it reads back: one goal a line, variables as `A`, `B` and `_`, and a full
%  stop.
portray_clause(Clause) :-
    current_output(Stream),
    portray_clause(Stream, Clause).

portray_clause(Stream, Clause) :-
    '$variable_names'(Clause, Names),
    Out = out(Stream, Names),
    (   nonvar(Clause),
        acyclic_term(Clause),
        rule(Clause, Head, Neck, Body)
    ->  head(Head, Neck, Out),
        body(Body, 1000, 4, stop, Out)
    ;   subsumes_term((_ :- true), Clause)
    ->  arg(1, Clause, Fact),
        term(Fact, 1199, stop, Out)
    ;   term(Clause, 1200, stop, Out)
    ).

rule((Head :- Body), [Head], (:-), Body) :- Body \== true.
rule((Head => Body), [Head], (=>), Body) :- current_op(1200, _, =>).
rule((Head --> Body), [Head], (-->), Body).
rule((:- Body), [], (:-), Body).

head([], Neck, Out) :-
    text('~w ', [Neck], Out).
head([Head], Neck, Out) :-
    term(Head, 1199, more, Out),
    text(' ~w', [Neck], Out),
    new_line(4, Out).

% body(+Goal, +Priority, +Column, +End, +Out): End is `stop` if the clause ends with Goal.
body(Goal, Priority, Column, End, Out) :-
    (   var(Goal)
    ->  term(Goal, 999, End, Out)
    ;   Goal = (First, Rest),
        Priority >= 1000
    ->  body(First, 999, Column, more, Out),
        text(',', [], Out),
        new_line(Column, Out),
        body(Rest, 1000, Column, End, Out)
    ;   is_block(Goal)
    ->  block(Goal, Column, End, Out)
    ;   Goal = (\+ Negated)
    ->  text('\\+ ', [], Out),
        Inner is Column + 3,
        (   nonvar(Negated),
            is_block(Negated)
        ->  block(Negated, Inner, End, Out)
        ;   term(Negated, 900, End, Out)
        )
    ;   term(Goal, 999, End, Out)
    ).

is_block((_, _)).
is_block((_ ; _)).
is_block((_ -> _)).
is_block((_ *-> _)).

block(Goal, Column, End, Out) :-
    text('(   ', [], Out),
    branches(Goal, Column, Out),
    new_line(Column, Out),
    (   End == stop
    ->  text(').~n', [], Out)
    ;   text(')', [], Out)
    ).

branches(Goal, Column, Out) :-
    (   nonvar(Goal),
        Goal = (Either ; Or)
    ->  branch(Either, Column, Out),
        new_line(Column, Out),
        text(';   ', [], Out),
        branches(Or, Column, Out)
    ;   branch(Goal, Column, Out)
    ).

branch(Goal, Column, Out) :-
    Inner is Column + 4,
    (   nonvar(Goal),
        condition(Goal, If, Arrow, Then)
    ->  body(If, 1000, Inner, more, Out),
        new_line(Column, Out),
        text(Arrow, [], Out),
        body(Then, 1000, Inner, more, Out)
    ;   body(Goal, 1000, Inner, more, Out)
    ).

condition((If -> Then), If, '->  ', Then).
condition((If *-> Then), If, '*-> ', Then).

term(Term, Priority, End, out(Stream, Names)) :-
    (   End == stop
    ->  Ending = [fullstop(true), nl(true)]
    ;   Ending = []
    ),
    '$write_term'(Stream, Term, [ quoted(true), numbervars(true), spacing(next_argument),
                                  priority(Priority), variable_names(Names)
                                | Ending
                                ]).

text(Format, Args, out(Stream, _)) :-
    format(Stream, Format, Args).

new_line(Column, out(Stream, _)) :-
    nl(Stream),
    tab(Stream, Column).

%! listing
%! listing(:Predicates)
%  Writes the clauses of the program's predicates: all, or those given as `Name`, `Name/Arity`,
%  `Name//Arity` or a list of these.
listing :-
    listing(user:(_/_)).

listing(Qualified) :-
    strip_module(Qualified, Module, Predicates),
    (   is_list(Predicates)
    ->  forall(member(Predicate, Predicates), listing(Module:Predicate))
    ;   indicator(Predicates, Indicator),
        findall(Indicator, current_predicate(Module:Indicator), Found),
        sort(Found, Sorted),
        forall(member(Name/Arity, Sorted), list_predicate(Module, Name, Arity))
    ).

indicator(Predicate, Indicator) :-
    (   var(Predicate)
    ->  throw(error(instantiation_error, context(listing/1, _)))
    ;   atom(Predicate)
    ->  Indicator = Predicate/_
    ;   Predicate = Name//Arguments
    ->  Arity is Arguments + 2,
        Indicator = Name/Arity
    ;   Indicator = Predicate
    ).

list_predicate(Module, Name, Arity) :-
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, dynamic)
    ->  format(':- dynamic ~q.~n~n', [Name/Arity])
    ;   true
    ),
    forall(clause(Module:Head, Body), portray_clause((Head :- Body))),
    nl.

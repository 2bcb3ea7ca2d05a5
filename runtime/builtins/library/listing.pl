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
    portray_named(Stream, Clause, Names).

portray_named(Stream, Clause, Names) :-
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
    ;   '$has_strings',
        has_block_argument(Goal, Modes)
    ->  meta_call(Goal, Modes, Column, End, Out)
    ;   Goal = (\+ Negated)
    ->  text('\\+ ', [], Out),
        Inner is Column + 3,
        (   nonvar(Negated),
            is_block(Negated)
        ->  argument_block(Negated, Inner, End, Out)
        ;   goal(Negated, 900, End, Out)
        )
    ;   goal(Goal, 999, End, Out)
    ).

% SWI-Prolog breaks a wide goal into lines.
goal(Goal, Priority, End, out(Stream, Names)) :-
    (   '$has_strings',
        write_options(Names, Options),
        Page = page(Stream, 78, whole, Options),
        '$is_too_wide'(Goal, Page)
    ->  '$write_within'(Goal, Priority, Page),
        ( End == stop -> full_stop(Goal, Stream) ; true )
    ;   term(Goal, Priority, End, out(Stream, Names))
    ).

% A symbol would join the full stop.
full_stop(Goal, Stream) :-
    format(atom(Text), '~q', [Goal]),
    sub_atom(Text, _, 1, 0, Last),
    ( char_type(Last, prolog_symbol) -> format(Stream, ' .~n', []) ; format(Stream, '.~n', []) ).

is_block((_, _)).
is_block((_ ; _)).
is_block((_ -> _)).
is_block((_ *-> _)).

block(Goal, Column, End, Out) :-
    text('(   ', [], Out),
    branches(Goal, Column, Out),
    new_line(Column, Out),
    close_with(End, Out).

% SWI-Prolog indents a conjunction less where it is an argument.
argument_block(Goal, Column, End, Out) :-
    (   '$has_strings',
        Goal = (_, _)
    ->  text('( ', [], Out),
        Inner is Column + 2,
        body(Goal, 1000, Inner, more, Out),
        new_line(Column, Out),
        close_with(End, Out)
    ;   block(Goal, Column, End, Out)
    ).

close_with(stop, Out) :- text(').~n', [], Out).
close_with(more, Out) :- text(')', [], Out).

has_block_argument(Goal, Modes) :-
    compound(Goal),
    Goal \= (\+ _),
    Goal \= _:_,
    predicate_property(user:Goal, meta_predicate(Head)),
    Head =.. [_|Modes],
    nth1(Position, Modes, Mode),
    arg(Position, Goal, Argument),
    is_block_argument(Mode, Argument),
    !.

is_block_argument(Mode, Argument) :-
    ( Mode == 0 ; Mode == (^) ),
    nonvar(Argument),
    is_block(Argument).

% A goal with each argument on a line of its own.
meta_call(Goal, Modes, Column, End, Out) :-
    Goal =.. [Name|Arguments],
    format(atom(Opening), '~q(', [Name]),
    text('~w', [Opening], Out),
    atom_length(Opening, Width),
    Inner is Column + Width,
    meta_arguments(Arguments, Modes, Inner, Out),
    close_with(End, Out).

meta_arguments([Argument|Arguments], [Mode|Modes], Column, Out) :-
    (   is_block_argument(Mode, Argument)
    ->  argument_block(Argument, Column, more, Out)
    ;   goal(Argument, 999, more, Out)
    ),
    (   Arguments == []
    ->  true
    ;   text(',', [], Out),
        new_line(Column, Out),
        meta_arguments(Arguments, Modes, Column, Out)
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
    write_options(Names, Options),
    append([priority(Priority)|Ending], Options, All),
    '$write_term'(Stream, Term, All).

write_options(Names, [quoted(true), numbervars(true), spacing(next_argument), variable_names(Names)]).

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
    findall(Property, declared(Module:Head, Property), Properties),
    forall(member(Property, Properties), format(':- ~w ~q.~n', [Property, Name/Arity])),
    ( Properties == [] -> true ; nl ),
    (   '$has_strings'
    ->  forall(( clause(Module:Head, Body, Reference), Body \= '$no_rule'(_) ),
               portray_as_written((Head :- Body), Reference))
    ;   forall(( clause(Module:Head, Body), Body \= '$no_rule'(_) ), portray_clause((Head :- Body)))
    ),
    nl.

% SWI-Prolog shows a clause of a file with the names of its variables, and a `=>` rule as one.
portray_as_written(Clause, Reference) :-
    (   ( \+ ground(Clause) ; Clause \= (_ :- true) ),
        '$clause_text'(Reference, Text),
        catch(read_term_from_atom(Text, Read, [variable_names(Own)]), error(_, _), fail),
        nonvar(Read),
        is_source_of(Read, Clause)
    ->  '$variable_names'(Read, Letters),
        maplist(own_name(Own), Letters, Names),
        current_output(Stream),
        portray_named(Stream, Read, Names)
    ;   portray_clause(Clause)
    ).

% The texts are compared, since the last calls of a `det` predicate have a name that is another atom.
is_source_of(Read, Clause) :-
    (   Read = (_ => _)
    ->  true
    ;   ( Read = (_ :- _) -> Rule = Read ; Rule = (Read :- true) ),
        format(string(Text), '~k', [Rule]),
        format(string(Text), '~k', [Clause])
    ).

own_name(Own, Letter = Variable, Name = Variable) :-
    ( member(Found = Other, Own), Other == Variable -> Name = Found ; Name = Letter ).

declared(Head, dynamic) :- predicate_property(Head, dynamic).
declared(Head, multifile) :- '$has_strings', predicate_property(Head, multifile).

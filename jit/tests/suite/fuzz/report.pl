% Prints what a query does. The compiled programs and the oracle both end with this text.

% report(+Name, +Goal, ?Answer): the query's output and answers in order, and then its error.
report(Name, Goal, Answer) :-
    nl, write('query '), write(Name), nl,
    catch(( call(Goal), show(Answer), nl, fail ; true ), Ball, raised(Ball)).

% An error's context names the place that raised it, so only the engines must agree on that line.
raised(Ball) :-
    write('raised '),
    (   Ball = error(Formal, Context)
    ->  show(Formal), nl, write('context '), show(Context)
    ;   show(Ball)
    ),
    nl.

% Writes variables by their order in the term, without binding them and waking their goals.
show(Term) :-
    term_variables(Term, Variables),
    named(Term, Variables, Named),
    writeq(Named).

named(Term, Variables, Named) :-
    (   var(Term)
    ->  position(Variables, Term, 0, Position),
        Named = '$VAR'(Position)
    ;   Term =.. [Name|Arguments],
        all_named(Arguments, Variables, NamedArguments),
        Named =.. [Name|NamedArguments]
    ).

all_named([], _, []).
all_named([Term|Terms], Variables, [Named|Others]) :-
    named(Term, Variables, Named),
    all_named(Terms, Variables, Others).

position([First|Others], Variable, Here, Position) :-
    (   First == Variable
    ->  Position = Here
    ;   Next is Here + 1,
        position(Others, Variable, Next, Position)
    ).

% surprise(+Way, +Codes, +Arguments): calls the predicate whose name the codes spell.
surprise(Way, Codes, Arguments) :-
    atom_codes(Name, Codes),
    Goal =.. [Name|Arguments],
    functor(Goal, Name, Arity),
    functor(Open, Name, Arity),
    by_way(Way, Goal, Open).

by_way(built, Goal, _) :-
    call(Goal).
by_way(closure, Goal, _) :-
    Goal =.. [Name|Arguments],
    Call =.. [call, Name|Arguments],
    call(Call).
by_way(read, Goal, Open) :-
    term_to_atom(Open, Text),
    term_to_atom(Read, Text),
    Read = Goal,
    call(Read).
by_way(asserted, Goal, Open) :-
    retractall(asserted(_)),
    assertz((asserted(Open) :- Open)),
    asserted(Goal).
by_way(consulted, Goal, Open) :-
    open('surprise.pl', write, Stream),
    portray_clause(Stream, (consulted(Open) :- Open)),
    close(Stream),
    consult('surprise.pl'),
    consulted(Goal).

noisy :-
    show(woke),
    between(1, 2, _).

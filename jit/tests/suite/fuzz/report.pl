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

% Aggregating solutions

:- meta_predicate
    aggregate_all(?, ^, -), aggregate_all(?, ?, ^, -), aggregate(?, ^, -), aggregate(?, ?, ^, -),
    foreach(0, 0).

%! aggregate_all(+Operation, :Goal, -Result)
%  Result sums up all the answers of Goal by `count`, `sum(Expression)`, `max(X)`, `min(X)`,
%  `max(X, Witness)`, `min(X, Witness)`, `bag(X)`, `set(X)`, or a compound term of these. With no
%  answer, `max` and `min` fail. They compare numbers by value, and other terms in the standard order.
aggregate_all(Operation, Quantified, Result) :-
    '$unquantified'(Quantified, Goal, _),
    item(Operation, Item),
    (   running_total(Operation, Start)
    ->  % The variable makes State a new term on each call.
        State = total(Start, _),
        (   call(Goal),
            arg(1, State, Before),
            step(Operation, Item, Before, After),
            After \== Before,
            nb_setarg(1, State, After),
            fail
        ;   arg(1, State, Total),
            Total \== none,
            result(Operation, Total, Result)
        )
    ;   findall(Item, Goal, Items),
        summary(Operation, Items, Result)
    ).

%! aggregate_all(+Operation, +Discriminator, :Goal, -Result)
%  The same, over the distinct answers for Discriminator and the terms in Operation.
aggregate_all(Operation, Discriminator, Quantified, Result) :-
    '$unquantified'(Quantified, Goal, _),
    item(Operation, Item),
    findall(Discriminator-Item, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Items),
    summary(Operation, Items, Result).

%! aggregate(+Operation, :Goal, -Result)
%! aggregate(+Operation, +Discriminator, :Goal, -Result)
%  As `aggregate_all/3,4`, for each group of answers that `bagof/3` makes.
aggregate(Operation, Goal, Result) :-
    item(Operation, Item),
    bagof(Item, Goal, Items),
    summary(Operation, Items, Result).

aggregate(Operation, Discriminator, Goal, Result) :-
    item(Operation, Item),
    setof(Discriminator-Item, Goal, Pairs),
    pairs_values(Pairs, Items),
    summary(Operation, Items, Result).

% What Operation needs of each answer.
item(Operation, Item) :-
    (   var(Operation)
    ->  instantiation_error(Operation)
    ;   simple_item(Operation, Simple)
    ->  Item = Simple
    ;   compound(Operation), acyclic_term(Operation)
    ->  Operation =.. [_|Operations],
        maplist(item, Operations, Item)
    ;   type_error(aggregate_template, Operation)
    ).

simple_item(count, 1).
simple_item(sum(X), X).
simple_item(max(X), X-[]).
simple_item(min(X), X-[]).
simple_item(max(X, Witness), X-Witness).
simple_item(min(X, Witness), X-Witness).
simple_item(bag(X), X).
simple_item(set(X), X).

% The operations that need no list of the answers, each with its total for none.
running_total(count, 0).
running_total(sum(_), 0).
running_total(max(_), none).
running_total(min(_), none).
running_total(max(_, _), none).
running_total(min(_, _), none).

step(count, _, Before, After) :- After is Before + 1.
step(sum(_), X, Before, After) :- After is Before + X.
step(max(_), Item, Before, After) :- better(>, Item, Before, After).
step(min(_), Item, Before, After) :- better(<, Item, Before, After).
step(max(_, _), Item, Before, After) :- better(>, Item, Before, After).
step(min(_, _), Item, Before, After) :- better(<, Item, Before, After).

better(Side, X-Witness, Before, After) :-
    (   number(X)
    ->  Value = X
    ;   catch(Value is X, error(type_error(_, _), _), Value = X)
    ),
    (   Before = Best-_, \+ compare(Side, Value, Best)
    ->  After = Before
    ;   After = Value-Witness
    ).

result(count, Count, Count).
result(sum(_), Sum, Sum).
result(max(_), Max-_, Max).
result(min(_), Min-_, Min).
result(max(_, _), Max-Witness, max(Max, Witness)).
result(min(_, _), Min-Witness, min(Min, Witness)).

summary(Operation, Items, Result) :-
    (   running_total(Operation, Start)
    ->  foldl(step(Operation), Items, Start, Total),
        Total \== none,
        result(Operation, Total, Result)
    ;   Operation = bag(_)
    ->  Result = Items
    ;   Operation = set(_)
    ->  sort(Items, Result)
    ;   Operation =.. [Name|Operations],
        summaries(Operations, Items, Results),
        Result =.. [Name|Results]
    ).

% Each row has an item for each of the operations.
summaries([], _, []).
summaries([Operation|Operations], Rows, [Result|Results]) :-
    maplist(first_and_rest, Rows, Items, Rests),
    summary(Operation, Items, Result),
    summaries(Operations, Rests, Results).

first_and_rest([First|Rest], First, Rest).

%! foreach(:Generator, :Goal)
%  Proves the conjunction of Goal for each answer of Generator. Unlike `forall/2`, it keeps what that
%  binds in the variables that Generator does not have.
foreach(Generator, Goal) :-
    term_variables(Generator, Varying),
    term_variables(Varying-Goal, All),
    append(Varying, Shared, All),
    findall(Varying, Generator, Answers),
    maplist(prove_instance(Varying, Shared, Goal), Answers).

prove_instance(Varying, Shared, Goal, Answer) :-
    copy_term_nat(Varying-Shared-Goal, Answer-Shared-Instance),
    call(Instance).

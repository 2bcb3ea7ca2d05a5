% Linear constraints over the rationals
%
% The attribute of a constrained variable is its record, v(Id, Var, Notes, Sent, Value):
%   Id     is its number in the solver;
%   Notes  are the constraints on it, so that a copy of the variable can be constrained alike: each
%          is sent(C), waiting(Done, C) while C is not linear, or apart(A, B);
%   Sent   is bound once the solver has heard of it;
%   Value  is bound once the solver has determined it.
%
% In the mode `cfl` the engine does not wait for the solver's verdicts. Otherwise every predicate
% here has them all before it returns.

%! {}(+Constraints)
%  Adds constraints over the rationals: `=`, `=:=`, `=\=`, `<`, `=<`, `>` and `>=`, joined by `,`
%  and `;`. A variable is bound once its value is determined. A constraint that is not linear waits
%  until it is.
{Constraints} :-
    post(Constraints),
    pace.

post(C) :- var(C), !, throw(error(instantiation_error, context({}/1, _))).
post((A, B)) :- !, post(A), post(B).
post((A ; B)) :- !, ( post(A) ; post(B) ).
post(C) :- '$clpq_post'(C).

%! '$clpq_post'(+Constraint)
%  Adds one constraint, and does not wait for the verdict.
'$clpq_post'(A = B) :- var(A), ground(B), !, evaluate(B, A).
'$clpq_post'(A = B) :- var(B), ground(A), !, evaluate(A, B).
'$clpq_post'(C) :- tell(C, sent(C)).

%! '$clpq_apart'(?A, ?B)
%  A and B, each a variable or a number, differ. Unlike `=\=`, this lets a variable become data.
'$clpq_apart'(A, B) :-
    tell(A =\= B, apart(A, B)).

evaluate(Ground, Value) :-
    '$solver_value'(Ground, Outcome),
    (   Outcome = invalid(Error) -> refuse(Error)
    ;   Value = Outcome
    ).

tell(C, Note) :-
    records_in(C, Records),
    '$solver_assert'(C, Records, Outcome),
    told(Outcome, C, Note, Records).

told(holds, _, _, _).
told(sent, _, Note, Records) :-
    note(Records, Note, true),
    hear.
told(waits, C, _, Records) :-
    Note = waiting(_, C),
    note(Records, Note, _),
    '$solver_add_waiting'(Note),
    '$clpq_settle'.
told(invalid(Error), _, _, _) :-
    refuse(Error).

note([], _, _).
note([Record|Records], Note, Sent) :-
    Record = v(_, _, Notes, Sent0, _),
    ( var(Sent) -> true ; Sent0 = Sent ),
    setarg(3, Record, [Note|Notes]),
    note(Records, Note, Sent).

% In Prolog a division by zero has no solution, as in other systems' library(clpq).
refuse(error(Formal, _)) :-
    '$clpq_settle',
    (   '$solver_mode'(cfl) -> throw(error(Formal, _))
    ;   Formal \== evaluation_error(zero_divisor),
        throw(error(Formal, context({}/1, _)))
    ).

% The solver's news

%! '$clpq_settle'
%  Waits until the solver has agreed to every constraint, and binds what it has determined.
'$clpq_settle' :-
    '$solver_news'(true, Fixed),
    (   Fixed == [] -> true
    ;   bind(Fixed),
        '$clpq_settle'
    ).

%! '$clpq_poll'
%  Now and then, acts on the verdicts that have come.
'$clpq_poll' :-
    ( '$solver_due' -> hear ; true ).

hear :-
    '$solver_news'(false, Fixed),
    bind(Fixed).

pace :-
    ( '$solver_mode'(cfl) -> true ; '$clpq_settle' ).

% One unification binds them all, so that the goals that it wakes see every value.
bind(Fixed) :-
    values(Fixed, Vars, Values),
    Vars = Values.

values([], [], []).
values([v(_, Var, _, _, Value)-Value|Fixed], [Var|Vars], [Value|Values]) :-
    values(Fixed, Vars, Values).

% Records

records_in(Term, Records) :-
    term_variables(Term, Vars),
    records(Vars, Records).

records([], []).
records([Var|Vars], Records) :-
    (   nonvar(Var) -> records(Vars, Records)
    ;   get_attr(Var, clpq, Record) ->
        (   is_original(Record) -> Records = [Record|Rest], records(Vars, Rest)
        ;   adopt(Record), records([Var|Vars], Records)
        )
    ;   Record = v(Id, Var, [], _, _),
        '$solver_register'(Record, Id),
        put_attr(Var, clpq, Record),
        Records = [Record|Rest],
        records(Vars, Rest)
    ).

is_original(Record) :-
    arg(1, Record, Id),
    '$solver_owns'(Id, Record).

% findall/3 and copy_term/2 copy records, but the solver knows only the originals. The first use
% of a copy tells it the constraints that were copied along.
adopt(Record) :-
    term_attvars(Record, Vars),
    arg(3, Record, Notes0),
    disown(Vars, Notes0, Notes1),
    sort(Notes1, Notes),
    retell(Notes).

disown([], Notes, Notes).
disown([Var|Vars], Notes0, Notes) :-
    (   get_attr(Var, clpq, Record), \+ is_original(Record)
    ->  del_attr(Var, clpq),
        arg(3, Record, Own),
        append(Own, Notes0, Notes1)
    ;   Notes1 = Notes0
    ),
    disown(Vars, Notes1, Notes).

retell([]).
retell([Note|Notes]) :-
    (   Note = sent(C) -> tell(C, Note)
    ;   Note = apart(A, B) -> '$clpq_apart'(A, B)
    ;   Note = waiting(Done, C), var(Done) -> Done = true, tell(C, sent(C))
    ;   true
    ),
    retell(Notes).

% Unification

attr_unify_hook(Record, Other) :-
    (   \+ is_original(Record) -> adopt(Record)
    ;   var(Other) -> alias(Record, Other)
    ;   rational(Other) -> assign(Record, Other)
    ;   '$solver_mode'(cfl) -> arg(3, Record, Notes), stay_apart(Notes)
    ;   throw(error(type_error(rational, Other), _))
    ),
    pace.

assign(v(Id, _, Notes, Sent, Value), Number) :-
    (   nonvar(Sent), var(Value)
    ->  '$solver_assert'(X = Number, [v(Id, X)], _)
    ;   true
    ),
    Value = Number,
    wake(Notes),
    hear.

alias(Record, Other) :-
    (   get_attr(Other, clpq, _)
    ->  records([Other], Records),
        merge(Records, Record, Other)
    ;   put_attr(Other, clpq, Record)
    ).

% Adopting a copy can bind it, and it then has no record.
merge([], Record, Number) :-
    assign(Record, Number).
merge([Kept], v(Id, _, Notes, Sent, _), _) :-
    Kept = v(KeptId, _, KeptNotes, KeptSent, _),
    append(Notes, KeptNotes, All),
    setarg(3, Kept, All),
    (   nonvar(Sent)
    ->  KeptSent = Sent,
        '$solver_assert'(X = Y, [v(Id, X), v(KeptId, Y)], _)
    ;   true
    ),
    wake(Notes),
    hear.

% Tries the waiting constraints again. One that is still not linear stays on its other variables.
wake([]).
wake([Note|Notes]) :-
    (   Note = waiting(Done, C), var(Done)
    ->  records_in(C, Records),
        '$solver_assert'(C, Records, Outcome),
        (   Outcome == waits -> true
        ;   Done = true,
            told(Outcome, C, sent(C), Records)
        )
    ;   true
    ),
    wake(Notes).

% A variable can become data if no constraint makes it a number.
stay_apart([]).
stay_apart([apart(A, B)|Notes]) :-
    dif(A, B),
    stay_apart(Notes).

% Questions

%! entailed(+Constraint)
%  The linear Constraint holds in every solution of the constraints so far.
entailed(C) :-
    negation(C, Negation),
    \+ {Negation}.

negation(C, _) :- var(C), !, throw(error(instantiation_error, context(entailed/1, _))).
negation((A, B), (NotA ; NotB)) :- !, negation(A, NotA), negation(B, NotB).
negation((A ; B), (NotA, NotB)) :- !, negation(A, NotA), negation(B, NotB).
negation(C, Negation) :- '$clpq_opposite'(C, Negation), !.
negation(C, _) :- throw(error(type_error(clpq_constraint, C), context(entailed/1, _))).

%! '$clpq_opposite'(+Constraint, -Opposite)
%  Opposite holds exactly when Constraint does not.
'$clpq_opposite'(A = B, A =\= B).
'$clpq_opposite'(A =:= B, A =\= B).
'$clpq_opposite'(A =\= B, A = B).
'$clpq_opposite'(A < B, A >= B).
'$clpq_opposite'(A =< B, A > B).
'$clpq_opposite'(A > B, A =< B).
'$clpq_opposite'(A >= B, A < B).

%! sup(+Expression, -Supremum)
%! sup(+Expression, -Supremum, +Variables, -Vertex)
%  Supremum is the least upper bound of the linear Expression, and Vertex has the values of
%  Variables where it is reached or approached. Fails if there is no bound.
sup(Expression, Supremum) :-
    sup(Expression, Supremum, [], _).

sup(Expression, Supremum, Variables, Vertex) :-
    records_in(Expression, Records),
    records_in(Variables, At),
    '$clpq_settle',
    '$solver_maximize'(Expression, Records, At, [Supremum|Values]),
    term_variables(Variables, Vars),
    copy_term_nat(Vars-Variables, Values-Vertex).

%! inf(+Expression, -Infimum)
%! inf(+Expression, -Infimum, +Variables, -Vertex)
%  As sup/2 and sup/4, for the greatest lower bound.
inf(Expression, Infimum) :-
    inf(Expression, Infimum, [], _).

inf(Expression, Infimum, Variables, Vertex) :-
    sup(-Expression, Supremum, Variables, Vertex),
    Infimum is -Supremum.

%! maximize(+Expression)
%  Makes Expression equal to its least upper bound. Fails if it has none, or cannot reach it.
maximize(Expression) :-
    sup(Expression, Supremum),
    {Expression = Supremum}.

%! minimize(+Expression)
%  Makes Expression equal to its greatest lower bound. Fails if it has none, or cannot reach it.
minimize(Expression) :-
    maximize(-Expression).

%! bb_inf(+Integers, +Expression, -Infimum)
%! bb_inf(+Integers, +Expression, -Infimum, -Vertex)
%  Infimum is the greatest lower bound of Expression when the variables Integers are integers, and
%  Vertex has their values there. It is found by branch and bound.
bb_inf(Integers, Expression, Infimum) :-
    bb_inf(Integers, Expression, Infimum, _).

bb_inf(Integers, Expression, Infimum, Vertex) :-
    Best = best(none, _),
    (   branch_and_bound(Integers, Expression, Best), fail
    ;   arg(1, Best, Infimum-Vertex)
    ).

branch_and_bound(Integers, Expression, Best) :-
    inf(Expression, Bound, Integers, Vertex),
    \+ ( arg(1, Best, Least-_), Least =< Bound ),
    (   pair(Integers, Vertex, X, Value), \+ integer(Value)
    ->  ( {X =< floor(Value)} ; {X >= ceiling(Value)} ),
        branch_and_bound(Integers, Expression, Best)
    ;   \+ \+ ( Integers = Vertex, inf(Expression, Bound) )
    ->  nb_setarg(1, Best, Bound-Vertex)
    ;   % The vertex is on a bound that is strict.
        pair(Integers, Vertex, X, Value), var(X)
    ->  ( X = Value ; {X =< Value - 1} ; {X >= Value + 1} ),
        branch_and_bound(Integers, Expression, Best)
    ).

pair([X|_], [Y|_], X, Y).
pair([_|Xs], [_|Ys], X, Y) :-
    pair(Xs, Ys, X, Y).

% Answers

%! dump(+Variables, ?Names, -Constraints)
%  Constraints lists what is known of Variables, with each replaced by its element of Names.
dump(Variables, Names, Constraints) :-
    must_be(list, Variables),
    stand_ins(Variables, [], Distinct, Constraints0, Projection),
    term_variables(Variables, Vars),
    term_attvars(Vars, Linked),
    projection(Vars, Linked, Projection),
    copy_term_nat(Distinct-Constraints0, Names-Constraints).

% A number or a repeated variable gets a variable of its own, and an equation with it.
stand_ins([], _, [], Rest, Rest).
stand_ins([X|Xs], Seen, [Y|Ys], Equations, Rest) :-
    (   var(X), \+ ( member(Earlier, Seen), Earlier == X )
    ->  Y = X, Equations = More
    ;   Equations = [Y = X|More]
    ),
    stand_ins(Xs, [X|Seen], Ys, More, Rest).

%! '$clpq_waiting'(+Notes, -Constraints)
%  Constraints are those of Notes that still wait. An answer depends on them even where none of
%  its variables leads to them.
'$clpq_waiting'(Notes, Constraints) :-
    foldl(add_if_waiting, Notes, [], Constraints).

% The constraints on Vars, and those that wait on any of Linked.
projection(Vars, Linked, Constraints) :-
    include(is_constrained, Linked, Constrained),
    records(Constrained, LinkedRecords),
    '$clpq_settle',
    foldl(add_waiting, LinkedRecords, [], Waiting0),
    sort(Waiting0, Waiting),
    term_variables(Vars-Waiting, Shown0),
    include(is_constrained, Shown0, Shown),
    records(Shown, Records),
    (   member(v(_, _, _, Sent, _), Records), nonvar(Sent)
    ->  '$solver_project'(Records, Linear)
    ;   Linear = []
    ),
    append(Linear, Waiting, Constraints).

is_constrained(Var) :-
    get_attr(Var, clpq, _).

add_waiting(v(_, _, Notes, _, _), Cs0, Cs) :-
    foldl(add_if_waiting, Notes, Cs0, Cs).

add_if_waiting(Note, Cs0, Cs) :-
    ( Note = waiting(Done, C), var(Done) -> Cs = [C|Cs0] ; Cs = Cs0 ).

% copy_term/3 calls this, and undoes it. The first variable is left with the goal for them all.
project_attributes(Vars, Linked) :-
    include(has_other_attribute, Linked, Shared),
    projection(Vars-Shared, Linked, Constraints),
    include(is_constrained, Linked, Constrained),
    maplist(forget, Constrained),
    (   Constrained = [First|_], Constraints = [C|Cs]
    ->  conjunction(Cs, C, Goal),
        put_attr(First, clpq, shown({Goal}))
    ;   true
    ).

has_other_attribute(Var) :-
    get_attrs(Var, Attributes),
    Attributes \= att(clpq, _, []).

forget(Var) :-
    put_attr(Var, clpq, hidden).

conjunction([], C, C).
conjunction([Next|Cs], C, (C, Goal)) :-
    conjunction(Cs, Next, Goal).

attribute_goals(Var, Goals, Rest) :-
    ( get_attr(Var, clpq, shown(Goal)) -> Goals = [Goal|Rest] ; Goals = Rest ).

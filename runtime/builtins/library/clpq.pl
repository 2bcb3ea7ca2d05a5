% Linear constraints over the rationals
%
% The attribute of a constrained variable is its record, v(Var, Name, Notes, Waiting):
%   Name     is its number in the solver. In the mode `cfl` it may instead be a definition in terms
%            of other variables, which the solver does not hear of until the variable is exposed.
%   Notes    are the linear constraints on it, so that a copy can be constrained alike, and `number`
%            if a definition uses it. They are `[]` when the solver need not hear of its value.
%   Waiting  has waiting(Done, Constraint) for each constraint on it that was not linear.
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
%  Adds one constraint, and does not wait for the verdict. `A \= B` is `A =\= B` for variables
%  that may still become data.
'$clpq_post'(C) :-
    '$solver_post'(C, Outcome),
    ( Outcome == [] -> true ; overcome(Outcome, C) ).

overcome(copy(Record), C) :-
    adopt(Record),
    '$clpq_post'(C).
overcome(nonlinear, C) :-
    Note = waiting(_, C),
    records_in(C, Records),
    wait_on(Records, Note),
    '$solver_add_waiting'(Note),
    wake([Note]),
    '$clpq_settle'.
% In Prolog a division by zero has no solution, as in other systems' library(clpq).
overcome(invalid(error(Formal, _)), _) :-
    '$clpq_settle',
    (   '$solver_mode'(cfl) -> throw(error(Formal, _))
    ;   Formal \== evaluation_error(zero_divisor),
        throw(error(Formal, context({}/1, _)))
    ).

wait_on([], _).
wait_on([Record|Records], Note) :-
    arg(4, Record, Waiting),
    setarg(4, Record, [Note|Waiting]),
    wait_on(Records, Note).

% Tries the waiting constraints again. One that is still not linear stays on its other variables.
wake([]).
wake([waiting(Done, C)|Notes]) :-
    ( var(Done) -> retry(C, Done) ; true ),
    wake(Notes).

% Done is bound only after the goals that C wakes have run, so they may post C once more.
retry(C, Done) :-
    '$solver_post'(C, Outcome),
    (   Outcome == nonlinear -> true
    ;   Outcome = copy(Record) -> adopt(Record), retry(C, Done)
    ;   Done = true,
        ( Outcome == [] -> true ; overcome(Outcome, C) )
    ).

% The solver's verdicts

%! '$clpq_settle'
%  Waits until the solver has agreed to every constraint, and binds what it has determined.
'$clpq_settle' :-
    '$solver_hear'(true, Bound),
    ( Bound == 0 -> true ; '$clpq_settle' ).

%! '$clpq_poll'
%  Now and then, acts on the verdicts that have come.
'$clpq_poll' :-
    ( '$solver_due' -> '$solver_hear'(false, _) ; true ).

pace :-
    ( '$solver_mode'(cfl) -> true ; '$clpq_settle' ).

% Records

%! '$clpq_expose'(+Term)
%  The solver knows each constrained variable of Term, and so binds it once it is determined.
'$clpq_expose'(Term) :-
    term_variables(Term, Vars),
    constrained(Vars, Constrained),
    records(Constrained, _).

constrained([], []).
constrained([Var|Vars], Constrained) :-
    ( get_attr(Var, clpq, _) -> Constrained = [Var|Rest] ; Constrained = Rest ),
    constrained(Vars, Rest).

records_in(Term, Records) :-
    term_variables(Term, Vars),
    records(Vars, Records).

% The records of those of the variables that stay unbound, each with a number of its own.
records([], []).
records([Var|Vars], Records) :-
    (   nonvar(Var) -> records(Vars, Records)
    ;   get_attr(Var, clpq, Record) ->
        arg(2, Record, Name),
        (   \+ integer(Name) -> expose(Record, Var), records([Var|Vars], Records)
        ;   '$solver_is_copy'(Record) -> adopt(Record), records([Var|Vars], Records)
        ;   Records = [Record|Rest], records(Vars, Rest)
        )
    ;   Record = v(Var, 0, [], []),
        '$solver_renumber'(Record),
        put_attr(Var, clpq, Record),
        records([Var|Vars], Records)
    ).

expose(Record, Var) :-
    arg(2, Record, Definition),
    put_attr(Defined, clpq, v(Defined, Definition, [], [])),
    '$solver_renumber'(Record),
    '$clpq_post'(Var =:= Defined).

% findall/3 and copy_term/2 copy records, but the solver knows only the originals. The first use
% of a copy tells it the constraints that were copied along.
adopt(Record) :-
    term_attvars(Record, Vars),
    renew(Record, [], Notes0),
    foldl(renew_variable, Vars, Notes0, Notes1),
    sort(Notes1, Notes),
    maplist(retell, Notes).

renew_variable(Var, Notes0, Notes) :-
    (   get_attr(Var, clpq, Record), '$solver_is_copy'(Record)
    ->  renew(Record, Notes0, Notes)
    ;   Notes = Notes0
    ).

renew(Record, Notes0, Notes) :-
    '$solver_renumber'(Record),
    arg(3, Record, Own),
    append(Own, Notes0, Notes).

retell(Note) :-
    ( Note == number -> true ; '$clpq_post'(Note) ).

% Unification

attr_unify_hook(Record, Other) :-
    (   rational(Other), arg(3, Record, []) -> true
    ;   '$solver_is_copy'(Record) -> adopt(Record)
    ;   true
    ),
    Record = v(_, Name, Notes, Waiting),
    % A variable that the solver knows must not turn into one that it does not know.
    ( integer(Name), var(Other) -> '$clpq_expose'(Other) ; true ),
    (   var(Other) -> alias(Record, Other)
    ;   rational(Other) ->
        ( integer(Name), Notes == [] -> true ; equate(Record, Other) ),
        wake(Waiting)
    ;   '$solver_mode'(cfl) -> integer(Name), Waiting == [], stay_apart(Notes)
    ;   throw(error(type_error(rational, Other), _))
    ),
    pace.

% The variable of Record is bound already, so a new one stands for it.
equate(Record, Other) :-
    put_attr(Former, clpq, Record),
    '$clpq_post'(Former =:= Other).

alias(Record, Other) :-
    Record = v(_, Name, Notes, Waiting),
    (   \+ get_attr(Other, clpq, _) -> put_attr(Other, clpq, Record)
    ;   integer(Name)
    ->  get_attr(Other, clpq, Kept),
        extend(3, Kept, Notes),
        extend(4, Kept, Waiting),
        put_attr(Former, clpq, Record),
        '$clpq_post'(Former == Other),
        wake(Waiting)
    ;   equate(Record, Other)
    ).

extend(Field, Record, New) :-
    arg(Field, Record, Old),
    append(New, Old, All),
    setarg(Field, Record, All).

% A variable can become data if no constraint makes it a number.
stay_apart([]).
stay_apart([Note|Notes]) :-
    ( Note = (A \= B) -> dif(A, B) ; Note = (_ == _) ),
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
    records_in(Expression-Variables, _),
    '$clpq_settle',
    records_in(Variables, Records),
    '$solver_maximize'(Expression, Records, [Supremum|Values]),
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
    foldl(add_waiting, Linked, [], Waiting0),
    sort(Waiting0, Waiting),
    '$clpq_expose'(Vars-Waiting),
    '$clpq_settle',
    term_variables(Vars-Waiting, Shown0),
    constrained(Shown0, Shown),
    records(Shown, Records),
    (   memberchk(v(_, _, [_|_], _), Records)
    ->  '$solver_project'(Records, Linear)
    ;   Linear = []
    ),
    append(Linear, Waiting, Constraints).

add_waiting(Var, Cs0, Cs) :-
    (   get_attr(Var, clpq, v(_, _, _, Waiting))
    ->  foldl(add_if_waiting, Waiting, Cs0, Cs)
    ;   Cs = Cs0
    ).

add_if_waiting(waiting(Done, C), Cs0, Cs) :-
    ( var(Done) -> Cs = [C|Cs0] ; Cs = Cs0 ).

% copy_term/3 calls this, and undoes it. The first variable is left with the goal for them all.
project_attributes(Vars, Linked) :-
    include(has_other_attribute, Linked, Shared),
    projection(Vars-Shared, Linked, Constraints),
    constrained(Linked, Constrained),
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

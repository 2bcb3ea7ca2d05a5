% Linear constraints with floats for answers

% After `use_module(library(clpr))`, the goals of `library(clpq)` work on an exact twin of each variable.
% The variable has the attribute `real(Twin)`, and its twin `exact(Variable)`.

%! $clpr:{}(+Constraints)
%! $clpr:entailed(+Constraint)
%! $clpr:maximize(+Expression)
%! $clpr:minimize(+Expression)
%! $clpr:sup(+Expression, -Bound)
%! $clpr:inf(+Expression, -Bound)
%! $clpr:bb_inf(+Integers, +Expression, -Bound)
%! $clpr:bb_inf(+Integers, +Expression, -Bound, -Vertex, +Tolerance)
%! $clpr:dump(+Variables, +Names, -Constraints)
'$clpr:{}'(Constraints) :-
    (   nonvar(Constraints), Constraints = (First, Rest)
    ->  '$clpr:{}'(First),
        '$clpr:{}'(Rest)
    ;   nonvar(Constraints), Constraints = (Left = Right),
        ( evaluates(Left, Right) ; evaluates(Right, Left) )
    ->  true
    ;   twins(Constraints, Exact),
        {Exact}
    ).

% An equation that only gives a new variable its value is rounded as is/2 rounds it.
evaluates(Variable, Expression) :-
    var(Variable),
    \+ attvar(Variable),
    ground(Expression),
    catch(Variable is float(Expression), error(_, _), fail).

'$clpr:entailed'(Constraint) :- twins(Constraint, Exact), entailed(Exact).
'$clpr:maximize'(Expression) :- twins(Expression, Exact), maximize(Exact).
'$clpr:minimize'(Expression) :- twins(Expression, Exact), minimize(Exact).
'$clpr:sup'(Expression, Bound) :- twins(Expression, Exact), sup(Exact, Found), Bound is float(Found).
'$clpr:inf'(Expression, Bound) :- twins(Expression, Exact), inf(Exact, Found), Bound is float(Found).
'$clpr:bb_inf'(Integers, Expression, Bound) :- '$clpr:bb_inf'(Integers, Expression, Bound, _, _).

'$clpr:bb_inf'(Integers, Expression, Bound, Vertex, _) :-
    twins(Integers-Expression, Whole-Exact),
    bb_inf(Whole, Exact, Found, Vertex),
    Bound is float(Found).

'$clpr:dump'(Variables, Names, Constraints) :-
    twins(Variables, Exact),
    dump(Exact, Names, Found),
    mapsubterms(as_float, Found, Constraints).

as_float(Number, Float) :- number(Number), Float is float(Number).

twins(Term, Exact) :-
    term_variables(Term, Variables),
    maplist(twin, Variables, Twins),
    copy_term_nat(Variables-Term, Twins-Exact).

twin(Variable, Twin) :-
    (   get_attr(Variable, clpr, real(Known))
    ->  Twin = Known
    ;   put_attr(Variable, clpr, real(Twin)),
        put_attr(Twin, clpr, exact(Variable))
    ).

attr_unify_hook(real(Twin), Other) :-
    (   var(Other)
    ->  twin(Other, Second), {Twin = Second}
    ;   must_be(number, Other), {Twin = Other}
    ).
attr_unify_hook(exact(Variable), Value) :-
    (   nonvar(Variable)
    ->  true
    ;   var(Value)
    ->  ( get_attr(Value, clpr, exact(Other)) -> Variable = Other ; put_attr(Value, clpr, exact(Variable)) )
    ;   del_attr(Variable, clpr),
        Variable is float(Value)
    ).

attribute_goals(Variable, Goals, Tail) :-
    ( get_attr(Variable, clpr, real(Twin)) -> Goals = [{Variable = Twin}|Tail] ; Goals = Tail ).

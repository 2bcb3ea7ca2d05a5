% A body that is built at run time is compiled once its shape is common, and goes on meaning the same.
:- dynamic rule/2, helper/1.

answers(Template, Goal, Answers) :- catch(findall(Template, Goal, Answers), error(Error, _), Answers = Error).

% Each run has to give what the first gave.
show(Template, Goal) :-
    answers(Template, Goal, First),
    forall(between(1, 300, _), ( answers(Template, Goal, Again), Again =@= First )),
    print(First), nl.

main :-
    show(X, ( member(X, [1, 2, 3]), X > 1, ! )),
    show(X, ( member(X, [1, 2, 3]), ( !, X > 1 -> true ; X =:= 1 ) )),
    show(X, ( member(X, [1, 2, 3]), \+ ( !, X = 2 ) )),
    show(X, ( Cut = !, member(X, [1, 2]), Cut )),
    show(X, ( If = ( true -> X = a ), ( If ; X = b ) )),
    show(X, ( member(X, [1, 2]) *-> true ; X = none )),
    show(X, ( Y = 2 + 3, X is Y * 2 - 1 )),
    show(X, ( Y = foo, X is Y * 2 - 1 )),
    show(X, ( lists:append(X, _, [a]), true )),
    forall(between(1, 300, I), assertz(( rule(I, Z) :- member(Z, [I, none]), ! ))),
    assertz(rule(_, last)),
    aggregate_all(count, ( between(1, 300, I), rule(I, _) ), Count), writeln(Count),
    assertz(helper(old)), show(X, ( helper(X), true )),
    retractall(helper(_)), assertz(helper(new)), show(X, ( helper(X), true )),
    show(X, ( system:( ignore(helper(X)), true ) )).

% Runs each case(Goal) of the program that includes this file, and shows those that do not hold.

main :-
    findall(Goal, case(Goal), Goals),
    forall(member(Goal, Goals), check(Goal)),
    length(Goals, Count),
    format("~d cases~n", [Count]).

check(Goal) :-
    (   catch(Goal, Ball, format("~q~n    gave ~q~n", [Goal, Ball]))
    ->  true
    ;   format("~q~n    failed~n", [Goal])
    ).

same(Found, Expected) :-
    ( Found =@= Expected -> true ; throw(Found) ).

prints(Goal, Text) :-
    with_output_to(atom(Found), Goal),
    same(Found, Text).

answers(Template, Goal, Answers) :-
    findall(Template, Goal, Found),
    same(Found, Answers).

raises(Goal, Formal) :-
    catch(( Goal -> Found = success ; Found = failure ), error(Found, _), true),
    ( subsumes_term(Formal, Found) -> true ; throw(Found) ).

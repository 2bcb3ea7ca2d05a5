% The driver of this folder: shows each `case(Goal)` with its first answers, or its error.

main :- forall(case(Goal), report(Goal)).

report(Goal) :-
    show(Goal),
    write('  ==>  '),
    term_variables(Goal, Variables),
    catch(findall(Answer, answer(Goal, Variables, Answer), Answers), Ball, true),
    (   nonvar(Ball)
    ->  ( Ball = error(Formal, _) -> show(Formal) ; show(ball(Ball)) )
    ;   Answers == []
    ->  write(false)
    ;   foldl(show_answer, Answers, '', _)
    ),
    nl.

answer(Goal, Variables, Answer) :-
    limit(8, Goal),
    copy_term(Variables, Values, Residue),
    append(Values, Residue, Answer).

show_answer(Answer, Separator, ' ; ') :-
    write(Separator),
    ( Answer == [] -> write(true) ; show(Answer) ).

show(Term) :- \+ \+ ( numbervars(Term, 0, _), writeq(Term) ).

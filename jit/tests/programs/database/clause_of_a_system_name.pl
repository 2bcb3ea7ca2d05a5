% A name that the system has gained is still the program's to look for and to assert.

main :-
    ( clause(term_size(_, _), true) -> true ; write(none), nl ),
    assertz(term_size(box, 3)),
    clause(term_size(box, Size), true), write(Size), nl,
    catch(clause(append(_, _, _), _), error(Error, _), ( write(Error), nl )).

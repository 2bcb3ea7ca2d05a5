% Mode declarations as DEC-10 Prolog writes them, and a push-back that is known only at run time.

:- mode first(+, -), peek(?, ?, ?).
:- mode(first(+, -)).

first([X|_], X).
peek(C), Seen --> [C], { Seen = [C] }.
again(C), [C|More] --> [C], { More = [C] }.

main :-
    writeq([mode - 1, mode = x, mode(a), - mode]), nl,
    phrase(( peek(A), again(B) ), [a, b], Rest), writeq(A-B-Rest), nl.

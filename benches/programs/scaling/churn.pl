% Deterministic loops that must run in bounded memory. Neither frees anything by failing.

% Each round builds and reads a list of 1,000 integers, which is 16,000 bytes.
garbage(Rounds) :- garbage(Rounds, 0).

garbage(0, Sum) :- !, write(Sum), nl.
garbage(Rounds, Sum0) :-
    numbers(1000, List),
    add_up(List, Sum0, Sum),
    Left is Rounds - 1,
    garbage(Left, Sum).

numbers(0, []) :- !.
numbers(N, [N|Ns]) :- M is N - 1, numbers(M, Ns).

add_up([], Sum, Sum).
add_up([N|Ns], Sum0, Sum) :- Sum1 is Sum0 + N, add_up(Ns, Sum1, Sum).

:- dynamic(counter/1).

count(Limit) :- count(0, Limit).

count(Limit, Limit) :- !, write(Limit), nl.
count(N, Limit) :-
    assertz(counter(N)),
    retract(counter(Same)),
    Next is Same + 1,
    count(Next, Limit).

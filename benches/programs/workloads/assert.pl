% The dynamic database: a sieve that retracts, a counter, and a table of remembered results.

:- dynamic(candidate/1).
:- dynamic(counter/1).
:- dynamic(known/2).

work(Primes-Longest) :-
    sieve(10000, Primes),
    longest(3000, 0, Longest),
    retractall(known(_, _)).

sieve(Limit, Primes) :-
    forall(between(2, Limit, N), assertz(candidate(N))),
    assertz(counter(0)),
    forall(( between(2, Limit, P), retract(candidate(P)) ),
           ( bump, Square is P*P, strike(Square, P, Limit) )),
    retract(counter(Primes)).

bump :- retract(counter(N)), !, M is N + 1, assertz(counter(M)).

strike(N, _, Limit) :- N > Limit, !.
strike(N, Step, Limit) :-
    (   retract(candidate(N)) -> true ; true ),
    Next is N + Step,
    strike(Next, Step, Limit).

% The longest Collatz sequence that starts at or below N.
longest(0, Longest, Longest) :- !.
longest(N, Best, Longest) :-
    collatz(N, Length),
    Better is max(Best, Length),
    M is N - 1,
    longest(M, Better, Longest).

collatz(1, 1) :- !.
collatz(N, Length) :- known(N, Length), !.
collatz(N, Length) :-
    (   N mod 2 =:= 0 -> Next is N // 2 ; Next is 3*N + 1 ),
    collatz(Next, Rest),
    Length is Rest + 1,
    assertz(known(N, Length)).

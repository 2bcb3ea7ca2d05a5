% Goals wake at once in code that knows nothing of them, wherever the binding is.

main :- forall(case(Name), ( write(Name), write(':'), ( try(Name) -> true ; say(no) ), nl )).

case(Name) :- member(Name, [condition, negation, guard, doomed, skipped, order, choices, arithmetic,
    builtin, direct, resource, exception, asserted, rule]).

say(Term) :- write(' '), print(Term).
delay(X, Goal) :- atom_concat(free, ze, Name), maplist(Name, [X], [Goal]).

try(condition) :- delay(X, fail), ( X = 1 -> say(unified) ; say(refused) ).
try(negation) :- delay(X, X > 1), ( X \= 1 -> say(differs) ; true ), ( X \= 2 -> true ; say(fits) ).
try(guard) :- delay(X, X \== small), size(1, X, Y), say(X-Y).
try(doomed) :- delay(X, say(woke(X))), doomed(X).
try(skipped) :- delay(X, say(woke(X))), sign(-1, X).
try(order) :- delay(X, say(woke)), say(before), X = 1, say(after).
try(choices) :- delay(X, member(Y, [1, 2, 3])), ( X = go, Y > 1 -> say(Y) ; say(none) ).
try(arithmetic) :- delay(X, N = 20), next(X, N, M), say(M).
try(builtin) :- delay(X, say(woke(X))), atom_length(abc, X), say(after).
try(direct) :- delay(X, say(woke(X))), fib(10, X), say(after).
try(resource) :- delay(X, X > 1), ( coin(1), coin(2) ) -<> ( ( coin(X) -> say(X) ; true ), erase ).
try(exception) :- delay(X, throw(up)), catch(size(1, X, _), Ball, say(Ball)).
try(asserted) :-
    assertz(( pick(a, Y) :- Y > 1.5, ! )), assertz(pick(b, _)),
    delay(X, Y = 1), pick(X, Y), say(X).
try(rule) :- delay(X, X == b), ( ( choose(a) :- ! ) & choose(b) ) -<> choose(X), say(X).

size(N, small, 1) :- N < 10, !.
size(_, large, 2).

doomed(X) :- X = a, fail.
doomed(b).

sign(N, positive) :- N > 0.
sign(N, negative) :- N < 0.

next(go, N, M) :- M is N + 1.

fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.

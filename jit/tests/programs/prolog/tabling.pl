% Tabled predicates end on left recursion and on cycles, and compute each answer once.

:- include(cases).

case(fib(300, _)).
case(setof(Y, path(a, Y), _)).
case(aggregate_all(count, path(_, _), _)).
case(setof(Y, right_path(b, Y), _)).
case(setof(Y, right_path(c, Y), _)).
case(setof(N, even(N), _)).
case(setof(N, odd(N), _)).
case(phrase(sum(_), [1, +, 2, +, 3])).
case(setof(To-Cost, cheapest(a, To, Cost), _)).
case(cheapest(a, c, 9)).
case(route(a, d, _)).
case((dif(Y, a), path(c, Y), Y == d)).
case(path(c, a)).
case(risky(_)).
case((assertz(safe), risky(_))).
case((retract(safe), risky(_))).
case((abolish_all_tables, risky(_))).

:- table fib/2, path/2, right_path/2.

fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.

path(X, Y) :- path(X, Z), edge(Z, Y, _).
path(X, Y) :- edge(X, Y, _).

right_path(X, Y) :- edge(X, Z, _), ( Y = Z ; right_path(Z, Y) ).

edge(a, b, 1).
edge(a, c, 9).
edge(b, c, 2).
edge(c, a, 3).
edge(c, d, 4).

:- table even/1, odd/1, sum//1.

even(0).
even(N) :- odd(M), M < 7, N is M + 1.

odd(N) :- even(M), N is M + 1.

sum(S) --> sum(A), [+, B], { S is A + B }.
sum(S) --> [S].

:- table cheapest(_, _, min), route(_, _, lattice(shorter/3)).

cheapest(X, Y, Cost) :- edge(X, Y, Cost).
cheapest(X, Y, Cost) :- cheapest(X, Z, A), edge(Z, Y, B), Cost is A + B.

route(X, Y, [X, Y]) :- edge(X, Y, _).
route(X, Y, [X|Rest]) :- edge(X, Z, _), route(Z, Y, Rest).

shorter(A, B, Best) :- length(A, M), length(B, N), ( N < M -> Best = B ; Best = A ).

:- dynamic(safe/0).
:- table risky/1.

risky(1).
risky(2) :- ( safe -> true ; throw(unsafe) ).

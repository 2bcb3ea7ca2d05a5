% Grammar rules and term expansion.

:- use_module(library(dcg/basics)).
:- include(cases).

case((phrase(greeting(_), [hello, world]))).
case((phrase(greeting(_), _))).
case((phrase(as, [a, a, b], _))).
case((phrase(peek(_), [x, y], _))).
case((phrase(not_a, [b], _))).
case((phrase(not_a, [a], _))).
case((phrase(twice([x]), _))).
case((phrase(choice(_), [b]))).
case((phrase(call(item, _), [z]))).
case((phrase(("a" | "b"), _))).
case((phrase(([a], !, [b] ; [c]), _))).
case((phrase(_, []))).
case((phrase(1, []))).
case((phrase(as, foo))).
case((phrase(([a], 1), [b]))).
case((phrase([a|_], [a]))).
case((expand_term((a --> b, {c}), _))).
case((expand_term((_ --> b), _))).
case((expand_term((a --> [b|c]), _))).
case((doubled(_))).
case((squares(_))).
case((expand_goal((square(a, b) ; \+ logged), _))).
case((phrase(numbers(_), "12 -3.5e2  +7"))).
case((phrase((string(_), ":", xinteger(_), eos), "k:fF"))).
case((phrase(sequence("[", integer, ",", "]", _), "[1,-2]"))).
case((phrase(sequence(digit, _), "12", _))).
case((phrase(optional("a", { _ = none }), "b", _))).

greeting(Name) --> [hello], name(Name).
name(world) --> [world].
name(you) --> [you].

as --> [a], !, as.
as --> [].

peek(X), [X] --> [X].
not_a --> \+ [a].
twice(Body) --> Body, Body.
choice(X) --> ( [a] -> { X = 1 } ; [_], { X = 2 } ).
item(X, [X|Rest], Rest).

numbers([N|Ns]) --> number(N), blanks, ( eos -> { Ns = [] } ; numbers(Ns) ).

term_expansion(double(X), [doubled(X), doubled(Y)]) :- Y is 2 * X.

double(21).

goal_expansion(square(X, Y), Y is X * X).
goal_expansion(logged, (write(log), logged)).

squares(Ys) :- findall(Y, ( between(1, 3, X), square(X, Y) ), Ys).

% The same, on GNU Prolog's own solver.

:- op(700, xfx, [in, ins]).
:- op(450, xfx, ..).

X in Low..High :- fd_domain(X, Low, High).
Xs ins Low..High :- fd_domain(Xs, Low, High).

all_different(Xs) :- fd_all_different(Xs).
element(Index, Values, X) :- fd_element(Index, Values, X).

sum([X|Xs], #=, Total) :- add_up(Xs, X, Sum), Sum #= Total.

add_up([], Sum, Sum).
add_up([X|Xs], Part, Sum) :- add_up(Xs, Part + X, Sum).

label(Xs) :- fd_labeling(Xs).
labeling([ff], Xs) :- fd_labeling(Xs, [variable_method(ff), reorder(false)]).
minimum(Cost, Xs) :- fd_minimize(fd_labeling(Xs), Cost).

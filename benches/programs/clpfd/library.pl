% What the models need, on a system with library(clpfd).

:- use_module(library(clpfd)).

minimum(Cost, Xs) :- once(labeling([min(Cost)], Xs)).

:- module(shapes, [double/2]).
:- use_module(library(record)).
:- record point(x:integer=0, y:integer=0, label).
:- initialization(main, main).
main :- writeln(ran_main).
double(X, Y) :- secret(X, Y).
secret(X, Y) :- Y is 2 * X.

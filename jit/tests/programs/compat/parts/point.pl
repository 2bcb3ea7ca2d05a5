:- module(point, [op(700, xfx, ~>)]).
:- op(700, xfx, <~).
:- set_prolog_flag(double_quotes, codes).

P.scaled(Factor) := point{x: X, y: Y} :- X is P.x * Factor, Y is P.y * Factor.
P.sum() := Sum :- Sum is P.x + P.y.

local(a <~ "b").

% The shortcut for machine words gives what the general functions give. `[X]` is X, but takes no shortcut.
% stress: no

operand(X) :- member(X, [0, 1, -1, 2, -7, 63, 65, 0.0, -0.0, 0.5, -2.5, 1.0e308]).
operand(X) :- member(E, [2^60 - 1, -(2^60), inf, nan]), X is E.

function(F, 1) :- member(F, [-, abs, sign, \, sqrt, float, msb, succ, truncate, round, ceiling, log, exp, sin, acos, rational]).
function(F, 2) :- member(F, [+, -, *, /, //, mod, rem, div, min, max, xor, gcd, atan2, copysign, log, rdiv]).

expression(Plain, General) :-
    function(F, Arity),
    operand(X),
    ( Arity == 1 -> Rest = [] ; operand(Y), Rest = [Y] ),
    Plain =.. [F, X|Rest],
    General =.. [F, [X]|Rest].
expression(Plain, General) :-
    member(F, [^, **, <<, >>]),
    operand(X),
    member(Y, [0, 1, -1, 2, 63, 65, 0.5]),
    Plain =.. [F, X, Y],
    General =.. [F, [X], Y].

outcome(Expression, Outcome) :- catch(Outcome is Expression, error(Outcome, _), true).

% Compiled code has its own way to the shortcut.
compiled(X, Y, Value) :- catch(Value is truncate(sin(X) * 100) + Y ^ 2 + gcd(Y, 12), error(Value, _), true).

main :-
    forall(( expression(Plain, General), outcome(General, Expected), outcome(Plain, Found), Found \== Expected ),
           format("~q is ~q, not ~q~n", [Plain, Found, Expected])),
    aggregate_all(count, expression(_, _), Count),
    writeln(Count),
    forall(member(X-Y, [1-3, 0.5-8, 1-4294967296, 1-0.5, inf-1]), ( compiled(X, Y, Value), writeln(Value) )).

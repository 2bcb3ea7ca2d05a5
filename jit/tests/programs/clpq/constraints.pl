% Each goal with its answers and their residual constraints.

main :- forall(case(Goal), show(Goal)).

show(Goal) :-
    \+ \+ ( numbervars(Goal, 0, _), writeq(Goal), nl ),
    term_variables(Goal, Vars),
    catch(forall(Goal, answer(Vars)), error(Error, _), format("  error ~q~n", [Error])).

answer(Vars) :-
    copy_term(Vars, Copy, Goals),
    numbervars(Copy-Goals, 0, _),
    format("  ~q ~q~n", [Copy, Goals]).

between_ends(Low, High) :- {Low < Middle, Middle < High}.
nonzero_below(X) :- {0 =< Y, Y =< X, Y =\= 0}.

% Equations
case({X + Y = 10, X - Y = 4}).
case({_ = 2 * _ + 1}).
case({_ = 0.1 + 1 / 3}).
case({_ = 2 ^ (-2) + abs(-3) + max(1, 2)}).
case({X + 1 = X}).
case({X = 1 ; X + 1 = 3}).
% Inequalities, and the equations that they imply
case({X >= 2, X > 1, X =< 7 / 2}).
case({X >= 3, X =< 3}).
case({X > 3, X =< 3}).
case({X + Y =< 0, X >= 0, Y >= 0}).
case({X >= Y, Y >= Z, Z >= X}).
case({X / 2 + Y / 3 =< 1, X >= 0, Y >= 0, X + Y =< 100}).
case(between_ends(_, _)).
% Disequations
case({X =\= 3, X >= 3, X =< 3}).
case({X =\= Y, X >= Y, X =< Y}).
case({X =\= 3, X > 5}).
case({_ =\= _}).
case(nonzero_below(_)).
% Unification
case(({X + Y = 10}, X = 3, Y == 7)).
case(({X + Y = 10}, X = Y)).
case(({X + Y = 10}, f(X, Y) = f(4, 6))).
case(({X + Y = 10}, f(X, Y) = f(4, 7))).
case(({X > Y}, X = Y)).
case(({X > 1}, X = a)).
case(({X > 1}, dif(X, 3), {2 * X = 6})).
case((freeze(X, Y = woken), {X >= 1, X =< 1}, Y == woken)).
% Constraints that are not linear
case({_ * _ = 6}).
case(({X * _ = 6}, X = 2)).
case({X * Y = 6, X + Z = 3, Z - X = 1, Y > 0}).
case({X / Y = 2, Y = 0, X = 0}).
case({X * Y = Z, Z = 5, X = Y, Y = 2}).
% Backtracking
case(({X > 0}, member(Limit, [0, 1, 2]), {X < Limit})).
case((\+ {X > 1, X < 0}, \+ \+ {X = 1}, {X = 2})).
case((catch(({X > 5}, throw(out)), out, true), {X < 0})).
% Copies keep their constraints, and are independent
case((findall(X, {X > 1, X < 3}, [Y]), member(Y, [1, 2, 3]))).
case(({X + Y = 10}, copy_term(X-Y, A-B), A = 1, {X = 2}, B > Y)).
case(({X * Y = 6}, copy_term(X-Y, A-_), {A + 1 = 3})).
case(findall(X, ({X > 1} ; {X < 0}), _)).
% Questions
case(({X > 2}, entailed(X >= 2), \+ entailed(X > 3), entailed(X =\= 0))).
case(({X > 2, X =< 5}, inf(X, _), sup(2 * X + 1, _))).
case(({X > 2}, sup(X, _))).
case(({X > 2}, minimize(X))).
case(({2 * X + Y =< 16, X + 2 * Y =< 11, X + 3 * Y =< 15}, maximize(30 * X + 50 * Y))).
case(({X >= 1, Y >= X + 1}, inf(X + Y, _, [X, Y, 7], _))).
case(({2 * X + 2 * Y >= 7, X >= 0, Y > 1}, bb_inf([X, Y], 2 * X + 3 * Y, _, _))).
case(({X >= Y, Y >= 2, Z = 2 * X}, dump([X, Z, 5], [x, z, w], _))).
% Errors
case({_}).
case({foo}).
case({_ = a}).
case({_ = 2 ^ (1 / 2)}).
case({_ = 1 / 0}).
case(inf(X * X, _)).

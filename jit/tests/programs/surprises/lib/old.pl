small(X) :- X < 10.
scale(X, Y) :- Y is 2 * X.

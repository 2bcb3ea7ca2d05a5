small(X) :- X < 100.
scale(X, Y) :- Y is 3 * X.

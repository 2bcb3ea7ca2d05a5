% Floating point: the Mandelbrot set on a grid, and a planet's orbit in small steps.

work(Steps-Position) :-
    grid(0, 0, Steps),
    orbit(20000, 1.0, 0.0, 0.0, 1.1, X),
    Position is round(X * 1000000).

grid(4096, Steps, Steps) :- !.
grid(Point, Steps0, Steps) :-
    Re is (Point mod 64) / 24.0 - 2.0,
    Im is (Point // 64) / 24.0 - 1.3,
    escape(0, 0.0, 0.0, Re, Im, N),
    Steps1 is Steps0 + N,
    Next is Point + 1,
    grid(Next, Steps1, Steps).

escape(N, X, Y, Re, Im, Steps) :-
    (   N < 100, X*X + Y*Y =< 4.0
    ->  X1 is X*X - Y*Y + Re,
        Y1 is 2.0*X*Y + Im,
        N1 is N + 1,
        escape(N1, X1, Y1, Re, Im, Steps)
    ;   Steps = N
    ).

orbit(0, X, _, _, _, X) :- !.
orbit(N, X, Y, U, V, End) :-
    Distance is sqrt(X*X + Y*Y),
    Pull is 0.001 / (Distance * Distance * Distance),
    U1 is U - X*Pull,
    V1 is V - Y*Pull,
    X1 is X + 0.001*U1,
    Y1 is Y + 0.001*V1,
    M is N - 1,
    orbit(M, X1, Y1, U1, V1, End).

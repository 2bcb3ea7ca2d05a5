% Every way to make A/BC + D/EF + G/HI = 1 from the nine digits, with A < D < G.

work(Answers) :- findall(Digits, digits(Digits), Answers).

digits(Digits) :-
    Digits = [A,B,C,D,E,F,G,H,I],
    Digits ins 1..9,
    all_different(Digits),
    A #< D, D #< G,
    X #= 10*B + C, Y #= 10*E + F, Z #= 10*H + I,
    A*Y*Z + D*X*Z + G*X*Y #= X*Y*Z,
    label(Digits).

% examples/loan.cfl, for library(clpq).

:- use_module(library(clpq)).

balance(Debt, _, _, Months, Left) :-
    {Months = 0, Left = Debt}.
balance(Debt, Rate, Payment, Months, Left) :-
    {Months > 0, Next = Debt * (1 + Rate) - Payment, Later = Months - 1},
    balance(Next, Rate, Payment, Later, Left).

report(Text, Amount) :-
    Cents is round(Amount * 100),
    format("~w: ~2d~n", [Text, Cents]).

main :-
    {Percent = 1 / 100},
    balance(100000, Percent, 1200, 120, Left),
    report('Left of 100000 after 120 payments of 1200', Left),

    balance(100000, Percent, Payment, 360, 0),
    report('The payment that clears 100000 in 360 months', Payment),

    balance(Debt, Percent, 1000, 360, 0),
    report('The debt that 360 payments of 1000 clear', Debt),

    balance(100000, Percent, 1500, Months, Rest),
    {Rest =< 0},
    format("The months that payments of 1500 take to clear 100000: ~d~n", [Months]),

    balance(1000, Rate, 0, 1, 1015),
    format("The rate at which 1000 grows to 1015 in a month: ~4f~n", [Rate]).

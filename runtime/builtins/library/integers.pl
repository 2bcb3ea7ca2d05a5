% Integer relations

%! divmod(+Dividend, +Divisor, -Quotient, -Remainder)
%  Quotient is `Dividend div Divisor`, and Remainder is `Dividend mod Divisor`.
divmod(Dividend, Divisor, Quotient, Remainder) :-
    Quotient is Dividend div Divisor,
    Remainder is Dividend mod Divisor.

%! rational(@Term, -Numerator, -Denominator)
%  Term is an integer or a fraction, with this Numerator and Denominator in lowest terms.
rational(Term, Numerator, Denominator) :-
    rational(Term),
    Numerator is numerator(Term),
    Denominator is denominator(Term).

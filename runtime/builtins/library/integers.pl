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

%! nth_integer_root_and_remainder(+N, +Integer, -Root, -Remainder)
%  `Root^N + Remainder` is Integer, with Root as far from 0 as it can be without passing it.
nth_integer_root_and_remainder(N, Integer, Root, Remainder) :-
    must_be(positive_integer, N),
    must_be(integer, Integer),
    (   Integer < 0, N mod 2 =:= 0
    ->  throw(error(evaluation_error(undefined), context(nth_integer_root_and_remainder/4, _)))
    ;   Integer =:= 0
    ->  Size = 0
    ;   Magnitude is abs(Integer),
        Above is 1 << (msb(Magnitude) // N + 1),
        newton(N, Magnitude, Above, Size)
    ),
    Root is sign(Integer) * Size,
    Remainder is Integer - Root ^ N.

newton(N, Power, Guess, Root) :-
    Next is ((N - 1) * Guess + Power // Guess ^ (N - 1)) // N,
    ( Next < Guess -> newton(N, Power, Next, Root) ; Root = Guess ).

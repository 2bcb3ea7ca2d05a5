% Grammar rules for lists of character codes

%! eos//
%  The input is at its end.
eos([], []).

%! remainder(-Rest)//
%  Rest is all the input that is left.
remainder(Rest, Rest, []).

%! string(-Codes)//
%  Any Codes, the shortest first.
string(Codes, S0, S) :- append(Codes, S, S0).

%! string_without(+Stops, -Codes)//
%  The longest Codes that has none of the codes Stops.
string_without(Stops, Codes, S0, S) :- span(none_of(Stops), Codes, S0, S).

%! blank//
%! blanks//
%! white//
%! whites//
%  One layout character, or any number of them. A `white` is a space or a tab.
blank(S0, S) :- one(space, _, S0, S).
blanks(S0, S) :- span(space, _, S0, S).
white(S0, S) :- one(white, _, S0, S).
whites(S0, S) :- span(white, _, S0, S).

%! eol//
%! blanks_to_nl//
%  The end of a line or of the input. For the second, layout may come first.
eol(S0, S) :- ( S0 = [0'\n|Rest] ; S0 = [0'\r, 0'\n|Rest] ; eos(S0, Rest) ), !, S = Rest.
blanks_to_nl(S0, S) :- ( eol(S0, Rest) -> S = Rest ; blank(S0, S1), blanks_to_nl(S1, S) ).

%! nonblank(-Code)//
%! nonblanks(-Codes)//
%  One visible character, or as many as there are.
nonblank(Code, S0, S) :- one(graph, Code, S0, S).
nonblanks(Codes, S0, S) :- span(graph, Codes, S0, S).

%! digit(?Code)//
%! digits(?Codes)//
%  One decimal digit, or as many as there are.
digit(Code, [Code|S], S) :- has(digit, Code).
digits(Codes, S0, S) :- ( ground(Codes) -> append(Codes, S, S0) ; span(digit, Codes, S0, S) ).

%! xdigit(-Weight)//
%! xdigits(-Weights)//
%! xinteger(-Integer)//
%  One hexadecimal digit, as many as there are, or the integer that they make.
xdigit(Weight, [Code|S], S) :- code_type(Code, xdigit(Weight)).

xdigits(Weights, S0, S) :-
    ( xdigit(Weight, S0, S1) -> Weights = [Weight|More], xdigits(More, S1, S) ; Weights = [], S = S0 ).

xinteger(Integer, S0, S) :-
    xdigits([First|Weights], S0, S),
    foldl(add_hex_digit, Weights, First, Integer).

add_hex_digit(Weight, Before, After) :- After is 16 * Before + Weight.

%! integer(?Integer)//
%! number(?Number)//
%! float(?Float)//
%  A decimal number with an optional sign, read as far as it goes, or written if it is known.
integer(Integer, S0, S) :-
    (   integer(Integer)
    ->  atom(Integer, S0, S)
    ;   signed_digits(Codes, S0, S),
        number_codes(Integer, Codes)
    ).

number(Number, S0, S) :-
    (   number(Number)
    ->  atom(Number, S0, S)
    ;   signed_digits(Whole, S0, S1),
        ( S1 = [0'.|S2], digits([D|Ds], S2, S3) -> Fraction = [D|Ds] ; Fraction = [], S3 = S1 ),
        (   S3 = [E|S4], memberchk(E, [0'e, 0'E]), signed_digits(Exponent, S4, S5)
        ->  S = S5,
            append([Whole, [0'.|Fraction], [0'0, 0'e|Exponent]], Codes)
        ;   S = S3,
            ( Fraction == [] -> Codes = Whole ; append(Whole, [0'.|Fraction], Codes) )
        ),
        number_codes(Number, Codes)
    ).

float(Float, S0, S) :-
    ( float(Float) -> atom(Float, S0, S) ; number(Number, S0, S), Float is float(Number) ).

signed_digits(Codes, S0, S) :-
    (   S0 = [0'-|S1]
    ->  Codes = [0'-|Digits]
    ;   ( S0 = [0'+|S1] -> true ; S1 = S0 ),
        Codes = Digits
    ),
    span(digit, Digits, S1, S),
    Digits \== [].

%! atom(+Atomic)//
%  The text of an atom or a number.
atom(Atomic, S0, S) :-
    atomic(Atomic),
    atom_codes(Atomic, Codes),
    append(Codes, S, S0).

one(Class, Code, [Code|S], S) :- nonvar(Code), has(Class, Code).

% Codes is the longest run of the Class.
span(Class, Codes, S0, S) :-
    (   nonvar(S0), one(Class, Code, S0, S1)
    ->  Codes = [Code|More],
        span(Class, More, S1, S)
    ;   Codes = [],
        S = S0
    ).

has(digit, Code) :- between(0'0, 0'9, Code).
has(space, Code) :- code_type(Code, space).
has(white, Code) :- code_type(Code, white).
has(graph, Code) :- code_type(Code, graph).
has(none_of(Stops), Code) :- \+ memberchk(Code, Stops).

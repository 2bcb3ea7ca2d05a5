% Grammar rules for lists of codes or characters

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
%  The longest Codes that has none of the characters of the text Stops.
string_without(Stops, Codes, S0, S) :-
    ( is_list(Stops) -> Listed = Stops ; string_codes(Stops, Listed) ),
    (   nonvar(S0), S0 = [First|_], atom(First)
    ->  maplist(as_char, Listed, Items)
    ;   Items = Listed
    ),
    span(none_of(Items), Codes, S0, S).

as_char(Item, Char) :- ( integer(Item) -> char_code(Char, Item) ; Char = Item ).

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
eol(S0, S) :-
    ( mark(0'\n, S0, Rest) ; mark(0'\r, S0, S1), mark(0'\n, S1, Rest) ; eos(S0, Rest) ),
    !,
    S = Rest.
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
    (   \+ is_output(S0), xdigit(Weight, S0, S1)
    ->  Weights = [Weight|More],
        xdigits(More, S1, S)
    ;   Weights = [],
        S = S0
    ).

xinteger(Integer, S0, S) :-
    (   integer(Integer), is_output(S0)
    ->  format(codes(S0, S), '~16r', [Integer])
    ;   xdigits([First|Weights], S0, S),
        foldl(add_hex_digit, Weights, First, Integer)
    ).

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
        ( mark(0'., S1, S2), digit_codes(Fraction, S2, S3) -> true ; Fraction = [], S3 = S1 ),
        (   ( mark(0'e, S3, S4) ; mark(0'E, S3, S4) ), signed_digits(Exponent, S4, S5)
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
    (   mark(0'-, S0, S1)
    ->  Codes = [0'-|Digits]
    ;   ( mark(0'+, S0, S1) -> true ; S1 = S0 ),
        Codes = Digits
    ),
    digit_codes(Digits, S1, S).

digit_codes(Codes, S0, S) :-
    span(digit, Digits, S0, S),
    Digits = [First|_],
    ( integer(First) -> Codes = Digits ; maplist(char_code, Digits, Codes) ).

%! atom(+Atomic)//
%  The text of an atom or a number.
atom(Atomic, S0, S) :-
    atomic(Atomic),
    (   nonvar(S0), S0 = [First|_], atom(First)
    ->  atom_chars(Atomic, Text)
    ;   atom_codes(Atomic, Text)
    ),
    append(Text, S, S0).

%! alpha_to_lower(?Lower)//
%  A letter in either case, or a digit or `_`. Lower is that in lower case.
alpha_to_lower(Lower, S0, S) :-
    (   one(csym, Item, S0, S)
    ->  '$any_code'(Item, Code),
        '$char_cases'(Code, Small, _),
        ( atom(Item) -> char_code(Lower, Small) ; Lower = Small )
    ;   is_output(S0),
        S0 = [Lower|S]
    ).

%! csym(?Code)//
%! csymf(?Code)//
%  A letter, a digit or `_`. The second takes no digit.
csym(Code, S0, S) :- one(csym, Code, S0, S).
csymf(Code, S0, S) :- one(csymf, Code, S0, S).

%! prolog_var_name(-Name)//
%! prolog_symbol(-Name)//
%  The name of a Prolog variable, or a run of symbol characters, as an atom.
prolog_var_name(Name, S0, S) :-
    one(variable_start, First, S0, S1),
    span(csym, Rest, S1, S),
    format(atom(Name), '~s', [[First|Rest]]).

prolog_symbol(Name, S0, S) :-
    span(prolog_symbol, [First|Rest], S0, S),
    format(atom(Name), '~s', [[First|Rest]]).

% The list is being made, not parsed. The unread part of a lazy list is a variable too.
is_output(List) :- var(List), \+ attvar(List).

% One given character, as a code or an atom.
mark(Code, [Item|S], S) :- ( atom(Item) -> char_code(Item, Code) ; Item = Code ).

one(Class, Code, [Code|S], S) :- nonvar(Code), has(Class, Code).

% Codes is the longest run of the Class.
span(Class, Codes, S0, S) :-
    (   S0 = [Code|S1], nonvar(Code), has(Class, Code)
    ->  Codes = [Code|More],
        span(Class, More, S1, S)
    ;   Codes = [],
        S = S0
    ).

has(digit, Code) :- ( atom(Code) -> char_type(Code, digit(_)) ; between(0'0, 0'9, Code) ).
has(space, Code) :- code_type(Code, space).
has(white, Code) :- code_type(Code, white).
has(graph, Code) :- code_type(Code, graph).
has(csym, Code) :- code_type(Code, csym).
has(csymf, Code) :- code_type(Code, csymf).
has(prolog_symbol, Code) :- code_type(Code, prolog_symbol).
has(variable_start, Code) :- ( mark(0'_, [Code], _) -> true ; code_type(Code, upper) ).
has(none_of(Stops), Code) :- \+ memberchk(Code, Stops).

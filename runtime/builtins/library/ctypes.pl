% Types of characters

%! char_type(?Char, ?Type)
%! code_type(?Code, ?Type)
%  Type is `alnum`, `alpha`, `csym`, `csymf`, `ascii`, `cntrl`, `digit`, `space`, `white`, `lower`,
%  `upper`, `punct`, `graph`, `print`, `end_of_line`, `newline`, `end_of_file`, `period`, `quote`,
%  `paren`, `prolog_symbol`, `digit(Weight)`, `xdigit(Weight)`, `upper(Lower)`, `lower(Upper)`,
%  `to_lower(Upper)` or `to_upper(Lower)`. Both take a character or a code; they differ in which
%  they give.
char_type(Char, Type) :-
    (   nonvar(Char), atom(Type), Type \== end_of_file
    ->  '$is_of_class'(Char, Type)
    ;   typed(char, Char, Type)
    ).

code_type(Code, Type) :-
    (   nonvar(Code), atom(Type), Type \== end_of_file
    ->  '$is_of_class'(Code, Type)
    ;   typed(code, Code, Type)
    ).

typed(Unit, Char, Type) :-
    (   nonvar(Char)
    ->  '$any_code'(Char, Code),
        has_type(Type, Unit, Code)
    ;   nonvar(Type),
        converts(Type, Code)
    ->  character(Unit, Code, Char)
    ;   last_candidate(Type, Last),
        between(0, Last, Code),
        has_type(Type, Unit, Code),
        character(Unit, Code, Char)
    ).

% The types that give the character from their argument.
converts(digit(Weight), Code) :- integer(Weight), between(0, 9, Weight), Code is 0'0 + Weight.
converts(to_lower(Other), Code) :- cases_of(Other, Code, _).
converts(to_upper(Other), Code) :- cases_of(Other, _, Code).
converts(lower(Upper), Code) :- cases_of(Upper, Code, Own), Code =\= Own, '$any_code'(Upper, Own).
converts(upper(Lower), Code) :- cases_of(Lower, Own, Code), Code =\= Own, '$any_code'(Lower, Own).

cases_of(Char, Lower, Upper) :-
    nonvar(Char),
    '$any_code'(Char, Code),
    '$char_cases'(Code, Lower, Upper).

last_candidate(Type, Last) :-
    (   nonvar(Type),
        ( Type = digit(_) ; Type = xdigit(_) ; Type = digit ; Type = ascii )
    ->  Last = 0x7f
    ;   Last = 0x10ffff
    ).

has_type(Type, Unit, Code) :-
    (   var(Type)
    ->  member(Type, [ alnum, alpha, csym, csymf, ascii, cntrl, digit, space, white, lower, upper,
                       punct, graph, print, end_of_line, newline, end_of_file, period, quote,
                       paren, prolog_symbol, digit(_), xdigit(_), upper(_), lower(_),
                       to_lower(_), to_upper(_)
                     ]),
        has_type(Type, Unit, Code)
    ;   Type == end_of_file
    ->  Code =:= -1
    ;   atom(Type)
    ->  '$char_class'(Code, Type)
    ;   related(Type, Unit, Code)
    ).

related(digit(Weight), _, Code) :-
    !,
    '$char_class'(Code, digit),
    Weight is Code - 0'0.
related(xdigit(Weight), _, Code) :-
    !,
    '$char_class'(Code, ascii),
    '$char_cases'(Code, Lower, _),
    char_code(Char, Lower),
    once(sub_atom('0123456789abcdef', Weight, 1, _, Char)).
related(upper(Other), Unit, Code) :-
    !,
    '$char_class'(Code, upper),
    '$char_cases'(Code, Lower, _),
    character(Unit, Lower, Other).
related(lower(Other), Unit, Code) :-
    !,
    '$char_class'(Code, lower),
    '$char_cases'(Code, _, Upper),
    character(Unit, Upper, Other).
related(to_lower(Other), Unit, Code) :-
    !,
    '$char_cases'(Code, _, Upper),
    ( var(Other) -> character(Unit, Upper, Other) ; cases_of(Other, Code, _) ).
related(to_upper(Other), Unit, Code) :-
    !,
    '$char_cases'(Code, Lower, _),
    ( var(Other) -> character(Unit, Lower, Other) ; cases_of(Other, _, Code) ).
related(decimal(Weight), Unit, Code) :-
    !,
    related(digit(Weight), Unit, Code).
related(code(Code), _, Code) :-
    !.
related(paren(Close), Unit, Code) :-
    !,
    memberchk(Code-Closing, [0'(-0'), 0'[-0'], 0'{-0'}]),
    character(Unit, Closing, Close).
related(Type, _, _) :-
    throw(error(domain_error(char_type, Type), context(char_type/2, _))).

character(Unit, Code, Char) :-
    (   nonvar(Char)
    ->  '$any_code'(Char, Code)
    ;   Unit == code
    ->  Char = Code
    ;   char_code(Char, Code)
    ).

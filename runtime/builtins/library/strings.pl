% Lines and pieces of text

%! atomics_to_string(+Parts, -Text)
%! atomics_to_string(+Parts, +Separator, -Text)
%  Text is the texts of Parts, joined by nothing or by Separator.
atomics_to_string(Parts, Text) :- atomics_to_string(Parts, '', Text).

atomics_to_string(Parts, Separator, Text) :-
    must_be(list, Parts),
    maplist(as_atom, [Separator|Parts], [Between|Atoms]),
    atomic_list_concat(Atoms, Between, Atom),
    atom_string(Atom, Text).

as_atom(Text, Atom) :- ( atomic(Text) -> Atom = Text ; string_codes(Text, Codes), atom_codes(Atom, Codes) ).

%! string_lines(?Text, ?Lines)
%  Text is Lines, each ended by a newline, which the last may lack.
string_lines(Text, Lines) :-
    (   var(Text)
    ->  append(Lines, [''], Ended),
        !,
        atomics_to_string(Ended, '\n', Text)
    ;   split_string(Text, '\n', '', Parts),
        ( append(Whole, [Last], Parts), string_length(Last, 0) -> Lines = Whole ; Lines = Parts )
    ).

%! indent_lines(+Prefix, +Text, -Indented)
%! dedent_lines(+Text, -Dedented, +Options)
%  Puts Prefix before each line that is not blank, or takes away the indentation that those share.
indent_lines(Prefix, Text, Indented) :-
    split_string(Text, '\n', '', Lines),
    maplist(indented(Prefix), Lines, New),
    atomics_to_string(New, '\n', Indented).

indented(Prefix, Line, New) :- ( indentation(Line, _) -> string_concat(Prefix, Line, New) ; New = Line ).

dedent_lines(Text, Dedented, _) :-
    split_string(Text, '\n', '', Lines),
    convlist(indentation, Lines, Widths),
    ( min_list(Widths, Shared) -> true ; Shared = 0 ),
    maplist(dedented(Shared), Lines, New),
    atomics_to_string(New, '\n', Dedented).

dedented(Width, Line, New) :- ( sub_string(Line, Width, _, 0, New) -> true ; New = '' ).

% Fails for a blank line.
indentation(Line, Width) :- string_codes(Line, Codes), nth0(Width, Codes, Code), Code > 32, !.

%! read_line_to_codes(+Stream, -Codes, ?Tail)
%! read_stream_to_codes(+Stream, -Codes, ?Tail)
%  Reads a line with its newline, or all that is left, as a list that ends in Tail. After a last line
%  with no newline, Tail is `[]`.
read_line_to_codes(Stream, Codes, Tail) :-
    (   at_end_of_stream(Stream)
    ->  Codes = [], Tail = []
    ;   get_code(Stream, Code),
        Codes = [Code|Rest],
        ( Code == 0'\n -> Rest = Tail ; read_line_to_codes(Stream, Rest, Tail) )
    ).

read_stream_to_codes(Stream, Codes, Tail) :-
    (   '$read_block'(Stream, Rest, Block)
    ->  Codes = Block,
        read_stream_to_codes(Stream, Rest, Tail)
    ;   Codes = Tail
    ).

%! readln(-Tokens)
%  Reads a line as a list of words, numbers and other characters.
readln(Tokens) :-
    current_input(Stream),
    read_line_to_codes(Stream, Line),
    (   is_list(Line)
    ->  '$re_pieces'('\\d+\\.\\d+|\\w+|\\S', u, Line, 0, 1000000, Pieces),
        convlist(token, Pieces, Tokens)
    ;   Tokens = [end_of_file]
    ).

token([group(_, Atom)], Token) :- ( atom_number(Atom, Number) -> Token = Number ; Token = Atom ).

%! tokenize_atom(+Text, -Tokens)
%  Tokens are the numbers, the words and the other visible characters of Text.
tokenize_atom(Text, Tokens) :- string_codes(Text, Codes), tokens(Tokens, Codes).

tokens(Tokens, Codes) :-
    blanks(Codes, Start),
    (   Start == []
    ->  Tokens = []
    ;   token(Token, Start, Rest),
        Tokens = [Token|More],
        tokens(More, Rest)
    ).

token(Token, [First|Codes], Rest) :-
    (   First \== 0'+, number(Number, [First|Codes], Rest), \+ word([_|_], Rest, _)
    ->  Token = Number
    ;   word([Letter|Letters], [First|Codes], Rest)
    ->  atom_codes(Token, [Letter|Letters])
    ;   char_code(Token, First),
        Rest = Codes
    ).

word(Letters, Codes, Rest) :-
    (   Codes = [Code|Others], code_type(Code, alnum), Code \== 0'_
    ->  Letters = [Code|More],
        word(More, Others, Rest)
    ;   Letters = [],
        Rest = Codes
    ).

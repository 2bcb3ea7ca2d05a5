% UTF-8

%! utf8_codes(?Codes)//
%  The list holds the bytes of Codes.
utf8_codes(Codes, S0, S) :-
    ( nonvar(Codes) -> foldl(encoded, Codes, S0, S) ; decoded(Codes, S0, S) ).

encoded(Code, [First|S0], S) :-
    (   Code < 0x80
    ->  First = Code, S0 = S
    ;   ( Code < 0x800 -> More = 1 ; Code < 0x10000 -> More = 2 ; More = 3 ),
        First is 0xff80 >> More /\ 0xff \/ Code >> (6 * More),
        continuation(More, Code, S0, S)
    ).

continuation(Count, Code, S0, S) :-
    (   Count =:= 0
    ->  S0 = S
    ;   Fewer is Count - 1,
        Byte is Code >> (6 * Fewer) /\ 0x3f \/ 0x80,
        S0 = [Byte|S1],
        continuation(Fewer, Code, S1, S)
    ).

decoded(Codes, S0, S) :-
    (   S0 = [First|S1], nonvar(First), character(First, Code, S1, S2)
    ->  Codes = [Code|More],
        decoded(More, S2, S)
    ;   Codes = [],
        S = S0
    ).

character(First, Code, S0, S) :-
    (   First < 0x80
    ->  Code = First, S = S0
    ;   between(0xc2, 0xf4, First),
        ( First < 0xe0 -> More = 1 ; First < 0xf0 -> More = 2 ; More = 3 ),
        length(Bytes, More),
        append(Bytes, S, S0),
        Top is First /\ 0x3f >> More,
        foldl(add_bits, Bytes, Top, Code)
    ).

add_bits(Byte, Before, After) :-
    Byte >> 6 =:= 2,
    After is Before << 6 \/ (Byte /\ 0x3f).

%! string_bytes(?Text, ?Bytes, +Encoding)
%  Bytes are those of Text in Encoding.
string_bytes(Text, Bytes, Encoding) :-
    setup_call_cleanup(new_memory_file(File), recode(Text, Bytes, Encoding, File), free_memory_file(File)).

recode(Text, Bytes, Encoding, File) :-
    (   nonvar(Text)
    ->  string_codes(Text, Codes),
        through(File, Encoding, Codes, octet, Bytes)
    ;   through(File, octet, Bytes, Encoding, Codes),
        string_codes(Text, Codes)
    ).

through(File, From, Written, To, Read) :-
    setup_call_cleanup(open_memory_file(File, write, Out, [encoding(From)]),
                       format(Out, '~s', [Written]),
                       close(Out)),
    setup_call_cleanup(open_memory_file(File, read, In, [encoding(To)]),
                       read_stream_to_codes(In, Read),
                       close(In)).

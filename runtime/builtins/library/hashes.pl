% Hashes and encodings

%! md5_hash(+Text, -Hex, +Options)
%! sha_hash(+Text, -Bytes, +Options)
%! crypto_data_hash(+Text, -Hex, +Options)
%  The digest of Text, as an atom of hexadecimal digits or a list of bytes. The options are
%  `encoding(utf8|octet)` and `algorithm(md5|sha1|sha224|sha256|sha384|sha512)`, which is `sha1` for the
%  second and `sha256` for the third unless given.
md5_hash(Text, Hex, Options) :- digest(md5, Text, Options, Bytes), hash_atom(Bytes, Hex).

sha_hash(Text, Bytes, Options) :-
    option(algorithm(Algorithm), Options, sha1),
    digest(Algorithm, Text, Options, Bytes).

crypto_data_hash(Text, Hex, Options) :-
    option(algorithm(Algorithm), Options, sha256),
    ( var(Algorithm) -> Algorithm = sha256 ; true ),
    digest(Algorithm, Text, Options, Bytes),
    hash_atom(Bytes, Hex).

digest(Algorithm, Text, Options, Bytes) :-
    ( Options == [] -> Encoding = utf8 ; option(encoding(Encoding), Options, utf8) ),
    '$digest'(Algorithm, Encoding, Text, Bytes).

%! hash_atom(+Bytes, -Hex)
%! hex_bytes(?Hex, ?Bytes)
%  Hex has two hexadecimal digits for each of Bytes.
hash_atom(Bytes, Hex) :- '$hexadecimal'(Bytes, Hex).

hex_bytes(Hex, Bytes) :-
    (   var(Hex)
    ->  hash_atom(Bytes, Hex)
    ;   string_codes(Hex, Codes),
        ( digit_pairs(Codes, Found) -> Bytes = Found ; domain_error(hex_encoding, Hex) )
    ).

digit_pairs([], []).
digit_pairs([A, B|Codes], [Byte|Bytes]) :-
    code_type(A, xdigit(High)),
    code_type(B, xdigit(Low)),
    Byte is High << 4 + Low,
    digit_pairs(Codes, Bytes).

%! variant_sha1(@Term, -Hex)
%! variant_hash(@Term, -Hex)
%  Hex is the same for terms that are variants. It is not the one that SWI-Prolog gives.
variant_sha1(Term, Hex) :-
    must_be(acyclic, Term),
    copy_term_nat(Term, Copy),
    term_variables(Copy, Variables),
    foldl(variable_name, Variables, Names, 0, _),
    format(codes(Text), '~W', [Copy, [quoted(true), ignore_ops(true), variable_names(Names)]]),
    crypto_data_hash(Text, Hex, [algorithm(sha1)]).

variable_name(Variable, Name = Variable, Number, Next) :-
    atom_concat('V', Number, Name),
    Next is Number + 1.

variant_hash(Term, Hex) :- variant_sha1(Term, Hex).

%! base64(?Plain, ?Encoded)
%  Encoded is the Base64 form of the text Plain, whose characters are bytes.
base64(Plain, Encoded) :-
    (   nonvar(Plain)
    ->  string_codes(Plain, Bytes),
        must_be(list(between(0, 255)), Bytes),
        regroup(Bytes, 8, 6, 0, 0, Digits, Bits-Rest),
        ( Bits =:= 0 -> All = Digits ; Last is Rest << (6 - Bits), append(Digits, [Last], All) ),
        maplist(base64_digit, All, Chars),
        Padding is (6 - Bits) mod 6 // 2,
        format(atom(Encoded), '~s~*c', [Chars, Padding, 0'=])
    ;   string_chars(Encoded, Padded),
        exclude(==(=), Padded, Chars),
        ( maplist(base64_digit, Digits, Chars) -> true ; syntax_error(base64(Encoded)) ),
        regroup(Digits, 6, 8, 0, 0, Bytes, _),
        atom_codes(Plain, Bytes)
    ).

base64_digit(Digit, Char) :-
    once(sub_atom('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/', Digit, 1, _, Char)).

% Cuts groups of From bits into groups of To bits. Held has Bits of them that wait, as do those Left.
regroup(Groups, From, To, Bits, Held, Cut, Left) :-
    (   Bits >= To
    ->  Fewer is Bits - To,
        Group is Held >> Fewer,
        Rest is Held /\ (1 << Fewer - 1),
        Cut = [Group|More],
        regroup(Groups, From, To, Fewer, Rest, More, Left)
    ;   Groups = [Next|Others]
    ->  Wider is Bits + From,
        Joined is Held << From + Next,
        regroup(Others, From, To, Wider, Joined, Cut, Left)
    ;   Cut = [],
        Left = Bits-Held
    ).

%! uuid(-Uuid)
%  Uuid is an atom for a random UUID, from the generator of `random/1`.
uuid(Uuid) :-
    length(Random, 16),
    maplist(random_between(0, 255), Random),
    Random = [A, B, C, D, E, F, G0, H, I0, J|Node],
    G is G0 /\ 0x0f \/ 0x40,
    I is I0 /\ 0x3f \/ 0x80,
    maplist(hash_atom, [[A, B, C, D], [E, F], [G, H], [I, J], Node], Parts),
    atomic_list_concat(Parts, -, Uuid).

% URIs

%! uri_encoded(+Component, ?Text, ?Encoded)
%  Encoded is the atom for Text in a `query_value`, `fragment`, `path` or `segment`, with `%` escapes.
uri_encoded(Component, Text, Encoded) :-
    must_be(atom, Component),
    ( plain_marks(Component, Marks) -> true ; domain_error(uri_component, Component) ),
    (   nonvar(Text)
    ->  encoded(Text, Marks, '%~|~`0t~16R~2+', Encoded)
    ;   decoded(Encoded, Component, Text)
    ).

plain_marks(query_value, '-._~!$''()*,/?@').
plain_marks(fragment, '-._~!$''()*,/?@&+:;=').
plain_marks(path, '-._~!$''()*,/@&+;=').
plain_marks(segment, '-._~!$''()*,@&+;=').

%! www_form_encode(?Text, ?Encoded)
%  The same for the value of a form's field.
www_form_encode(Text, Encoded) :-
    (   nonvar(Text)
    ->  encoded(Text, '-._~', '%~|~`0t~16r~2+', Encoded)
    ;   decoded(Encoded, query_value, Text)
    ).

encoded(Text, Marks, Escape, Encoded) :-
    string_bytes(Text, Bytes, utf8),
    atom_codes(Marks, Plain),
    maplist(encoded_byte(Plain, Escape), Bytes, Parts),
    atomic_list_concat(Parts, Encoded).

encoded_byte(Plain, Escape, Byte, Part) :-
    (   Byte < 128, ( code_type(Byte, alnum) ; memberchk(Byte, Plain) )
    ->  char_code(Part, Byte)
    ;   format(atom(Part), Escape, [Byte])
    ).

% Escapes that are not UTF-8 are taken for Latin-1.
decoded(Encoded, Component, Text) :-
    string_bytes(Encoded, Escaped, utf8),
    unescaped(Escaped, Component, Bytes),
    ( utf8_codes(Codes, Bytes, []) -> true ; Codes = Bytes ),
    atom_codes(Text, Codes).

unescaped([], _, []).
unescaped([Code|Codes], Component, [Byte|Bytes]) :-
    (   Code == 0'%, Codes = [A, B|Rest], code_type(A, xdigit(High)), code_type(B, xdigit(Low))
    ->  Byte is High << 4 + Low
    ;   Code == 0'+, Component == query_value
    ->  Byte = 32, Rest = Codes
    ;   Byte = Code, Rest = Codes
    ),
    unescaped(Rest, Component, Bytes).

%! uri_components(?Uri, ?Components)
%  Components is `uri_components(Scheme, Authority, Path, Query, Fragment)`, with a variable for each
%  part that Uri lacks.
uri_components(Uri, uri_components(Scheme, Authority, Path, Query, Fragment)) :-
    (   nonvar(Uri)
    ->  cut_off(Uri, #, Resource, Fragment),
        cut_off(Resource, ?, Place, Query),
        (   split_at(Place, :, Name, Rest), Name \== '', \+ sub_atom(Name, _, _, _, /)
        ->  Scheme = Name
        ;   Rest = Place
        ),
        authority(Rest, Authority, Path)
    ;   foldl(add_part,
              ['~w:'-Scheme, '//~w'-Authority, '~w'-Path, '?~w'-Query, '#~w'-Fragment], '', Uri)
    ).

authority(Text, Authority, Path) :-
    (   atom_concat(//, Rest, Text)
    ->  (   split_at(Rest, /, Host, Below)
        ->  Authority = Host, atom_concat(/, Below, Path)
        ;   Authority = Rest, Path = ''
        )
    ;   Path = Text
    ).

cut_off(Text, Mark, Before, After) :-
    ( split_at(Text, Mark, Before, Found) -> After = Found ; atom_string(Before, Text) ).

split_at(Text, Mark, Before, After) :-
    sub_atom(Text, Start, _, Left, Mark),
    !,
    sub_atom(Text, 0, Start, _, Before),
    sub_atom(Text, _, Left, 0, After).

add_part(Format-Part, Before, After) :-
    (   var(Part)
    ->  After = Before
    ;   format(atom(Text), Format, [Part]),
        atom_concat(Before, Text, After)
    ).

%! uri_query_components(?Query, ?Fields)
%  Fields has `Name=Value` for each field of Query. `Name-Value` and `Name(Value)` are taken too.
uri_query_components(Query, Fields) :-
    (   nonvar(Query)
    ->  split_string(Query, '&;', '', Parts),
        ( string_length(Query, 0) -> Fields = [] ; maplist(parsed_field, Parts, Fields) )
    ;   maplist(field_text, Fields, Parts),
        atomic_list_concat(Parts, &, Query)
    ).

parsed_field(Part, Name = Value) :-
    ( split_at(Part, =, Left, Right) -> true ; syntax_error(illegal_uri_query) ),
    decoded(Left, query_value, Name),
    decoded(Right, query_value, Value).

field_text(Field, Text) :-
    (   ( Field = (Name = Value) ; Field = Name-Value ; compound(Field), Field =.. [Name, Value] )
    ->  maplist(uri_encoded(query_value), [Name, Value], Parts),
        atomic_list_concat(Parts, =, Text)
    ;   type_error(name_value, Field)
    ).

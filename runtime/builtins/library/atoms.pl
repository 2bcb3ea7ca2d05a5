% Parts of atoms

%! atom_concat(?Front, ?Back, ?Whole)
%  Whole is Front followed by Back. Given only Whole, gives each way to split it.
atom_concat(Front, Back, Whole) :-
    '$atom_concat'(Front, Back, Whole, Done),
    (   Done == true
    ->  true
    ;   sub_atom(Whole, 0, Length, _, Front),
        sub_atom(Whole, Length, _, 0, Back)
    ).

%! sub_atom(+Atom, ?Before, ?Length, ?After, ?Sub)
%  Sub is the part of Atom that has Length characters, Before before it and After after it.
sub_atom(Atom, Before, Length, After, Sub) :-
    '$sub_atom'(Atom, Before, Length, After, Sub, Size),
    (   Size == []
    ->  true
    ;   choose_place(Atom, Size, Before, Length, After, Sub),
        '$sub_atom'(Atom, Before, Length, After, Sub, _)
    ).

% Binds enough of Before, Length and After to determine the rest.
choose_place(Atom, Size, Before, Length, After, Sub) :-
    (   nonvar(Sub)
    ->  '$find_atom'(Atom, Sub, 0, First),
        occurrence(Atom, Sub, First, Before)
    ;   nonvar(Before)
    ->  up_to(Size, Before, Length)
    ;   nonvar(Length)
    ->  up_to(Size, Length, Before)
    ;   nonvar(After)
    ->  up_to(Size, After, Before)
    ;   up_to(Size, 0, Before),
        up_to(Size, Before, Length)
    ).

up_to(Size, Taken, Count) :-
    Most is Size - Taken,
    between(0, Most, Count).

% Looks one occurrence ahead, so that the last leaves no choice point.
occurrence(Atom, Sub, Found, Before) :-
    From is Found + 1,
    (   '$find_atom'(Atom, Sub, From, Next)
    ->  (   Before = Found
        ;   occurrence(Atom, Sub, Next, Before)
        )
    ;   Before = Found
    ).

%! string_concat(?Front, ?Back, ?Whole)
%  As atom_concat/3, for any text.
string_concat(Front, Back, Whole) :-
    '$string_concat'(Front, Back, Whole, Done),
    (   Done == true
    ->  true
    ;   text_to_string(Whole, Text),
        sub_string(Text, 0, Length, _, Front),
        sub_string(Text, Length, _, 0, Back)
    ).

%! text_concat(?Front, ?Back, ?Whole)
%  The same, but it gives atoms unless it is given a string.
text_concat(Front, Back, Whole) :-
    (   ( string(Front) ; string(Back) ; string(Whole) )
    ->  string_concat(Front, Back, Whole)
    ;   maplist(unlisted, [Front, Back, Whole], [First, Second, Both]),
        atom_concat(First, Second, Both)
    ).

%! sub_string(+Text, ?Before, ?Length, ?After, ?Sub)
%  As sub_atom/5, for any text.
sub_string(Text, Before, Length, After, Sub) :-
    unlisted(Text, Whole),
    unlisted(Sub, Part),
    '$sub_string'(Whole, Before, Length, After, Part, Size),
    (   Size == []
    ->  true
    ;   choose_place(Whole, Size, Before, Length, After, Part),
        '$sub_string'(Whole, Before, Length, After, Part, _)
    ).

unlisted(Text, Atomic) :-
    (   ( compound(Text) ; Text == [] )
    ->  atom_string(Atomic, Text)
    ;   Atomic = Text
    ).

%! get_string_code(+Index, +Text, ?Code)
%  As string_code/3, but an Index outside Text is an error.
get_string_code(Index, Text, Code) :-
    string_length(Text, Length),
    must_be(between(1, Length), Index),
    string_code(Index, Text, Code).

%! concat_atom(+Parts, ?Atom)
%! concat_atom(?Parts, +Separator, ?Atom)
%  Older names of atomic_list_concat/2,3.
concat_atom(Parts, Atom) :-
    atomic_list_concat(Parts, Atom).

concat_atom(Parts, Separator, Atom) :-
    atomic_list_concat(Parts, Separator, Atom).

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
%! text_concat(?Front, ?Back, ?Whole)
%  As atom_concat/3, for any text.
string_concat(Front, Back, Whole) :-
    as_atom(Front, FrontAtom),
    as_atom(Back, BackAtom),
    as_atom(Whole, WholeAtom),
    atom_concat(FrontAtom, BackAtom, WholeAtom).

text_concat(Front, Back, Whole) :-
    string_concat(Front, Back, Whole).

%! sub_string(+Text, ?Before, ?Length, ?After, ?Sub)
%  As sub_atom/5, for any text.
sub_string(Text, Before, Length, After, Sub) :-
    as_atom(Text, Atom),
    as_atom(Sub, SubAtom),
    sub_atom(Atom, Before, Length, After, SubAtom).

as_atom(Text, Atom) :-
    (   ( var(Text) ; atom(Text), Text \== [] )
    ->  Atom = Text
    ;   text_to_string(Text, Atom)
    ).

%! concat_atom(+Parts, ?Atom)
%! concat_atom(?Parts, +Separator, ?Atom)
%  Older names of atomic_list_concat/2,3.
concat_atom(Parts, Atom) :-
    atomic_list_concat(Parts, Atom).

concat_atom(Parts, Separator, Atom) :-
    atomic_list_concat(Parts, Separator, Atom).

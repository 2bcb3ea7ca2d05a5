% ISO mode

% The variants of the system's predicates for this mode, which take no number for an atom.

%! $iso:atom_chars(?Atom, ?Chars)
'$iso:atom_chars'(Atom, Chars) :-
    no_number(Atom, atom_chars/2),
    atom_chars(Atom, Chars).

%! $iso:atom_codes(?Atom, ?Codes)
'$iso:atom_codes'(Atom, Codes) :-
    no_number(Atom, atom_codes/2),
    atom_codes(Atom, Codes).

%! $iso:atom_concat(?Front, ?Back, ?Whole)
'$iso:atom_concat'(Front, Back, Whole) :-
    no_number(Front, atom_concat/3),
    no_number(Back, atom_concat/3),
    no_number(Whole, atom_concat/3),
    atom_concat(Front, Back, Whole).

%! $iso:sub_atom(+Atom, ?Before, ?Length, ?After, ?Sub)
'$iso:sub_atom'(Atom, Before, Length, After, Sub) :-
    no_number(Atom, sub_atom/5),
    sub_atom(Atom, Before, Length, After, Sub).

no_number(Term, Predicate) :-
    ( number(Term) -> '$expected'(atom, Term, Predicate) ; true ).

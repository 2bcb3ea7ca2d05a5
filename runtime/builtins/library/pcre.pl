% Regular expressions

% A compiled pattern is `'$regex'(Pattern, Flags, Options)`; the machine keeps what it has compiled.

:- meta_predicate re_foldl(3, +, +, ?, ?, +).

%! re_match(+Regex, +Text)
%! re_match(+Regex, +Text, +Options)
%  Regex matches somewhere in Text. It is a pattern, `Pattern/Flags` or the result of re_compile/3.
%  The Flags are `i`, `m`, `s` and `x`, and `a`, `r` or `t` for captures as atoms, ranges or terms.
%  The options are `caseless`, `multiline`, `dotall`, `extended`, `anchored`, `ungreedy` and `ucp`, each
%  with `true`, and `capture_type(Type)` and `start(Index)`.
re_match(Regex, Text) :- re_match(Regex, Text, []).

re_match(Regex, Text, Given) :-
    compiled(Regex, Given, '$regex'(Pattern, Flags, Options)),
    option(start(Start), Options, 0),
    '$re_test'(Pattern, Flags, Text, Start).

%! re_compile(+Pattern, -Regex, +Options)
%  Checks Pattern, and joins it with its Options.
re_compile(Pattern, Regex, Options) :-
    compiled(Pattern, Options, Regex),
    Regex = '$regex'(Text, Flags, _),
    '$re_names'(Text, Flags, _).

compiled(Regex, Given, '$regex'(Pattern, Flags, Options)) :-
    must_be(nonvar, Regex),
    (   Regex = '$regex'(Pattern, Flags, Own)
    ->  append(Given, Own, Options)
    ;   Regex = Inner/Letters
    ->  string_chars(Letters, Chars),
        maplist(flag_option, Chars, Own),
        append(Own, Given, All),
        compiled(Inner, All, '$regex'(Pattern, Flags, Options))
    ;   Options = Given,
        convlist(pattern_flag, Options, Flags),
        (   memberchk(anchored(true), Options)
        ->  format(atom(Pattern), '\\G(?:~s)', [Regex])
        ;   Pattern = Regex
        )
    ).

flag_option(Char, Option) :-
    (   pattern_flag(Option, Char) -> true
    ;   memberchk(Char-Option, [ a-capture_type(atom), r-capture_type(range), t-capture_type(term),
                                 n-capture_type(number), g-global(true) ]) -> true
    ;   existence_error(re_flag, Char)
    ).

pattern_flag(caseless(true), i).
pattern_flag(case(false), i).
pattern_flag(multiline(true), m).
pattern_flag(dotall(true), s).
pattern_flag(extended(true), x).
pattern_flag(ungreedy(true), 'U').
pattern_flag(greedy(false), 'U').
pattern_flag(ucp(true), u).

% Pieces alternate between skipped text and the groups of a match, which have the Keys.
pieces(Regex, Text, Given, Limit, Type, Keys, Pieces) :-
    compiled(Regex, Given, '$regex'(Pattern, Flags, Options)),
    option(start(Start), Options, 0),
    option(capture_type(Type), Options, string),
    (   Limit == first, \+ memberchk(global(true), Options)
    ->  Most = 1
    ;   current_prolog_flag(max_tagged_integer, Most)
    ),
    '$re_names'(Pattern, Flags, Names),
    maplist(typed_key(Type), Names, Keys),
    '$re_pieces'(Pattern, Flags, Text, Start, Most, Pieces).

typed_key(Default, Name, Key-Type) :-
    (   atom(Name),
        sub_atom(Name, Before, 2, 0, Suffix),
        memberchk(Suffix-Own, [ '_S'-string, '_A'-atom, '_I'-number, '_F'-number, '_N'-number,
                                '_T'-term, '_R'-range ])
    ->  sub_atom(Name, 0, Before, _, Key),
        Type = Own
    ;   Key = Name,
        Type = Default
    ).

capture(string, group(_, Atom), String) :- !, atom_string(Atom, String).
capture(atom, group(_, Atom), Atom) :- !.
capture(range, group(Start, Atom), Start-Length) :- !, atom_length(Atom, Length).
capture(term, group(_, Atom), Term) :- !, term_to_atom(Term, Atom).
capture(number, group(_, Atom), Value) :- !, ( atom_number(Atom, Number) -> Value = Number ; Value = Atom ).
capture(Type, _, _) :- domain_error(capture_type, Type).

match_dict(Keys, Groups, Dict) :-
    captures(Groups, Keys, Pairs),
    dict_pairs(Dict, re_match, Pairs).

captures([], _, []).
captures([Group|Groups], [Key-Type|Keys], [Key-Value|Pairs]) :-
    capture(Type, Group, Value),
    captures(Groups, Keys, Pairs).

%! re_matchsub(+Regex, +Text, -Match)
%! re_matchsub(+Regex, +Text, -Match, +Options)
%  Match is a dict of the first match, at the key 0, and of its groups, by number or name. A name that
%  ends in `_A`, `_I`, `_F`, `_N`, `_T` or `_R` makes its group an atom, a number, a term or a range.
re_matchsub(Regex, Text, Match) :- re_matchsub(Regex, Text, Match, []).

re_matchsub(Regex, Text, Match, Options) :-
    pieces(Regex, Text, Options, first, _, Keys, [_, Groups|_]),
    match_dict(Keys, Groups, Match).

%! re_foldl(:Goal, +Regex, +Text, ?Start, ?End, +Options)
%  As `foldl/4`, over the dicts of all matches.
re_foldl(Goal, Regex, Text, Start, End, Options) :-
    pieces(Regex, Text, Options, all, _, Keys, Pieces),
    exclude(atom, Pieces, Matches),
    maplist(match_dict(Keys), Matches, Dicts),
    foldl(Goal, Dicts, Start, End).

%! re_split(+Regex, +Text, -Parts)
%! re_split(+Regex, +Text, -Parts, +Options)
%  Parts alternate between the text that is skipped and the matches, and begin and end with the former.
re_split(Regex, Text, Parts) :- re_split(Regex, Text, Parts, []).

re_split(Regex, Text, Parts, Options) :-
    pieces(Regex, Text, Options, all, Type, _, Pieces),
    foldl(split_part(Type), Pieces, Found, 0, _),
    Parts = Found.

split_part(Type, Piece, Part, Start, End) :-
    ( Piece = [group(_, Atom)|_] -> true ; Atom = Piece ),
    atom_length(Atom, Length),
    End is Start + Length,
    capture(Type, group(Start, Atom), Part).

%! re_replace(+Regex, +With, +Text, -New)
%! re_replace(+Regex, +With, +Text, -New, +Options)
%  New is Text with With for the first match, or with the flag `g` for each. In With, `$1`, `\1`,
%  `$name` and `${name}` stand for groups, and `$$` for `$`.
re_replace(Regex, With, Text, New) :- re_replace(Regex, With, Text, New, []).

re_replace(Regex, With, Text, New, Options) :-
    pieces(Regex, Text, Options, first, Type, Keys, Pieces),
    '$re_pieces'('[$\\\\](?:([$\\\\])|\\{(\\w+)\\}|(\\d+|\\w+))', '', With, 0, 1000000, Parts),
    maplist(template_part(Keys), Parts, Template),
    maplist(replacement(Template), Pieces, Texts),
    atomic_list_concat(Texts, Atom),
    ( Type == atom -> New = Atom ; atom_string(Atom, New) ).

% A part of the template is an atom, or the number of a group.
template_part(Keys, Piece, Part) :-
    (   atom(Piece)
    ->  Part = Piece
    ;   Piece = [_, group(_, Escaped)]
    ->  Part = Escaped
    ;   last(Piece, group(_, Name)),
        (   ( atom_number(Name, Part) -> nth0(Part, Keys, _) ; nth0(Part, Keys, Name-_) )
        ->  true
        ;   existence_error(group, Name)
        )
    ).

replacement(Template, Piece, Text) :-
    (   atom(Piece)
    ->  Text = Piece
    ;   maplist(filled(Piece), Template, Texts),
        atomic_list_concat(Texts, Text)
    ).

filled(Groups, Part, Text) :-
    ( atom(Part) -> Text = Part ; nth0(Part, Groups, group(_, Text)) -> true ; Text = '' ).

% Writing terms on several lines

%! print_term(+Term, +Options)
%  Writes Term quoted, with one argument or element a line wherever it is too wide. The options are
%  `right_margin(Column)`, which is 72 unless given, `output(Stream)` and `write_options(List)`.
print_term(Term, Options) :-
    option(right_margin(Margin), Options, 72),
    option(write_options(Given), Options, [portray(true), quoted(true), numbervars(true)]),
    ( option(output(Stream), Options) -> true ; current_output(Stream) ),
    '$variable_names'(Term, Names),
    Last is Margin - 1,
    '$write_within'(Term, 1200, page(Stream, Last, spread, [variable_names(Names)|Given])).

%! $write_within(+Term, +Priority, +Page)
%  Page is `page(Stream, LastColumn, Infix, WriteOptions)`. Infix is `spread` if a wide term with an
%  infix operator is taken apart, and else `whole`.
'$write_within'(Term, Priority, Page) :-
    ( acyclic_term(Term) -> term(Term, Priority, Page) ; plain(Term, Priority, Page) ).

%! $is_too_wide(@Term, +Page)
'$is_too_wide'(Term, page(Stream, Last, _, Options)) :-
    compound(Term),
    line_position(Stream, Column),
    exclude(=(spacing(_)), Options, Dense),
    write_length(Term, Width, Dense),
    Column + Width > Last.

term(Term, Priority, Page) :-
    (   '$is_too_wide'(Term, Page),
        shape(Term, Page, Shape)
    ->  broken(Shape, Priority, Page)
    ;   plain(Term, Priority, Page)
    ).

% How a term comes apart, if it does.
shape(Term, page(_, _, Infix, _), Shape) :-
    (   Term = [_|_]
    ->  elements(Term, Elements, Tail),
        Shape = list(Elements, Tail)
    ;   is_dict(Term)
    ->  dict_pairs(Term, Tag, Pairs),
        Pairs = [_|_],
        Shape = dict(Tag, Pairs)
    ;   Term = {Inner}
    ->  comma_list(Inner, Goals),
        Shape = braces(Goals)
    ;   compound_name_arguments(Term, Name, Arguments),
        (   operator(Name, Arguments, Priority, Type)
        ->  Infix == spread,
            Arguments = [Left, Right],
            \+ memberchk(Name, [',', :-]),
            Shape = infix(Left, Name, Right, Priority, Type)
        ;   Arguments = [_|_],
            Name \== '$VAR',
            Shape = compound(Name, Arguments)
        )
    ).

elements(List, Elements, Tail) :-
    (   nonvar(List), List = [Element|Rest]
    ->  Elements = [Element|More],
        elements(Rest, More, Tail)
    ;   Elements = [],
        Tail = List
    ).

operator(Name, Arguments, Priority, Type) :-
    atom(Name),
    current_op(Priority, Type, Name),
    ( atom_length(Type, 3) -> Arguments = [_, _] ; Arguments = [_] ).

broken(list(Elements, Tail), _, Page) :-
    column(Page, Start),
    text('[ ', [], Page),
    lines(Elements, argument, Page),
    (   Tail == []
    ->  true
    ;   new_line(Start, Page),
        text('| ', [], Page),
        term(Tail, 999, Page)
    ),
    new_line(Start, Page),
    text(']', [], Page).
broken(dict(Tag, Pairs), _, Page) :-
    plain(Tag, 0, Page),
    in_braces(Pairs, pair, Page).
broken(braces(Goals), _, Page) :-
    in_braces(Goals, argument, Page).
broken(compound(Name, Arguments), _, Page) :-
    text('~q(', [Name], Page),
    lines(Arguments, argument, Page),
    text(')', [], Page).
broken(infix(Left, Name, Right, Own, Type), Priority, Page) :-
    ( Type == yfx -> LeftPriority = Own ; LeftPriority is Own - 1 ),
    ( Type == xfy -> RightPriority = Own ; RightPriority is Own - 1 ),
    ( Own > Priority -> Open = '(', Close = ')' ; Open = '', Close = '' ),
    text(Open, [], Page),
    term(Left, LeftPriority, Page),
    text(' ~q ', [Name], Page),
    term(Right, RightPriority, Page),
    text(Close, [], Page).

in_braces(Items, Kind, Page) :-
    column(Page, Start),
    text('{ ', [], Page),
    lines(Items, Kind, Page),
    new_line(Start, Page),
    text('}', [], Page).

% Writes each item under the first.
lines([First|Rest], Kind, Page) :-
    column(Page, Column),
    item(Kind, First, Page),
    forall(member(Item, Rest),
           ( text(',', [], Page), new_line(Column, Page), item(Kind, Item, Page) )).

item(argument, Term, Page) :-
    term(Term, 999, Page).
item(pair, Key-Value, Page) :-
    text('~q:', [Key], Page),
    term(Value, 599, Page).

plain(Term, Priority, page(Stream, _, _, Options)) :-
    write_term(Stream, Term, [priority(Priority)|Options]).

text(Format, Arguments, page(Stream, _, _, _)) :- format(Stream, Format, Arguments).

column(page(Stream, _, _, _), Column) :- line_position(Stream, Column).

% SWI-Prolog's `print_term/2` indents with tabs, and its `portray_clause/1` does not.
new_line(Column, page(Stream, _, Infix, _)) :-
    ( Infix == spread -> Tabs is Column // 8 ; Tabs = 0 ),
    Spaces is Column - 8 * Tabs,
    format(Stream, '~n~*c~*c', [Tabs, 0'\t, Spaces, 0'\s]).

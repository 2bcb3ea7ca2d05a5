% JSON

%! json_read(+Stream, -Term)
%! json_read(+Stream, -Term, +Options)
%  Reads one value. An object is `json([Key = Value, ...])`, an array a list, a string an atom, and the
%  constants `@(null)`, `@(true)` and `@(false)`. The options are `null(Term)`, `true(Term)`, `false(Term)`,
%  `string(atom|string|codes|chars)` and `end_of_file(Term)`.
json_read(Stream, Term) :- json_read(Stream, Term, []).

json_read(Stream, Term, Options) :-
    option(string(Strings), Options, atom),
    constants(term, Options, Constants),
    read_value(Stream, Strings, Constants, Options, Term).

%! json_read_dict(+Stream, -Dict)
%! json_read_dict(+Stream, -Dict, +Options)
%  The same, with dicts for objects, strings for strings and atoms for the constants. In the place of
%  `string` there is the option `value_string_as(atom)`; `tag(Key)` and `default_tag(Tag)` give the tags.
json_read_dict(Stream, Dict) :- json_read_dict(Stream, Dict, []).

json_read_dict(Stream, Dict, Options) :-
    option(value_string_as(Strings), Options, string),
    constants(dict, Options, Constants),
    read_value(Stream, Strings, Constants, Options, Term),
    with_dicts(Options, Term, Value),
    Dict = Value.

constants(Form, Options, [Null, True, False]) :-
    (   Form == term
    ->  Usual = [@(null), @(true), @(false)]
    ;   Usual = [null, true, false]
    ),
    maplist(constant(Options), [null(Null), true(True), false(False)], Usual).

constant(Options, Option, Default) :- option(Option, Options, Default).

read_value(Named, Strings, [Null, True, False], Options, Term) :-
    ( Named == current_input -> current_input(Stream) ; Stream = Named ),
    (   '$json_value'(Stream, style(Strings, Null, True, False), Value)
    ->  Term = Value
    ;   option(end_of_file(End), Options), End \== error
    ->  Term = End
    ;   fault(Stream, unexpected_end_of_file)
    ).

fault(Stream, Fault) :-
    line_count(Stream, Line),
    format(atom(Place), 'at line ~d', [Line]),
    throw(error(syntax_error(json(Fault)), context(_, Place))).

with_dicts(Options, Term, Value) :-
    (   nonvar(Term), Term = json(Members)
    ->  maplist(member_pair(Options), Members, All),
        (   option(tag(Key), Options), selectchk(Key-Name, All, Pairs)
        ->  atom_string(Tag, Name)
        ;   Pairs = All,
            option(default_tag(Tag), Options, _)
        ),
        dict_pairs(Value, Tag, Pairs)
    ;   is_list(Term)
    ->  maplist(with_dicts(Options), Term, Value)
    ;   Value = Term
    ).

member_pair(Options, Key = Term, Key-Value) :- with_dicts(Options, Term, Value).

%! atom_json_term(?Text, ?Term, +Options)
%! atom_json_dict(?Text, ?Dict, +Options)
%  Reads Text, or else writes it as an atom or by the option `as(string|codes|chars)`.
atom_json_term(Text, Term, Options) :- convert(term, Text, Term, Options).
atom_json_dict(Text, Dict, Options) :- convert(dict, Text, Dict, Options).

convert(Form, Text, Value, Options) :-
    (   nonvar(Text)
    ->  setup_call_cleanup(open_string(Text, Stream), read_as(Form, Stream, Value, Options), close(Stream))
    ;   option(as(Type), Options, atom),
        Sink =.. [Type, Text],
        with_output_to(Sink, write_value(Form, current_output, Value, Options))
    ).

read_as(term, Stream, Term, Options) :- json_read(Stream, Term, Options).
read_as(dict, Stream, Dict, Options) :- json_read_dict(Stream, Dict, Options).

%! json_write(+Stream, +Term)
%! json_write(+Stream, +Term, +Options)
%! json_write_dict(+Stream, +Dict)
%! json_write_dict(+Stream, +Dict, +Options)
%  Writes a value in either form. What does not fit in `width(72)` is broken into lines, indented by
%  `step(2)`; `width(0)` gives one line. With `serialize_unknown(true)`, any other term is a string.
json_write(Stream, Term) :- json_write(Stream, Term, []).
json_write(Stream, Term, Options) :- write_value(term, Stream, Term, Options).
json_write_dict(Stream, Dict) :- json_write_dict(Stream, Dict, []).
json_write_dict(Stream, Dict, Options) :- write_value(dict, Stream, Dict, Options).

write_value(Form, Named, Value, Options) :-
    ( Named == current_output -> current_output(Stream) ; Stream = Named ),
    must_be(acyclic, Value),
    constants(Form, Options, Constants),
    option(serialize_unknown(Unknown), Options, false),
    node(Constants-Unknown, Value, Node),
    option(width(Width), Options, 72),
    option(step(Step), Options, 2),
    option(tab(Tab), Options, 8),
    line_position(Stream, Column),
    option(indent(Indent), Options, Column),
    write_node(Node, Indent, page(Stream, Width, Step, Tab)).

%! is_json_term(@Term)
%  json_write/2 can write Term.
is_json_term(Term) :-
    acyclic_term(Term),
    constants(term, [], Constants),
    catch(node(Constants-false, Term, _), error(_, _), fail).

% A node is `text(Width, Atomic)`, `array(Width, Nodes)` or `object(Width, Pairs)`, with its width on
% one line. All is checked here, before anything is written.
node(Style, Value, Node) :-
    Style = [Null, True, False]-Unknown,
    (   var(Value) -> instantiation_error(Value)
    ;   Value == Null -> Node = text(4, null)
    ;   Value == True -> Node = text(4, true)
    ;   Value == False -> Node = text(5, false)
    ;   number(Value) -> number_node(Value, Node)
    ;   is_list(Value)
    ->  maplist(node(Style), Value, Nodes),
        foldl(add_width, Nodes, 0, Sum),
        Width is max(2, Sum),
        Node = array(Width, Nodes)
    ;   atomic(Value) -> string_node(Value, Node)
    ;   members(Value, Members)
    ->  maplist(member_node(Style), Members, Pairs),
        foldl(add_pair_width, Pairs, 0, Sum),
        Width is max(2, Sum),
        Node = object(Width, Pairs)
    ;   Unknown == true -> format(atom(Text), '~w', [Value]), string_node(Text, Node)
    ;   type_error(json_term, Value)
    ).

members(json(Members), Members) :- !, is_list(Members).
members(Dict, Members) :- is_dict(Dict), dict_pairs(Dict, _, Members).

number_node(Number, text(Width, Shown)) :-
    ( integer(Number) -> Shown = Number ; Shown is float(Number) ),
    ( abs(Shown) < inf -> string_length(Shown, Width) ; domain_error(finite_number, Number) ).

string_node(Text, text(Width, Quoted)) :-
    '$json_quoted'(Text, Quoted),
    string_length(Text, Length),
    Width is Length + 2.

member_node(Style, Member, KeyNode-Node) :-
    (   nonvar(Member), ( Member = (Key = Value) ; Member = Key-Value ; Member =.. [Key, Value] )
    ->  string_node(Key, KeyNode),
        node(Style, Value, Node)
    ;   '$expected'(pair, Member, json_write/3)
    ).

add_width(Node, Before, After) :- arg(1, Node, Width), After is Before + Width + 2.

add_pair_width(text(Key, _)-Node, Before, After) :-
    Start is Before + Key + 2,
    add_width(Node, Start, After).

write_node(text(_, Text), _, page(Stream, _, _, _)) :- write(Stream, Text).
write_node(array(Width, Nodes), Indent, Page) :- write_group(Nodes, Width, '[', ' ]', ']', Indent, Page).
write_node(object(Width, Pairs), Indent, Page) :- write_group(Pairs, Width, '{', '}', '}', Indent, Page).

write_group(Items, Width, Open, LineClose, Close, Indent, Page) :-
    Page = page(Stream, Limit, Step, _),
    write(Stream, Open),
    (   Items == []
    ->  write(Stream, Close)
    ;   ( Limit =:= 0 ; Indent + Width =< Limit )
    ->  foldl(write_in_line(Page), Items, '', _),
        write(Stream, LineClose)
    ;   Inner is Indent + Step,
        foldl(write_on_own_line(Inner, Page), Items, '', _),
        new_line(Indent, Page),
        write(Stream, Close)
    ).

write_in_line(page(Stream, _, Step, Tab), Item, Separator, ', ') :-
    write(Stream, Separator),
    write_item(Item, 0, page(Stream, 0, Step, Tab)).

write_on_own_line(Indent, Page, Item, Separator, ',') :-
    arg(1, Page, Stream),
    write(Stream, Separator),
    new_line(Indent, Page),
    ( Item = _-_ -> write_item(Item, Indent, Page) ; write_node(Item, Indent, Page) ).

write_item(Item, Indent, Page) :-
    arg(1, Page, Stream),
    ( Item = text(_, Key)-Node -> format(Stream, '~w:', [Key]) ; Node = Item ),
    ( Node = text(_, _) -> true ; write(Stream, ' ') ),
    write_node(Node, Indent, Page).

new_line(Indent, page(Stream, _, _, Tab)) :-
    ( Tab > 1 -> divmod(Indent, Tab, Tabs, Spaces) ; Tabs = 0, Spaces = Indent ),
    format(Stream, '~n~*c~*c', [Tabs, 0'\t, Spaces, 0' ]).

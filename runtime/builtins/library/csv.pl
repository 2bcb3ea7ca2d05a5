% Comma-separated values

% Compiled options are `csv_options(Syntax, Case, Functor, Arity, MatchArity)`. The first row binds Arity.

%! csv_read_file(+File, -Rows)
%! csv_read_file(+File, -Rows, +Options)
%! csv_read_stream(+Stream, -Rows, +Options)
%  Rows has a term `row(Field, ...)` for each record. The options are `separator(Code)`, `functor(Name)`,
%  `arity(N)`, `case(down|up)`, `skip_header(CommentStart)`, `encoding(Name)`, `strip(true)`,
%  `ignore_quotes(true)`, `convert(false)`, which leaves numbers as atoms, and `match_arity(false)`.
csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).

csv_read_file(File, Rows, Options) :-
    setup_call_cleanup(
        open_file(File, read, Options, Stream),
        file_rows(File, Stream, Options, Rows),
        close(Stream)
    ).

file_rows(File, Stream, Options, Rows) :-
    file_options(File, Stream, Options, All),
    csv_read_stream(Stream, Rows, All).

csv_read_stream(Stream, Rows, Options) :-
    csv_options(Compiled, Options),
    skip_header(Stream, Options),
    rows(Stream, Compiled, Found),
    Rows = Found.

open_file(File, Mode, Options, Stream) :-
    ( option(encoding(Name), Options) -> Own = [encoding(Name)] ; Own = [] ),
    open(File, Mode, Stream, Own).

file_options(File, Stream, Options, All) :-
    (   option(separator(_), Options)
    ->  All = Options
    ;   skip_header(Stream, Options),
        usual_separator(File, Usual),
        '$csv_separator'(Stream, Usual, Separator),
        All = [separator(Separator)|Options]
    ).

usual_separator(File, Code) :-
    file_name_extension(_, Extension, File),
    ( downcase_atom(Extension, tsv) -> Code = 0'\t ; Code = 0', ).

skip_header(Stream, Options) :-
    (   option(skip_header(Start), Options),
        string_chars(Start, [First|_]),
        peek_char(Stream, Next),
        memberchk(Next, [First, '\n', '\r'])
    ->  read_line_to_codes(Stream, _),
        skip_header(Stream, Options)
    ;   true
    ).

rows(Stream, Compiled, Rows) :-
    ( row(Stream, Compiled, _, Row) -> Rows = [Row|More], rows(Stream, Compiled, More) ; Rows = [] ).

row(Stream, Compiled, Line, Row) :-
    Compiled = csv_options(Syntax, Case, Functor, Arity, Match),
    line_count(Stream, Start),
    '$csv_fields'(Stream, Syntax, Fields),
    length(Fields, Length),
    (   Match == true, Arity \== 1, Fields = [Only], atom(Only), normalize_space(atom(''), Only)
    ->  row(Stream, Compiled, Line, Row)
    ;   ( Match == false ; Arity = Length )
    ->  ( Case == preserve -> Values = Fields ; maplist(cased(Case), Fields, Values) ),
        Line = Start,
        Row =.. [Functor|Values]
    ;   ( stream_property(Stream, file_name(File)) -> true ; File = 'the input' ),
        format(atom(Place), 'at line ~d of ~w; match_arity(false) allows rows of any length', [Start, File]),
        throw(error(domain_error(row_arity(Arity), Length), context(_, Place)))
    ).

cased(Case, Field, Value) :-
    (   number(Field) -> Value = Field
    ;   Case == up -> upcase_atom(Field, Value)
    ;   downcase_atom(Field, Value)
    ).

%! csv_options(-Compiled, +Options)
%! csv_read_row(+Stream, -Row, +Compiled)
%  Reads one Row, or `end_of_file`.
csv_options(csv_options(syntax(Separator, Plain, Strip, Convert), Case, Functor, Arity, Match), Options) :-
    option(separator(Separator), Options, 0',),
    option(ignore_quotes(Plain), Options, false),
    option(strip(Strip), Options, false),
    option(convert(Convert), Options, true),
    option(case(Case), Options, preserve),
    option(functor(Functor), Options, row),
    option(arity(Arity), Options, _),
    option(match_arity(Match), Options, true),
    must_be(list(boolean), [Plain, Strip, Convert, Match]),
    must_be(oneof([preserve, up, down]), Case).

csv_read_row(Stream, Row, Compiled) :-
    ( row(Stream, Compiled, _, Found) -> Row = Found ; Row = end_of_file ).

%! csv_read_file_row(+File, -Row, +Options)
%  Gives each Row in turn, without keeping the others. The option `line(Line)` gives its line.
csv_read_file_row(File, Row, Options) :-
    setup_call_cleanup(
        open_file(File, read, Options, Stream),
        each_row(File, Stream, Options, Row),
        close(Stream)
    ).

each_row(File, Stream, Options, Row) :-
    file_options(File, Stream, Options, All),
    csv_options(Compiled, All),
    skip_header(Stream, Options),
    option(line(Line), Options, _),
    row(Stream, Compiled, FirstLine, First),
    (   Line-Row = FirstLine-First
    ;   repeat,
        ( row(Stream, Compiled, NextLine, Next) -> Line-Row = NextLine-Next ; !, fail )
    ).

%! csv(?Rows)//
%! csv(?Rows, +Options)//
%  All the input as Rows, or the text of Rows if they are known.
csv(Rows, S0, S) :- csv(Rows, [], S0, S).

csv(Rows, Options, S0, S) :-
    (   ground(Rows), var(S0), \+ attvar(S0)
    ->  with_output_to(codes(S0, S), csv_write_stream(current_output, Rows, Options))
    ;   once(append(Codes, [], S0)),
        S = [],
        setup_call_cleanup(open_string(Codes, Stream), csv_read_stream(Stream, Rows, Options), close(Stream))
    ).

%! csv_write_file(+File, +Rows)
%! csv_write_file(+File, +Rows, +Options)
%! csv_write_stream(+Stream, +Rows, +Options)
%  Writes the arguments of each of Rows as a record that ends in CR LF, with quotes where needed.
csv_write_file(File, Rows) :- csv_write_file(File, Rows, []).

csv_write_file(File, Rows, Options) :-
    usual_separator(File, Usual),
    option(separator(Separator), Options, Usual),
    % A bad row must not cost the file what it held.
    with_output_to(codes(Codes), csv_write_stream(current_output, Rows, [separator(Separator)])),
    setup_call_cleanup(open_file(File, write, Options, Stream), format(Stream, '~s', [Codes]), close(Stream)).

csv_write_stream(Named, Rows, Options) :-
    ( Named == current_output -> current_output(Stream) ; Stream = Named ),
    option(separator(Given), Options, 0',),
    '$any_code'(Given, Code),
    char_code(Separator, Code),
    must_be(list(callable), Rows),
    atom_concat(Separator, '"\n\r', Specials),
    forall(member(Row, Rows), write_row(Stream, Separator, Specials, Row)).

write_row(Stream, Separator, Specials, Row) :-
    Row =.. [_|Fields],
    maplist(field_text(Specials), Fields, Texts),
    atomic_list_concat(Texts, Separator, Record),
    format(Stream, '~a\r\n', [Record]).

field_text(Specials, Field, Text) :-
    (   \+ atomic(Field)
    ->  must_be(atomic, Field)
    ;   split_string(Field, Specials, '', [_, _|_])
    ->  atomic_list_concat(Parts, '"', Field),
        atomic_list_concat(Parts, '""', Doubled),
        atomic_list_concat(['"', Doubled, '"'], Text)
    ;   Text = Field
    ).

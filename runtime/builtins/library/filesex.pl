% File names, search paths and trees of folders

%! absolute_file_name(+Name, -Absolute)
%! absolute_file_name(+Name, -Absolute, +Options)
%  Absolute is the name from the root of a file Name, or of `Alias(Name)` in a folder that
%  `file_search_path(Alias, Folder)` gives. The options are `extensions(List)`, `relative_to(Path)`,
%  `file_type(prolog|directory)`, `access(Mode)`, `file_errors(fail)`, `solutions(all)` and `expand(true)`.
absolute_file_name(Name, Absolute) :-
    (   is_alias(Name)
    ->  absolute_file_name(Name, Absolute, [])
    ;   plain_name(Name, Plain),
        '$absolute_name'(Plain, '.', Absolute)
    ).

absolute_file_name(Name, Absolute, Options) :-
    (   is_list(Absolute), \+ is_list(Options)
    ->  absolute_file_name(Name, Options, Absolute)
    ;   option(solutions(all), Options)
    ->  distinct(Absolute, candidate(Name, Options, Absolute))
    ;   candidate(Name, Options, Found)
    ->  Absolute = Found
    ;   \+ option(file_errors(fail), Options),
        existence_error(source_sink, Name)
    ).

candidate(Name, Options, Absolute) :-
    unaliased(Name, 16, Plain),
    ( option(expand(true), Options) -> expand_file_name(Plain, Names) ; Names = [Plain] ),
    base_folder(Options, Folder),
    member(Base, Names),
    extension(Options, Extension),
    file_name_extension(Base, Extension, File),
    '$absolute_name'(File, Folder, Absolute),
    is_acceptable(Options, Absolute).

is_alias(Name) :- compound(Name), compound_name_arity(Name, _, 1).

% Aliases may stand for each other, up to a Depth that a cycle cannot pass.
unaliased(Name, Depth, Plain) :-
    (   is_alias(Name)
    ->  Depth > 0,
        Deeper is Depth - 1,
        Name =.. [Alias, Inner],
        current_predicate(user:file_search_path/2),
        user:file_search_path(Alias, Place),
        unaliased(Place, Deeper, Folder),
        plain_name(Inner, Rest),
        directory_file_path(Folder, Rest, Plain)
    ;   plain_name(Name, Plain)
    ).

plain_name(Name, Plain) :-
    (   nonvar(Name), Name = Folder/Last
    ->  plain_name(Folder, Start),
        atomic_list_concat([Start, /, Last], Plain)
    ;   must_be(nonvar, Name),
        text_to_string(Name, Text),
        atom_string(Plain, Text)
    ).

base_folder(Options, Folder) :-
    (   option(relative_to(Path), Options)
    ->  ( exists_directory(Path) -> Folder = Path ; file_directory_name(Path, Folder) )
    ;   prolog_load_context(directory, Loading)
    ->  ( Folder = Loading ; Folder = '.' )
    ;   Folder = '.'
    ).

extension(Options, Extension) :-
    (   option(extensions(Extensions), Options)
    ->  member(Extension, Extensions)
    ;   option(file_type(Type), Options), memberchk(Type, [prolog, source])
    ->  member(Extension, [pl, prolog, tllp, ''])
    ;   Extension = ''
    ).

is_acceptable(Options, File) :-
    option(access(Mode), Options, none),
    access_file(File, Mode),
    (   option(file_type(directory), Options)
    ->  exists_directory(File)
    ;   ( Mode == none -> true ; \+ exists_directory(File) )
    ).

%! is_absolute_file_name(@Name)
%  Name is a text that starts with `/`.
is_absolute_file_name(Name) :- is_of_type(text, Name), plain_name(Name, Plain), sub_atom(Plain, 0, _, _, /).

%! file_name_extension(?Base, ?Extension, ?Name)
%  Name is Base with Extension, which is added unless Base has it already.
file_name_extension(Base, Extension, Name) :-
    (   nonvar(Base), nonvar(Extension)
    ->  plain_name(Base, Start),
        dotted(Extension, Suffix),
        ( atom_concat(_, Suffix, Start) -> Whole = Start ; atom_concat(Start, Suffix, Whole) ),
        ( var(Name) -> Name = Whole ; plain_name(Name, Whole) )
    ;   plain_name(Name, Whole),
        (   nonvar(Extension), dotted(Extension, Suffix), Suffix \== ''
        ->  atom_concat(Base, Suffix, Whole)
        ;   atomic_list_concat(Parts, '.', Whole),
            append([First|Others], [Last], Parts),
            \+ sub_atom(Last, _, _, _, /)
        ->  atomic_list_concat([First|Others], '.', Base),
            Extension = Last
        ;   Base = Whole,
            Extension = ''
        )
    ).

dotted(Extension, Suffix) :-
    plain_name(Extension, Plain),
    ( ( Plain == '' ; sub_atom(Plain, 0, _, _, '.') ) -> Suffix = Plain ; atom_concat('.', Plain, Suffix) ).

%! directory_file_path(?Directory, ?File, ?Path)
%  Path is File within Directory. An absolute File stays as it is.
directory_file_path(Directory, File, Path) :-
    (   nonvar(Directory), nonvar(File)
    ->  plain_name(Directory, Folder),
        plain_name(File, Name),
        (   ( is_absolute_file_name(Name) ; Folder == '.' ; Folder == '' )
        ->  Path = Name
        ;   sub_atom(Folder, _, _, 0, /)
        ->  atom_concat(Folder, Name, Path)
        ;   atomic_list_concat([Folder, /, Name], Path)
        )
    ;   nonvar(Directory)
    ->  directory_file_path(Directory, '', Prefix),
        atom_concat(Prefix, File, Path)
    ;   file_directory_name(Path, Directory),
        file_base_name(Path, File)
    ).

%! relative_file_name(+Path, +RelativeTo, -Relative)
%  Relative leads to Path from the folder of the file RelativeTo.
relative_file_name(Path, RelativeTo, Relative) :-
    segments(Path, Target),
    directory_file_path(RelativeTo, '', WithSlash),
    ( plain_name(RelativeTo, WithSlash) -> Folder = RelativeTo ; file_directory_name(RelativeTo, Folder) ),
    segments(Folder, Start),
    way(Start, Target, Steps),
    atomic_list_concat(Steps, /, Relative).

segments(Name, Segments) :-
    absolute_file_name(Name, Absolute),
    atomic_list_concat(Parts, /, Absolute),
    exclude(==(''), Parts, Segments).

way([Same|Start], [Same|Target], Steps) :- !, way(Start, Target, Steps).
way(Start, Target, Steps) :- findall('..', member(_, Start), Steps, Target).

%! prolog_to_os_filename(?Name, ?Native)
%  The two names are the same on this system.
prolog_to_os_filename(Name, Name).

%! expand_file_name(+Pattern, -Files)
%  Files are the sorted names that match Pattern, after `~` and `$NAME` at its start are replaced.
%  A Pattern with no wildcard gives itself.
expand_file_name(Pattern, Files) :-
    plain_name(Pattern, Plain),
    atomic_list_concat([Given|Segments], /, Plain),
    (   ( Given == ~ -> Variable = 'HOME' ; atom_concat($, Variable, Given) )
    ->  ( getenv(Variable, Start) -> true ; existence_error(variable, Variable) ),
        Rest = Segments
    ;   Given == '', Segments \== []
    ->  Start = (/), Rest = Segments
    ;   Start = '', Rest = [Given|Segments]
    ),
    (   has_wildcard(Plain)
    ->  findall(File, ( foldl(descend, Rest, Start, File), access_file(File, exist) ), Found),
        sort(Found, Files)
    ;   foldl(within, Rest, Start, File),
        Files = [File]
    ).

has_wildcard(Text) :- member(Mark, [*, ?, '[', '{']), sub_atom(Text, _, _, _, Mark), !.

within(Name, Folder, Path) :-
    ( Name == '.', Folder == '' -> Path = './' ; directory_file_path(Folder, Name, Path) ).

descend(Segment, Folder, Path) :-
    (   has_wildcard(Segment)
    ->  ( Folder == '' -> Listed = '.' ; Listed = Folder ),
        exists_directory(Listed),
        entry(Listed, Name),
        ( sub_atom(Name, 0, _, _, '.') -> sub_atom(Segment, 0, _, _, '.') ; true ),
        wildcard_match(Segment, Name)
    ;   Name = Segment
    ),
    within(Name, Folder, Path).

entry(Folder, Name) :- directory_files(Folder, [_, _|Names]), member(Name, Names).

%! wildcard_match(+Pattern, +Text)
%  Text matches Pattern, with its `*`, `?`, `[a-z]` and `{one,other}`.
wildcard_match(Pattern, Text) :-
    string_chars(Pattern, Chars),
    foldl(wildcard_piece, Chars, Pieces, plain, _),
    atomic_list_concat(['(?s)\\A(?:'|Pieces], Start),
    atom_concat(Start, ')\\z', Regex),
    re_match(Regex, Text).

wildcard_piece(Char, Piece, State, Next) :-
    (   State = escaped(Next) -> literal(Char, Piece)
    ;   State = class(Outer) -> Piece = Char, ( Char == ']' -> Next = Outer ; Next = State )
    ;   wildcard(Char, State, Piece, Next) -> true
    ;   literal(Char, Piece), Next = State
    ).

wildcard(*, State, '.*', State).
wildcard(?, State, '.', State).
wildcard(\, State, '', escaped(State)).
wildcard('[', State, '[', class(State)).
wildcard('{', State, '(?:', braces(State)).
wildcard(',', braces(State), '|', braces(State)).
wildcard('}', braces(State), ')', State).

literal(Char, Piece) :- char_code(Char, Code), format(atom(Piece), '\\x{~16r}', [Code]).

%! directory_member(+Directory, -Path, +Options)
%  Path is in Directory. The options are `recursive(true)`, which does not follow links,
%  `extensions(List)`, `file_type(directory)`, `matches(Pattern)`, `exclude(Pattern)` and `hidden(false)`.
directory_member(Directory, Path, Options) :-
    entry(Directory, Name),
    \+ ( option(hidden(false), Options), sub_atom(Name, 0, _, _, '.') ),
    directory_file_path(Directory, Name, Entry),
    (   \+ ( member(Option, Options), rules_out(Option, Name, Entry) ),
        Path = Entry
    ;   option(recursive(true), Options),
        is_real_folder(Entry),
        directory_member(Entry, Path, Options)
    ).

rules_out(extensions(Extensions), Name, _) :-
    \+ ( member(Extension, Extensions), file_name_extension(_, Extension, Name) ).
rules_out(file_type(directory), _, Entry) :- \+ exists_directory(Entry).
rules_out(file_type(prolog), Name, Entry) :- rules_out(extensions([pl, prolog]), Name, Entry).
rules_out(matches(Pattern), Name, _) :- \+ wildcard_match(Pattern, Name).
rules_out(exclude(Pattern), Name, _) :- wildcard_match(Pattern, Name).

is_real_folder(Path) :- exists_directory(Path), \+ '$is_link'(Path).

%! make_directory_path(+Directory)
%  Makes Directory and the folders above it, where they are missing.
make_directory_path(Directory) :-
    (   exists_directory(Directory)
    ->  true
    ;   file_directory_name(Directory, Parent),
        ( plain_name(Directory, Parent) -> true ; make_directory_path(Parent) ),
        ( exists_directory(Directory) -> true ; make_directory(Directory) )
    ).

%! delete_directory_contents(+Directory)
%! delete_directory_and_contents(+Directory)
%  Removes all that is in Directory, and for the second Directory too. Links are not followed.
delete_directory_contents(Directory) :-
    forall(
        directory_member(Directory, Path, []),
        ( is_real_folder(Path) -> delete_directory_and_contents(Path) ; delete_file(Path) )
    ).

delete_directory_and_contents(Directory) :-
    absolute_file_name(Directory, Path),
    (   '$is_link'(Path)
    ->  delete_file(Path)
    ;   delete_directory_contents(Directory),
        delete_directory(Directory)
    ).

%! tmp_file(+Base, -File)
%! tmp_file_stream(+Encoding, -File, -Stream)
%  File is a new name in the folder for temporary files. The second makes the file and opens it, as
%  `text`, `binary` or in an Encoding. The program has to remove it.
tmp_file(Base, File) :- '$new_temporary_file'(Base, '', File), delete_file(File).

tmp_file_stream(Encoding, File, Stream) :-
    (   var(Encoding), is_list(Stream)
    ->  option(extension(Extension), Stream, ''),
        dotted(Extension, Suffix),
        '$new_temporary_file'('', Suffix, Encoding),
        open(Encoding, write, File)
    ;   must_be(atom, Encoding),
        ( memberchk(Encoding, [text, binary]) -> Option = type(Encoding) ; Option = encoding(Encoding) ),
        '$new_temporary_file'('', '', File),
        open(File, write, Stream, [Option])
    ).

%! shell(+Command)
%  As `shell/2`, and fails unless the status is 0.
shell(Command) :- shell(Command, 0).

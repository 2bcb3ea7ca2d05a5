% Reading whole streams and files

:- meta_predicate read_file(+, +, 2, -).

%! read_stream_to_codes(+Stream, -Codes)
%  Reads all that is left of Stream.
read_stream_to_codes(Stream, Codes) :-
    get_code(Stream, Code),
    (   Code =:= -1
    ->  Codes = []
    ;   Codes = [Code|Rest],
        read_stream_to_codes(Stream, Rest)
    ).

%! read_string(+Stream, ?Length, -String)
%  Reads Length characters, or all that are left.
read_string(Stream, Length, String) :-
    (   var(Length)
    ->  read_stream_to_codes(Stream, Codes),
        length(Codes, Length)
    ;   take_codes(Length, Stream, Codes)
    ),
    string_codes(String, Codes).

take_codes(Count, Stream, Codes) :-
    (   Count > 0,
        get_code(Stream, Code),
        Code =\= -1
    ->  Codes = [Code|Rest],
        Fewer is Count - 1,
        take_codes(Fewer, Stream, Rest)
    ;   Codes = []
    ).

%! read_string(+Stream, +Separators, +Padding, -End, -String)
%  Reads up to a character of Separators, whose code is End, or -1, and strips those of Padding.
read_string(Stream, Separators, Padding, End, String) :-
    string_codes(Separators, Stops),
    ( '$has_strings' -> string_codes(Padding, Pads), skip_all(Stream, Pads) ; true ),
    codes_until(Stream, [-1|Stops], Stop, Codes),
    split_string(Codes, '', Padding, [String]),
    End = Stop.

skip_all(Stream, Codes) :-
    peek_code(Stream, Code),
    (   memberchk(Code, Codes)
    ->  get_code(Stream, _),
        skip_all(Stream, Codes)
    ;   true
    ).

codes_until(Stream, Stops, Stop, Codes) :-
    get_code(Stream, Code),
    (   memberchk(Code, Stops)
    ->  Stop = Code,
        Codes = []
    ;   Codes = [Code|Rest],
        codes_until(Stream, Stops, Stop, Rest)
    ).

%! read_file_to_codes(+File, -Codes, +Options)
%! read_file_to_string(+File, -String, +Options)
%! read_file_to_terms(+File, -Terms, +Options)
%  Reads all of File, opened with the Options of open/4.
read_file_to_codes(File, Codes, Options) :-
    read_file(File, Options, read_stream_to_codes, Codes).

read_file_to_string(File, String, Options) :-
    read_file_to_codes(File, Codes, Options),
    string_codes(String, Codes).

read_file_to_terms(File, Terms, Options) :-
    read_file(File, Options, stream_terms, Terms).

read_file(Name, Options, Reader, Contents) :-
    (   compound(Name), functor(Name, _, 1)
    ->  absolute_file_name(Name, File, [access(read)|Options])
    ;   File = Name
    ),
    setup_call_cleanup(open(File, read, Stream, Options), once(call(Reader, Stream, Read)), close(Stream)),
    Contents = Read.

stream_terms(Stream, Terms) :-
    read(Stream, Term),
    (   Term == end_of_file
    ->  Terms = []
    ;   Terms = [Term|Rest],
        stream_terms(Stream, Rest)
    ).

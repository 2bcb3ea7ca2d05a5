% Streams, operators and Edinburgh input and output

%! stream_property(?Stream, ?Property)
%  Property is one of `file_name(F)`, `mode(M)`, `input`, `output`, `alias(A)`, `position(P)`,
%  `end_of_stream(not|at|past)`, `eof_action(A)`, `reposition(Bool)`, `type(T)` and `encoding(E)`.
stream_property(Stream, Property) :-
    '$stream_properties'(Stream, Property, Pairs),
    member(Stream-Property, Pairs).

%! current_op(?Priority, ?Type, ?Name)
%  Name is an operator.
current_op(Priority, Type, Name) :-
    '$operators'(Priority, Type, Name, Ops),
    member(op(Priority, Type, Name), Ops).

%! current_char_conversion(?From, ?To)
%  char_conversion/2 maps From to To.
current_char_conversion(From, To) :-
    '$char_conversions'(From, To, Pairs),
    member(From-To, Pairs).

%! see(+Source)
%! tell(+Sink)
%! append(+Sink)
%  Makes a stream, `user` or a file the current input or output. A file is opened, unless one of
%  these has it open already.
see(Source) :-
    edinburgh_stream(Source, read, user_input, Stream),
    set_input(Stream).

tell(Sink) :-
    edinburgh_stream(Sink, write, user_output, Stream),
    set_output(Stream).

append(Sink) :-
    edinburgh_stream(Sink, append, user_output, Stream),
    set_output(Stream).

% opened(File, Standard, Stream): Standard, the alias of the standard stream, gives the direction.
:- dynamic(opened/3).

edinburgh_stream(Name, Mode, Standard, Stream) :-
    (   Name == user
    ->  Stream = Standard
    ;   is_stream(Name)
    ->  Stream = Name
    ;   nonvar(Name),
        opened(Name, Standard, Stream),
        is_stream(Stream)
    ->  true
    ;   open(Name, Mode, Stream),
        assertz(opened(Name, Standard, Stream))
    ).

%! seeing(?Source)
%! telling(?Sink)
%  The current input or output, by the name that see/1 or tell/1 was given.
seeing(Source) :-
    current_input(Stream),
    edinburgh_name(Stream, user_input, Source).

telling(Sink) :-
    current_output(Stream),
    edinburgh_name(Stream, user_output, Sink).

edinburgh_name(Stream, Standard, Name) :-
    (   stream_property(Stream, alias(Standard))
    ->  Name = user
    ;   opened(File, Standard, Stream)
    ->  Name = File
    ;   Name = Stream
    ).

%! seen
%! told
%  Closes the current input or output, and returns to the standard one.
seen :-
    current_input(Stream),
    release(Stream).

told :-
    current_output(Stream),
    release(Stream).

release(Stream) :-
    retractall(opened(_, _, Stream)),
    close(Stream).

%! get0(?Code)
%! get0(+Stream, ?Code)
%! get(?Code)
%! get(+Stream, ?Code)
%  Reads a character's code. `get` skips layout first.
get0(Code) :- get_code(Code).
get0(Stream, Code) :- get_code(Stream, Code).

get(Code) :- current_input(Stream), get(Stream, Code).

get(Stream, Code) :-
    get_code(Stream, Next),
    (   Next >= 0,
        Next =< 32
    ->  get(Stream, Code)
    ;   Code = Next
    ).

%! skip(+Char)
%! skip(+Stream, +Char)
%  Reads up to and including Char, a character or a code.
skip(Char) :- current_input(Stream), skip(Stream, Char).

skip(Stream, Char) :-
    '$any_code'(Char, Code),
    get_code(Stream, Next),
    (   ( Next =:= Code ; Next =:= -1 )
    ->  true
    ;   skip(Stream, Code)
    ).

%! put(+Char)
%! put(+Stream, +Char)
%  Writes a character, given as itself or as a code.
put(Char) :- '$any_code'(Char, Code), put_code(Code).
put(Stream, Char) :- '$any_code'(Char, Code), put_code(Stream, Code).

%! open_null_stream(-Stream)
%  Opens a stream that drops its output.
open_null_stream(Stream) :- open('/dev/null', write, Stream).

%! tty_clear
%  Clears the screen of a terminal.
tty_clear :- write(user_output, '\e[H\e[2J'), ttyflush.

%! ttyflush
%  Flushes standard output.
ttyflush :-
    flush_output(user_output).

%! get_single_char(-Code)
%  Reads a line of standard input. Code is its first character that is no space, or else a newline.
get_single_char(Code) :-
    read_line_to_codes(user_input, Line),
    (   \+ is_list(Line)
    ->  Code = -1
    ;   member(First, Line), First > 32
    ->  Code = First
    ;   Code = 0'\n
    ).

%! copy_stream_data(+From, +To)
%  Writes all that is left of the stream From to To.
copy_stream_data(From, To) :-
    (   '$read_block'(From, [], Codes)
    ->  (   stream_property(To, type(binary))
        ->  maplist(put_byte(To), Codes)
        ;   format(To, '~s', [Codes])
        ),
        copy_stream_data(From, To)
    ;   true
    ).

%! current_stream(?File, ?Mode, ?Stream)
%  Stream is open on File in Mode.
current_stream(File, Mode, Stream) :-
    stream_property(Stream, file_name(File)),
    stream_property(Stream, mode(Mode)).

%! prompt1(+Prompt)
%  Writes Prompt for the next read, if that is from a terminal.
prompt1(Prompt) :- ( '$reads_terminal' -> write(user_output, Prompt), ttyflush ; true ).

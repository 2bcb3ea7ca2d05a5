% Grammars over files and streams

% The end of a lazy list is a variable with the attribute `unread(Stream, Block)`. Block is filled in
% once, for good, since the stream cannot be read again after backtracking.

:- meta_predicate phrase_from_file(//, +), phrase_from_file(//, +, +), phrase_from_stream(//, +).

%! phrase_from_file(:Grammar, +File)
%! phrase_from_file(:Grammar, +File, +Options)
%! phrase_from_stream(:Grammar, +Stream)
%  Grammar parses all the codes of File, opened with the Options of open/4, or of Stream. They are
%  read as they are needed, and what the parse cannot return to is collected.
phrase_from_file(Grammar, File) :- phrase_from_file(Grammar, File, []).

phrase_from_file(Grammar, File, Options) :-
    setup_call_cleanup(open(File, read, Stream, Options), parse_file(Grammar, Stream), close(Stream)).

% A short file becomes a plain list, on which clauses are selected at full speed.
parse_file(Grammar, Stream) :-
    (   '$read_block'(Stream, Tail, Codes)
    ->  ( at_end_of_stream(Stream) -> Tail = [] ; stream_to_lazy_list(Stream, Tail) )
    ;   Codes = []
    ),
    phrase(Grammar, Codes).

phrase_from_stream(Grammar, Stream) :-
    stream_to_lazy_list(Stream, Codes),
    phrase(Grammar, Codes).

%! stream_to_lazy_list(+Stream, -Codes)
%  Codes is the list of what is left of Stream, which is read as unification reaches it.
stream_to_lazy_list(Stream, Codes) :-
    put_attr(Lazy, pure_input, unread(Stream, none)),
    Codes = Lazy.

attr_unify_hook(Unread, Value) :-
    (   Unread = unread(Stream, none)
    ->  (   '$read_block'(Stream, End, Read)
        ->  nb_setarg(2, Unread, block(Read, End, unread(Stream, none)))
        ;   nb_setarg(2, Unread, end)
        )
    ;   true
    ),
    (   arg(2, Unread, block(Codes, Tail, Next))
    ->  put_attr(Tail, pure_input, Next),
        Value = Codes
    ;   Value = []
    ).

attribute_goals(_, Goals, Goals).

%! syntax_error(+Message)//
%  Throws `syntax_error(Message)`, with the text at which the parse stands.
syntax_error(Message, Input, _) :-
    upcoming(20, Input, Codes),
    atom_codes(Next, Codes),
    ( Codes == [] -> Place = 'at the end of the input' ; format(atom(Place), 'before ~q', [Next]) ),
    throw(error(syntax_error(Message), context(_, Place))).

upcoming(Count, Input, Codes) :-
    (   Count > 0, Input = [Code|Rest], integer(Code)
    ->  Codes = [Code|More],
        Fewer is Count - 1,
        upcoming(Fewer, Rest, More)
    ;   Codes = []
    ).

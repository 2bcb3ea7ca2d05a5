% Messages and debugging

:- meta_predicate assertion(0), '$swi:assertion'(0).
:- dynamic(enabled/1).

%! print_message(+Kind, +Message)
%  Describes Message on standard error, unless Kind is `silent` or the program's
%  `message_hook(Message, Kind, Lines)` succeeds. Message is an error term, `format(Format, Arguments)`,
%  a term for which the grammar rule `prolog:message//1` gives lines, or any other term. The kinds
%  `error` and `warning` are named before it.
print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    message_lines(Message, Lines),
    (   current_predicate(user:message_hook/3),
        user:message_hook(Message, Kind, Lines)
    ->  true
    ;   Kind == silent
    ->  true
    ;   print_message_lines(user_error, kind(Kind), Lines)
    ).

message_lines(Message, Lines) :-
    (   nonvar(Message), Message = format(Format, Arguments)
    ->  Lines = [Format-Arguments]
    ;   nonvar(Message),
        current_predicate(prolog:message/3),
        prolog:message(Message, Own, [])
    ->  Lines = Own
    ;   '$describe'(Message, Text),
        Lines = ['~w'-[Text]]
    ).

%! print_message_lines(+Stream, +Prefix, +Lines)
%  Writes Lines, whose elements are `Format-Arguments`, `Format`, `ansi(Style, Format, Arguments)`, `nl`
%  and `flush`. Each line begins with Prefix, which is a text or `kind(Kind)`.
print_message_lines(Stream, Prefix, Lines) :-
    (   Prefix = kind(Kind)
    ->  ( memberchk(Kind, [error, warning]) -> atom_concat(Kind, ': ', Start) ; Start = '% ' )
    ;   format(atom(Start), Prefix, [])
    ),
    ( '$has_strings', append(Open, [Last], Lines), Last == nl -> true ; Open = Lines ),
    lines_text(Open, Start, Text),
    format(Stream, '~w~w~n', [Start, Text]).

lines_text(Lines, Start, Text) :-
    maplist(element_text(Start), Lines, Texts),
    atomic_list_concat(Texts, Text).

element_text(Start, Element, Text) :-
    (   Element == nl
    ->  atom_concat('\n', Start, Text)
    ;   Element == flush
    ->  Text = ''
    ;   ( Element = Format-Arguments ; Element = ansi(_, Format, Arguments) )
    ->  format(atom(Text), Format, Arguments)
    ;   format(atom(Text), Element, [])
    ).

%! message_to_string(+Message, -Text)
%  Text is what `print_message/2` says of Message.
message_to_string(Message, Text) :-
    message_lines(Message, Lines),
    lines_text(Lines, '', Atom),
    atom_string(Atom, Text).

%! ansi_format(+Style, +Format, +Arguments)
%  As `format/2`. The Style is ignored.
ansi_format(_, Format, Arguments) :- format(Format, Arguments).

report(Prefix, Format, Arguments) :-
    format(atom(Text), Format, Arguments),
    format(user_error, '~w~w~n', [Prefix, Text]).

%! assertion(:Goal)
%  Throws `error(assertion_failed(Goal), _)` unless Goal has an answer. Binds nothing.
assertion(Goal) :- ( \+ Goal -> throw(error(assertion_failed(Goal), _)) ; true ).

%! $swi:assertion(:Goal)
'$swi:assertion'(Goal) :-
    (   catch(\+ Goal, error(Formal, Context), true)
    ->  ( var(Formal) -> Reason = fail ; Reason = error(Formal, Context) ),
        strip_module(Goal, Module, Plain),
        throw(error(assertion_error(Reason, Module:Plain), _))
    ;   true
    ).

%! debug
%! nodebug
%  Accepted for other systems' sake. `nodebug` ends a trace.
debug.
nodebug :- notrace.

%! debug(+Topic)
%! nodebug(+Topic)
%  Turns the messages of `debug/3` about Topic on, or off.
debug(Topic) :- nodebug(Topic), assertz(enabled(Topic)).
nodebug(Topic) :- retractall(enabled(Topic)).

%! debugging(?Topic)
%  The messages about Topic are on.
debugging(Topic) :- enabled(Topic).

%! debug(+Topic, +Format, +Arguments)
%  Writes a line on standard error, as `format/2` would, if the messages about Topic are on.
debug(Topic, Format, Arguments) :- ( \+ enabled(Topic) -> true ; report('% ', Format, Arguments) ).

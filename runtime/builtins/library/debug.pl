% Messages and debugging

:- meta_predicate assertion(0).
:- dynamic(enabled/1).

%! print_message(+Kind, +Message)
%  Describes Message on standard error, unless Kind is `silent` or the program's
%  `message_hook(Message, Kind, Lines)` succeeds. Message is an error term, `format(Format, Arguments)`
%  or any other term. The kinds `error` and `warning` are named before it.
print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    (   nonvar(Message), Message = format(Format, Arguments)
    ->  true
    ;   '$describe'(Message, Text),
        Format = '~w',
        Arguments = [Text]
    ),
    (   current_predicate(user:message_hook/3),
        user:message_hook(Message, Kind, [Format-Arguments])
    ->  true
    ;   Kind == silent
    ->  true
    ;   ( memberchk(Kind, [error, warning]) -> atom_concat(Kind, ': ', Prefix) ; Prefix = '% ' ),
        report(Prefix, Format, Arguments)
    ).

report(Prefix, Format, Arguments) :-
    format(atom(Text), Format, Arguments),
    format(user_error, '~w~w~n', [Prefix, Text]).

%! assertion(:Goal)
%  Throws `error(assertion_failed(Goal), _)` unless Goal has an answer. Binds nothing.
assertion(Goal) :- ( \+ Goal -> throw(error(assertion_failed(Goal), _)) ; true ).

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

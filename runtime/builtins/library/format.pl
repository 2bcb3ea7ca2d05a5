% Formatted output

:- meta_predicate with_output_to(?, 0), format(+, :), format(+, +, :).
:- keeps_colons((format(_, _), format(_, _, _))).

%! format(+Format)
%! format(+Format, +Args)
%! format(+Sink, +Format, +Args)
%  Writes Format, with each directive replaced, to the current output, to a stream, or to a sink
%  of with_output_to/2. Args is a list, or one argument that is no list.
%  `~w` writes, `~q` quotes, `~p` prints, `~k` is canonical and `~W` takes a term and options.
%  `~a` and `~s` take text, `~Nc` a code, `~Nd` and `~ND` an integer, `~Nr` one in a radix, and
%  `~Ne`, `~Nf` and `~Ng` a number. `~@` runs a goal, `~i` skips an argument, `~Nn` ends lines, `~N`
%  ends a line that has begun, and `~~` is a tilde. `~N|` and `~N+` set column stops, and `~t` says
%  where their padding goes. N is digits, `*` for an argument, or a back quote and a character.
format(Format) :-
    current_output(Stream),
    format_in(user, Stream, Format, []).

format(Format, Args) :-
    current_output(Stream),
    format(Stream, Format, Args).

format(Sink, Format, Qualified) :-
    (   nonvar(Qualified), Qualified = '$in'(Module, Args)
    ->  format_in(Module, Sink, Format, Args)
    ;   format_in(user, Sink, Format, Qualified)
    ).

format_in(Module, Sink, Format, Args) :-
    '$format'(Sink, Format, Args, Calls),
    (   Calls == []
    ->  true
    ;   capture_each(Calls, Module),
        '$format'(Sink, Format, Args, Calls)
    ).

capture_each([], _).
capture_each([Goal-Codes|Calls], Module) :-
    with_output_to(codes(Codes), ignore(directive(Goal, Module))),
    capture_each(Calls, Module).

directive(print(Term), _) :- print(Term).
directive(call(Goal), Module) :- \+ \+ call(Module:Goal).

%! with_output_to(+Sink, :Goal)
%  Runs Goal once, and gives its output to Sink: `atom(A)`, `string(A)`, `codes(Cs)`,
%  `codes(Cs, Tail)`, `chars(Cs)` or `chars(Cs, Tail)`.
with_output_to(Sink, Goal) :-
    current_output(Outer),
    setup_call_cleanup(redirect(Sink, Stream), capture(Goal, Stream, Sink), release(Stream, Outer)).

redirect(Sink, Stream) :-
    '$open_capture'(Sink, Stream),
    set_output(Stream).

capture(Goal, Stream, Sink) :-
    once(Goal),
    '$captured'(Stream, Sink).

release(Stream, Outer) :-
    set_output(Outer),
    close(Stream).

%! sformat(-String, +Format)
%! sformat(-String, +Format, +Args)
%  Older forms of `format(string(String), Format, Args)`.
sformat(String, Format) :-
    format(string(String), Format, []).

sformat(String, Format, Args) :-
    format(string(String), Format, Args).

%! normalize_space(+Sink, +Text)
%  Writes the words of Text to a stream or a sink, with one space between them.
normalize_space(Sink, Text) :-
    '$single_spaced'(Text, Atom),
    format(Sink, '~a', [Atom]).

% Edinburgh formatted output

%! writef(+Format)
%! writef(+Format, +Arguments)
%! swritef(-Text, +Format)
%! swritef(-Text, +Format, +Arguments)
%  Writes Format, or makes Text of it. `%w` writes an argument, `%d`, `%p` and `%t` print it,
%  `%s` takes a list of codes, `%n` a code, and `%r` a term and a count. `%Nl`, `%Nr` and `%Nc` align one
%  in N columns. The escapes are `\n`, `\l`, `\r`, `\t`, `\\`, `\%` and `\Code`.
writef(Format) :- writef(Format, []).

writef(Format, Arguments) :-
    string_codes(Format, Codes),
    emit(Codes, Arguments).

swritef(Text, Format) :- swritef(Text, Format, []).
swritef(Text, Format, Arguments) :- with_output_to(string(Text), writef(Format, Arguments)).

emit([], _).
emit([Code|Codes], Arguments) :-
    (   Code == 0'%, directive(Codes, Rest, Arguments, Others)
    ->  emit(Rest, Others)
    ;   Code == 0'\\, escape(Escaped, Codes, Rest)
    ->  put_code(Escaped),
        emit(Rest, Arguments)
    ;   put_code(Code),
        emit(Codes, Arguments)
    ).

directive([0'w|S], S, [Term|Rest], Rest) :- write(Term).
directive([0'd|S], S, [Term|Rest], Rest) :- print(Term).
directive([0't|S], S, [Term|Rest], Rest) :- print(Term).
directive([0'p|S], S, [Term|Rest], Rest) :- print(Term).
directive([0'q|S], S, [Term|Rest], Rest) :- writeq(Term).
directive([0'n|S], S, [Code|Rest], Rest) :- put(Code).
directive([0's|S], S, [Codes|Rest], Rest) :- is_list(Codes), maplist(put, Codes).
directive([0'r|S], S, [Term, Count|Rest], Rest) :- forall(between(1, Count, _), write(Term)).
directive([0'f|S], S, Rest, Rest) :- flush_output.
directive(S0, S, [Term|Rest], Rest) :-
    decimal(Width, S0, [Letter|S]),
    format(atom(Text), '~w', [Term]),
    atom_length(Text, Length),
    Room is max(0, Width - Length),
    char_code(Char, Letter),
    downcase_atom(Char, Alignment),
    memberchk(Alignment-Before, [l-0, r-Room, c-(Room // 2)]),
    tab(Before),
    write(Text),
    tab(Room - Before).

escape(Code, [Letter|S], S) :-
    memberchk(Letter-Code, [0'n-0'\n, 0'l-0'\n, 0'r-0'\r, 0't-0'\t, 0'\\ - 0'\\, 0'% - 0'%]).
escape(Code, S0, S) :- decimal(Code, S0, S).

decimal(Number, S0, S) :- digits([First|Rest], S0, S), number_codes(Number, [First|Rest]).

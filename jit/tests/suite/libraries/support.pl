% Prints the values of X, or the error, for each goal on standard input.
main :-
    read_term(user_input, Goal, [variable_names(Names)]),
    (   Goal == end_of_file
    ->  true
    ;   ignore(memberchk('X' = X, Names)),
        catch(findall(X, Goal, Answers), error(Formal, _), Answers = Formal),
        \+ \+ ( numbervars(Answers, 0, _), format(codes(Text), '~w', [Answers]), show(Text) ),
        main
    ).

show(Text) :- forall(member(Code, Text), show_code(Code)), nl.

show_code(0'\n) :- !, write('\\n').
show_code(0'\r) :- !, write('\\r').
show_code(0'\t) :- !, write('\\t').
show_code(Code) :- put_code(Code).

save(File, Text) :- open(File, write, Stream), write(Stream, Text), close(Stream).
parse(Grammar, Text) :- atom_codes(Text, Codes), phrase(Grammar, Codes).
parse_chars(Grammar, Text) :- atom_chars(Text, Chars), phrase(Grammar, Chars).
text_of(Grammar, Text) :- phrase(Grammar, Codes), atom_codes(Text, Codes).
place_of(Goal, Place) :- catch(Goal, error(_, context(_, Place)), true).

numbers([N|Ns]) --> integer(N), !, blanks, numbers(Ns).
numbers([]) --> eos.

:- dynamic(fact/1).
fixed(1).
fixed(X) :- fact(X).

prolog:message(greeting(Name)) --> ['hello ~w'-[Name], nl, bye].

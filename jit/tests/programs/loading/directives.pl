:- initialization((write(loaded), nl)).
:- initialization(main).
:- multifile(colour/1).
:- discontiguous(number_word/2).

number_word(1, one).
colour(blue).
:- include(parts/included).
:- ensure_loaded(parts/colours).
:- ensure_loaded('parts/colours.pl').
number_word(3, three).

:- findall(Word, number_word(_, Word), Words), print(Words), nl.
number_word(4, four).

:- if(fail).
chosen(first).
:- elif(true).
chosen(second).
:- else.
chosen(third).
:- endif.

term_expansion(twice(Fact), [Fact, Fact]).
twice(tick).

main :-
    findall(Word, number_word(_, Word), Words), print(Words), nl,
    findall(Colour, colour(Colour), Colours), print(Colours), nl,
    findall(Choice, chosen(Choice), Choices), print(Choices), nl,
    findall(x, tick, Ticks), print(Ticks), nl.

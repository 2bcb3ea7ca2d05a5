% Chart parsing of a long, very ambiguous sentence: "she saw the dog in the park in the park ...".

:- table sentence/2, noun_phrase/2, verb_phrase/2, place/2.

work(Ends) :- aggregate_all(count, sentence(0, _), Ends).

sentence(A, C) :- noun_phrase(A, B), verb_phrase(B, C).

noun_phrase(A, B) :- word(A, she, B).
noun_phrase(A, C) :- word(A, the, B), word(B, noun, C).
noun_phrase(A, C) :- noun_phrase(A, B), place(B, C).

verb_phrase(A, C) :- word(A, saw, B), noun_phrase(B, C).
verb_phrase(A, C) :- verb_phrase(A, B), place(B, C).

place(A, C) :- word(A, in, B), noun_phrase(B, C).

word(Position, Word, Next) :-
    Position < 900,
    Next is Position + 1,
    (   Position =:= 0 -> Word = she
    ;   Position =:= 1 -> Word = saw
    ;   Kind is Position mod 3, repeated(Kind, Word)
    ).

repeated(2, the). repeated(0, noun). repeated(1, in).

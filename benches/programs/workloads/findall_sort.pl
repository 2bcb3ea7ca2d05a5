% All-solutions predicates and the built-in sorts, on 20,000 records.

work(answer(First, Least, Distinct, Groups)) :-
    findall(Key-item(N, Colour), record(20000, N, Key, Colour), Pairs),
    keysort(Pairs, [First|_]),
    findall(item(Colour, Key), member(Key-item(_, Colour), Pairs), Items),
    msort(Items, [Least|_]),
    sort(Items, Set),
    length(Set, Distinct),
    findall(Size, ( setof(Key, N^record(5000, N, Key, _), Keys), length(Keys, Size) ), Sizes),
    msort(Sizes, Groups).

record(Count, N, Key, Colour) :-
    between(1, Count, N),
    Key is N * N mod 10007,
    Shade is N mod 3,
    colour(Shade, Colour).

colour(0, red).
colour(1, green).
colour(2, blue).

% The colourings of the ring, on a term with an argument for each vertex, after three blank ones.

colourings(N, Count) :-
    Last is N + 3,
    functor(Ring, ring, Last),
    findall(x, paint(4, Last, Ring), Found),
    length(Found, Count).

paint(Vertex, Last, Ring) :-
    (   Vertex > Last
    ->  arg(4, Ring, Colour), arg(Last, Ring, Other), Other \== Colour
    ;   colour(Colour),
        Previous is Vertex - 1, arg(Previous, Ring, A), A \== Colour,
        Third is Vertex - 3, arg(Third, Ring, B), B \== Colour,
        arg(Vertex, Ring, Colour),
        Next is Vertex + 1,
        paint(Next, Last, Ring)
    ).

colour(red). colour(green). colour(blue).

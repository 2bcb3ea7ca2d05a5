% Hamiltonian paths on a cyclic term, in which a vertex holds its three neighbours and a variable
% that a visit binds.

paths(N, Count) :-
    Size is 2*N,
    functor(Graph, graph, Size),
    link(N, N, Graph),
    vertex(0, Graph, Start),
    findall(x, walk(Size, Start, _), Found),
    length(Found, Count).

link(0, _, _) :- !.
link(Count, N, Graph) :-
    I is Count - 1,
    vertex(I, Graph, Outer),
    vertex(I + N, Graph, Inner),
    vertex((I + 1) mod N, Graph, A), vertex((I + 2) mod N + N, Graph, C),
    vertex((I - 1) mod N, Graph, B), vertex((I - 2) mod N + N, Graph, D),
    Outer = vertex(I, _, Inner, A, B),
    J is I + N,
    Inner = vertex(J, _, Outer, C, D),
    link(I, N, Graph).

vertex(Number, Graph, Vertex) :- Place is Number + 1, arg(Place, Graph, Vertex).

walk(Left, vertex(Name, Left, A, B, C), [Name|Path]) :-
    (   Left =:= 1
    ->  Path = []
    ;   Fewer is Left - 1,
        ( walk(Fewer, A, Path) ; walk(Fewer, B, Path) ; walk(Fewer, C, Path) )
    ).

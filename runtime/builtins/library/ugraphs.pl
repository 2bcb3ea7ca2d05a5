% Directed graphs

%! vertices_edges_to_ugraph(+Vertices, +Edges, -Graph)
%  Graph has the Vertices, and the `From-To` Edges with their ends. A graph is an ordered set of
%  `Vertex-Neighbours`, where Neighbours is an ordered set too.
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Sources, Targets),
    ord_union([Vertices, Sources, Targets], All),
    group_pairs_by_key(Sorted, Groups),
    rows(All, Groups, Graph).

rows([], _, []).
rows([Vertex|Vertices], Groups, [Vertex-Neighbours|Graph]) :-
    (   Groups = [Source-Targets|Rest], Source == Vertex
    ->  Neighbours = Targets
    ;   Neighbours = [],
        Rest = Groups
    ),
    rows(Vertices, Rest, Graph).

%! vertices(+Graph, -Vertices)
%! edges(+Graph, -Edges)
%  The vertices of Graph, or its `From-To` edges, as an ordered set.
vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).
edges(Graph, Edges) :- foldl(row_edges, Graph, Edges, []).

row_edges(From-Neighbours, Edges, Tail) :- foldl(edge(From), Neighbours, Edges, Tail).

edge(From, To, [From-To|Tail], Tail).

%! neighbours(+Vertex, +Graph, -Neighbours)
%! neighbors(+Vertex, +Graph, -Neighbours)
%  Neighbours are the ends of the edges from Vertex.
neighbours(Vertex, Graph, Neighbours) :-
    member(Source-Targets, Graph),
    Source == Vertex,
    !,
    Neighbours = Targets.

neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

%! add_vertices(+Graph, +Vertices, -Larger)
%! add_edges(+Graph, +Edges, -Larger)
%! ugraph_union(+Graph, +Other, -Larger)
%  Larger is Graph with more vertices, more edges, or those of the Other graph.
add_vertices(Graph, Vertices, Larger) :- extend(Graph, Vertices, [], Larger).
add_edges(Graph, Edges, Larger) :- extend(Graph, [], Edges, Larger).

ugraph_union(Graph, Other, Larger) :-
    parts(Other, Vertices, Edges),
    extend(Graph, Vertices, Edges, Larger).

extend(Graph, NewVertices, NewEdges, Larger) :-
    parts(Graph, OldVertices, OldEdges),
    append(NewVertices, OldVertices, Vertices),
    append(NewEdges, OldEdges, Edges),
    vertices_edges_to_ugraph(Vertices, Edges, Larger).

parts(Graph, Vertices, Edges) :- vertices(Graph, Vertices), edges(Graph, Edges).

%! del_vertices(+Graph, +Vertices, -Smaller)
%! del_edges(+Graph, +Edges, -Smaller)
%  Smaller is Graph without the Vertices and their edges, or without the Edges.
del_vertices(Graph, Vertices, Smaller) :-
    sort(Vertices, Gone),
    convlist(row_without(Gone), Graph, Smaller).

row_without(Gone, Vertex-Neighbours, Vertex-Left) :-
    \+ ord_memberchk(Vertex, Gone),
    ord_subtract(Neighbours, Gone, Left).

del_edges(Graph, Edges, Smaller) :-
    parts(Graph, Vertices, All),
    sort(Edges, Gone),
    ord_subtract(All, Gone, Left),
    vertices_edges_to_ugraph(Vertices, Left, Smaller).

%! transpose_ugraph(+Graph, -Transposed)
%  Transposed is Graph with every edge turned round.
transpose_ugraph(Graph, Transposed) :-
    parts(Graph, Vertices, Edges),
    transpose_pairs(Edges, Turned),
    vertices_edges_to_ugraph(Vertices, Turned, Transposed).

%! reachable(+Vertex, +Graph, -Vertices)
%  Vertices are those at the end of a path from Vertex, which is among them.
reachable(Vertex, Graph, Vertices) :-
    ord_list_to_assoc(Graph, Rows),
    reached(Rows, [Vertex], Vertices).

%! transitive_closure(+Graph, -Closure)
%  Closure has an edge for each path of one or more edges in Graph.
transitive_closure(Graph, Closure) :-
    ord_list_to_assoc(Graph, Rows),
    pairs_keys_values(Graph, Vertices, Neighbours),
    maplist(reached(Rows), Neighbours, Reached),
    pairs_keys_values(Closure, Vertices, Reached).

reached(Rows, Starts, Vertices) :-
    empty_assoc(None),
    foldl(visit(Rows), Starts, None, Seen),
    assoc_to_keys(Seen, Vertices).

visit(Rows, Vertex, Seen0, Seen) :-
    (   get_assoc(Vertex, Seen0, _)
    ->  Seen = Seen0
    ;   put_assoc(Vertex, Seen0, seen, Seen1),
        get_assoc(Vertex, Rows, Neighbours),
        foldl(visit(Rows), Neighbours, Seen1, Seen)
    ).

%! top_sort(+Graph, -Sorted)
%  Sorted has the vertices in an order in which every edge goes forward. Fails if there is a cycle.
top_sort(Graph, Sorted) :-
    ord_list_to_assoc(Graph, Rows),
    transpose_ugraph(Graph, Incoming),
    convlist(source, Incoming, Sources),
    ord_list_to_assoc(Incoming, Predecessors),
    map_assoc(length, Predecessors, Degrees),
    take_ready(Sources, Rows, Degrees, Order),
    same_length(Graph, Order),
    Sorted = Order.

source(Vertex-[], Vertex).

% Degrees counts, for each vertex, the edges into it from vertices that are not yet taken.
take_ready([], _, _, []).
take_ready([Vertex|Ready0], Rows, Degrees0, [Vertex|Order]) :-
    get_assoc(Vertex, Rows, Neighbours),
    foldl(release, Neighbours, Ready0-Degrees0, Ready-Degrees),
    take_ready(Ready, Rows, Degrees, Order).

release(Vertex, Ready0-Degrees0, Ready-Degrees) :-
    get_assoc(Vertex, Degrees0, Degree, Degrees, Less),
    Less is Degree - 1,
    ( Less =:= 0 -> Ready = [Vertex|Ready0] ; Ready = Ready0 ).

%! complement(+Graph, -Complement)
%  Complement has the edges between different vertices that Graph lacks.
complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    maplist(strangers(Vertices), Graph, Complement).

strangers(Vertices, Vertex-Neighbours, Vertex-Others) :-
    ord_add_element(Neighbours, Vertex, Known),
    ord_subtract(Vertices, Known, Others).

%! compose(+First, +Second, -Graph)
%  Graph has an edge for each edge of First that is followed by one of Second.
compose(First, Second, Graph) :-
    ugraph_union(First, Second, Both),
    vertices(Both, Vertices),
    edges(First, Steps),
    findall(A-C, ( member(A-B, Steps), neighbours(B, Second, Ends), member(C, Ends) ), Edges),
    vertices_edges_to_ugraph(Vertices, Edges, Graph).

%! top_sort(+Graph, -Sorted, ?Tail)
%  As `top_sort/2`, as a list that ends in Tail.
top_sort(Graph, Sorted, Tail) :- top_sort(Graph, List), append(List, Tail, Sorted).

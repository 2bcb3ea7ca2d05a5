% Constraints over integers: global constraints

:- op(760, yfx, #<==>).
:- op(740, yfx, #\/).
:- op(700, xfx, [#=, #\=, #<, #=<, ins]).
:- op(450, xfx, ..).

%! all_different(+Xs)
%! all_distinct(+Xs)
%  Xs all differ. The first acts when one has a value. The second also removes each value that would
%  leave too few for the others.
all_different(Xs) :- '$fd_all_different'(all_different(Xs)).
all_distinct(Xs) :- '$fd_all_distinct'(all_distinct(Xs)).

%! sum(+Xs, +Comparison, ?Expression)
%! scalar_product(+Factors, +Xs, +Comparison, ?Expression)
%  The sum of Xs, or of each times its integer in Factors, compares like this with Expression.
sum(Xs, Comparison, Expression) :-
    must_be(list, Xs),
    foldl(add, Xs, 0, Sum),
    compare_sum(Comparison, Sum, Expression).

scalar_product(Factors, Xs, Comparison, Expression) :-
    must_be(list(integer), Factors),
    must_be(list, Xs),
    foldl(add_product, Factors, Xs, 0, Sum),
    compare_sum(Comparison, Sum, Expression).

add(X, Sum, Sum + ?(X)).

add_product(Factor, X, Sum, Sum + Factor * ?(X)).

compare_sum(Comparison, Sum, Expression) :-
    must_be_among([#=, #\=, #<, #>, #=<, #>=], scalar_product_relation, Comparison),
    relate(Comparison, Expression, Sum, _).

must_be_among(Values, Domain, Value) :-
    must_be(nonvar, Value),
    ( memberchk(Value, Values) -> true ; domain_error(Domain, Value) ).

%! chain(+Xs, +Comparison)
%  Each of Xs compares like this with the next. Comparison is not `#\=`.
chain(Xs, Comparison) :-
    Xs ins inf..sup,
    must_be_among([#=, #<, #>, #=<, #>=], chain_relation, Comparison),
    ( Xs = [First|Rest] -> foldl(relate(Comparison), Rest, First, _) ; true ).

relate(#=, Y, X, Y) :- X #= Y.
relate(#\=, Y, X, Y) :- X #\= Y.
relate(#<, Y, X, Y) :- X #< Y.
relate(#>, Y, X, Y) :- Y #< X.
relate(#=<, Y, X, Y) :- X #=< Y.
relate(#>=, Y, X, Y) :- Y #=< X.

%! lex_chain(+Lists)
%  Each of Lists is lexicographically at most the next.
lex_chain(Lists) :-
    must_be(list(list), Lists),
    maplist(integers, Lists),
    ( Lists = [First|Rest] -> foldl(lex_next, Rest, First, _) ; true ).

integers(Xs) :- Xs ins inf..sup.

lex_next(Next, Previous, Next) :- lex_at_most(Previous, Next, 1).

% The heads may be equal exactly if the tails are in order.
lex_at_most([], _, 1).
lex_at_most([X|Xs], Others, Truth) :-
    (   Others = [Y|Ys]
    ->  lex_at_most(Xs, Ys, Tails),
        X #< Y + Tails #<==> Truth
    ;   Truth = 0
    ).

%! element(?Index, +Xs, ?X)
%  X is the element of Xs at Index, from 1.
element(Index, Xs, X) :- '$fd_element'(element(Index, Xs, X)).

%! tuples_in(+Tuples, +Rows)
%  Each list in Tuples is one of Rows, which are lists of integers.
tuples_in(Tuples, Rows) :- '$fd_tuples_in'(tuples_in(Tuples, Rows)).

%! global_cardinality(+Xs, +Pairs)
%! global_cardinality(+Xs, +Pairs, +Options)
%  Each of Xs is a key in Pairs, and for each `Key-Count`, Count of them are Key. With the option
%  `cost(Cost, Matrix)`, Matrix has a row for each of Xs and a column for each key, and Cost is the sum
%  of the entries that they choose.
global_cardinality(Xs, Pairs) :- '$fd_cardinality'(global_cardinality(Xs, Pairs)).

global_cardinality(Xs, Pairs, Options) :-
    must_be(list(nonvar), Options),
    global_cardinality(Xs, Pairs),
    (   memberchk(cost(Cost, Matrix), Options)
    ->  must_be(list(list(integer)), Matrix),
        pairs_keys(Pairs, Keys),
        maplist(chosen_cost(Keys), Xs, Matrix, Costs),
        sum(Costs, #=, Cost)
    ;   true
    ).

chosen_cost(Keys, X, Row, Cost) :-
    transpose([Keys, Row], Choices),
    tuples_in([[X, Cost]], Choices).

%! circuit(+Successors)
%  Going from each position, from 1, to its element of Successors is one cycle through them all.
circuit(Successors) :- '$fd_circuit'(circuit(Successors)).

%! cumulative(+Tasks)
%! cumulative(+Tasks, +Options)
%  At no time do the Tasks that run use more than `limit(Limit)`, or 1. Each is
%  `task(Start, Duration, End, Use, Name)`, with a Duration above 0.
cumulative(Tasks) :- cumulative(Tasks, []).

cumulative(Tasks, Options) :-
    must_be(list(nonvar), Options),
    (   Options == [] -> Limit = 1
    ;   Options = [limit(Limit)] -> true
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    '$fd_cumulative'(cumulative(Tasks, [limit(Limit)])).

%! serialized(+Starts, +Durations)
%  No two of the tasks with these Starts and integer Durations overlap.
serialized(Starts, Durations) :-
    must_be(list(integer), Durations),
    integers(Starts),
    pairs_keys_values(Tasks, Starts, Durations),
    all_apart(Tasks).

%! disjoint2(+Rectangles)
%  No two Rectangles overlap. Each is a term of any name with the arguments X, Width, Y and Height.
disjoint2(Rectangles) :-
    must_be(list(compound), Rectangles),
    maplist(box, Rectangles, Boxes),
    all_apart(Boxes).

box(Rectangle, box(X, Width, Y, Height)) :-
    (   Rectangle =.. [_, X, Width, Y, Height]
    ->  integers([X, Width, Y, Height])
    ;   domain_error(rectangle, Rectangle)
    ).

all_apart([]).
all_apart([First|Rest]) :-
    maplist(apart(First), Rest),
    all_apart(Rest).

apart(S-D, T-E) :- S + D #=< T #\/ T + E #=< S.
apart(box(X, W, Y, H), box(U, V, S, T)) :-
    (X + W #=< U #\/ U + V #=< X) #\/ (Y + H #=< S #\/ S + T #=< Y).

%! automaton(+Xs, +Nodes, +Arcs)
%! automaton(?Items, ?Template, +Xs, +Nodes, +Arcs, +Counters, +Initials, ?Finals)
%  Xs lead from a `source(Node)` to a `sink(Node)` of Nodes along Arcs, each `arc(From, Integer, To)`.
%  Counters are variables that go from Initials to Finals. An `arc(From, Integer, To, Expressions)` gives
%  their next values, from themselves and from the variables of Template, which stands for each of Items.
automaton(Xs, Nodes, Arcs) :- automaton(_, _, Xs, Nodes, Arcs, [], [], _).

automaton(Items, Template, Xs, Nodes, Arcs, Counters, Initials, Finals) :-
    maplist(must_be(list), [Xs, Nodes, Arcs, Counters, Initials]),
    ( var(Items) -> Items = Xs ; must_be(list, Items) ),
    maplist(move(Counters), Arcs, Moves, Updates0),
    list_to_set(Updates0, Updates),
    foldl(move_states, Moves, States0, []),
    foldl(node_state, Nodes, States1, States0),
    list_to_set(States1, States),
    maplist(transition(States, Updates), Moves, Updates0, Rows),
    marked_state(source, Nodes, States, First),
    marked_state(sink, Nodes, States, Last),
    transpose(Updates, Columns),
    Machine = machine(Rows, Template-Counters-Columns),
    foldl(step(Machine), Xs, Items, First-Initials, Last-Finals).

move(Counters, Arc, move(From, Label, To), Update) :-
    must_be(nonvar, Arc),
    (   Arc = arc(From, Label, To) -> Update = Counters
    ;   Arc = arc(From, Label, To, Update), same_length(Counters, Update) -> true
    ;   domain_error(automaton_arc, Arc)
    ).

move_states(move(From, _, To), [From, To|States], States).

node_state(Node, [State|States], States) :-
    must_be(nonvar, Node),
    ( ( Node = source(State) ; Node = sink(State) ) -> true ; domain_error(automaton_node, Node) ).

transition(States, Updates, move(From, Label, To), Update, [Source, Label, Target, Choice]) :-
    position(States, From, Source),
    position(States, To, Target),
    position(Updates, Update, Choice).

position(Terms, Term, Position) :- nth1(Position, Terms, Same), Same == Term, !.

marked_state(Mark, Nodes, States, State) :-
    Node =.. [Mark, Name],
    findall([Position], ( member(Node, Nodes), position(States, Name, Position) ), Rows),
    tuples_in([[State]], Rows).

step(machine(Rows, Rule), X, Item, State-Values, Next-NextValues) :-
    tuples_in([[State, X, Next, Choice]], Rows),
    (   Values == []
    ->  NextValues = []
    ;   copy_term_nat(Rule, Item-Values-Columns),
        maplist(chosen_value(Choice), Columns, NextValues)
    ).

chosen_value(Choice, Expressions, Value) :-
    maplist(#=, Values, Expressions),
    element(Choice, Values, Value).

%! transpose(+Rows, ?Columns)
%  Columns are those of the matrix with these Rows, which are lists of one length.
transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    (   Rows = [First|_]
    ->  maplist(same_length(First), Rows),
        foldl(column, First, Columns, Rows, _)
    ;   Columns = []
    ).

column(_, Column, Rows, Rests) :- maplist(first_and_rest, Rows, Column, Rests).

first_and_rest([First|Rest], First, Rest).

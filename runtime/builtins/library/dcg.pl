% Grammar rules

:- meta_predicate phrase(//, ?), phrase(//, ?, ?).

%! dcg_translate_rule(+Rule, -Clause)
%  Clause is the translation of the grammar rule `Head --> Body` or `Head, Pushback --> Body`.
dcg_translate_rule((Left --> Body), Clause) :-
    expect_acyclic(Left-Body),
    (   nonvar(Left), Left = (Name, Pushback)
    ->  nonterminal(Name, S0, S, Head),
        body(Body, S0, S1, Parse),
        push_back(Pushback, S, S1, Restore),
        Goals = (Parse, Restore)
    ;   nonterminal(Left, S0, S, Head),
        body(Body, S0, S, Goals)
    ),
    clause_of(Head, S0, Goals, Translation),
    Clause = Translation.

push_back(List, S0, S, Goal) :-
    '$skip_list'(_, List, Tail),
    ( var(Tail) -> Goal = phrase(List, S0, S) ; terminals(List, S0, S, Goal) ).

% Leading terminals move into the head, where they select the clause.
clause_of(Head, Input, Goals, Clause) :-
    (   Goals = (Left = Right), Left == Input
    ->  Input = Right,
        Clause = (Head :- true)
    ;   Goals = (First, Rest), nonvar(First), First = (Left = Right), Left == Input
    ->  Input = Right,
        Clause = (Head :- Rest)
    ;   Clause = (Head :- Goals)
    ).

expect_acyclic(Term) :- ( acyclic_term(Term) -> true ; must_be(acyclic, Term) ).

% Goal parses Body from the list S0, and leaves S.
body(Body, S0, S, Goal) :-
    (   var(Body)
    ->  Goal = phrase(Body, S0, S)
    ;   is_construct(Body)
    ->  construct(Body, S0, S, Goal)
    ;   string(Body)
    ->  terminals(Body, S0, S, Goal)
    ;   nonterminal(Body, S0, S, Goal)
    ).

is_construct([]).
is_construct([_|_]).
is_construct((_, _)).
is_construct((_ ; _)).
is_construct('|'(_, _)).
is_construct((_ -> _)).
is_construct((_ *-> _)).
is_construct(\+ _).
is_construct({}).
is_construct({_}).
is_construct(!).
is_construct(_:_).

construct([], S0, S, S0 = S).
construct([X|Xs], S0, S, Goal) :- terminals([X|Xs], S0, S, Goal).
construct((A, B), S0, S, (GoalA, GoalB)) :- body(A, S0, S1, GoalA), body(B, S1, S, GoalB).
construct((A ; B), S0, S, (GoalA ; GoalB)) :- body(A, S0, S, GoalA), body(B, S0, S, GoalB).
construct('|'(A, B), S0, S, Goal) :- construct((A ; B), S0, S, Goal).
construct((A -> B), S0, S, (If -> Then)) :- construct((A, B), S0, S, (If, Then)).
construct((A *-> B), S0, S, (If *-> Then)) :- construct((A, B), S0, S, (If, Then)).
construct(\+ A, S0, S, (\+ Goal, S0 = S)) :- body(A, S0, _, Goal).
construct({}, S0, S, S0 = S).
construct({Goal}, S0, S, (Goal, S0 = S)).
construct(!, S0, S, (!, S0 = S)).
construct(Module:A, S0, S, Module:Goal) :- body(A, S0, S, Goal).

terminals(Terminals, S0, S, S0 = Input) :-
    ( string(Terminals) -> string_codes(Terminals, List) ; List = Terminals ),
    ( is_list(List) -> true ; must_be(list, List) ),
    append(List, S, Input).

nonterminal(Name, S0, S, Goal) :-
    (   \+ callable(Name)
    ->  must_be(callable, Name)
    ;   Name = Module:Plain
    ->  Goal = Module:Extended,
        nonterminal(Plain, S0, S, Extended)
    ;   is_construct(Name)
    ->  permission_error(define, dcg_nonterminal, Name)
    ;   Name =.. Parts,
        append(Parts, [S0, S], All),
        Goal =.. All
    ).

%! phrase(:Body, ?List)
%! phrase(:Body, ?List, ?Rest)
%  The grammar Body parses List, up to its end or up to Rest.
phrase(Body, List) :- phrase(Body, List, []).

phrase(Body, List, Rest) :-
    expect_input(List),
    expect_input(Rest),
    ( nonvar(Body), Body = _:Plain -> true ; Plain = Body ),
    (   var(Plain)
    ->  '$expected'(callable, Plain, phrase/3)
    ;   ( is_construct(Plain) ; string(Plain) )
    ->  expect_acyclic(Body),
        body(Body, S0, S, Goal),
        S0 = List,
        S = Rest,
        call(Goal)
    ;   call(Body, List, Rest)
    ).

% Only the first cell is checked, so that a call does not cost the length of the input.
expect_input(List) :-
    ( ( var(List) ; List == [] ; List = [_|_] ) -> true ; '$expected'(list, List, phrase/3) ).

% Run-time support for constraint functional logic programs
%
% A value is a number, a logic variable, or a constructor whose arguments may be thunks,
% '$cfl_thunk'(Done, Value, Goal). A logic variable is only ever bound to a term without thunks.

%! '$cfl_start'
%  From here on, the engine does not wait for the solver.
'$cfl_start' :-
    '$solver_set_mode'(cfl).

%! '$cfl_finish'(+Term)
%  The solver has agreed, and Prolog may go on with Term.
'$cfl_finish'(Term) :-
    '$clpq_expose'(Term),
    '$clpq_settle',
    '$solver_set_mode'([]).

%! '$cfl_prolog'(+Goal)
%  Calls the Prolog goal, once the solver has agreed.
'$cfl_prolog'(Goal) :-
    '$cfl_finish'(Goal),
    call(user:Goal),
    '$cfl_start'.

%! '$cfl_show'(+Value)
%  Proves a goal that is a call: its result is `true`, or is printed.
'$cfl_show'(Value) :-
    (   ( Value == true ; Value == false ) -> Value == true
    ;   '$cfl_normal'(Value, Term),
        '$cfl_prolog'((writeq(Term), nl))
    ).

% Evaluation

%! '$cfl_value'(+Term, -Value)
%  Value is the value of Term, which may be a thunk.
'$cfl_value'(Term, Value) :-
    (   nonvar(Term), Term = '$cfl_thunk'(Done, Shared, Goal)
    ->  Value = Shared,
        ( var(Done) -> Done = true, call(user:Goal, Shared) ; true )
    ;   Value = Term
    ).

%! '$cfl_normal'(+Term, -Normal)
%  Normal is Term with every thunk in it evaluated.
'$cfl_normal'(Term, Normal) :-
    '$cfl_value'(Term, Value),
    (   \+ compound(Value) -> Normal = Value
    ;   Value = [Head|Tail] ->
        Normal = [NormalHead|NormalTail],
        '$cfl_normal'(Head, NormalHead),
        '$cfl_normal'(Tail, NormalTail)
    ;   functor(Value, Name, Arity),
        functor(Normal, Name, Arity),
        normal_arguments(1, Arity, Value, Normal)
    ).

normal_arguments(At, Arity, Value, Normal) :-
    arg(At, Value, Argument),
    arg(At, Normal, NormalArgument),
    (   At =:= Arity -> '$cfl_normal'(Argument, NormalArgument)
    ;   '$cfl_normal'(Argument, NormalArgument),
        Next is At + 1,
        normal_arguments(Next, Arity, Value, Normal)
    ).

% Comparisons

%! '$cfl_equal'(+Value1, +Value2)
%  Makes two values equal, evaluating them only until they differ.
'$cfl_equal'(A, B) :-
    (   var(A) -> bind(A, B)
    ;   var(B) -> bind(B, A)
    ;   A = [HeadA|TailA] ->
        B = [HeadB|TailB],
        equal(HeadA, HeadB),
        equal(TailA, TailB)
    ;   compound(A) ->
        functor(A, Name, Arity),
        functor(B, Name, Arity),
        equal_arguments(1, Arity, A, B)
    ;   A == B
    ).

equal(TermA, TermB) :-
    '$cfl_value'(TermA, A),
    '$cfl_value'(TermB, B),
    '$cfl_equal'(A, B).

equal_arguments(At, Arity, A, B) :-
    arg(At, A, ArgumentA),
    arg(At, B, ArgumentB),
    (   At =:= Arity -> equal(ArgumentA, ArgumentB)
    ;   equal(ArgumentA, ArgumentB),
        Next is At + 1,
        equal_arguments(Next, Arity, A, B)
    ).

bind(Var, Value) :-
    (   compound(Value)
    ->  '$cfl_normal'(Value, Normal),
        unify_with_occurs_check(Var, Normal)
    ;   Var = Value
    ).

% Truth is whether the values A and B are equal. Where that depends on a variable there are two
% answers, which exclude each other; a Truth that is known already spares the other.
same(A, B, Truth) :-
    (   ( var(A) ; var(B) ) ->
        (   A == B -> Truth = true
        ;   Truth = true, '$cfl_equal'(A, B)
        ;   Truth = false, apart(A, B)
        )
    ;   functor(A, Name, Arity), functor(B, Name, Arity) -> same_arguments(1, Arity, A, B, Truth)
    ;   Truth = false
    ).

same_arguments(At, Arity, A, B, Truth) :-
    (   At > Arity -> Truth = true
    ;   arg(At, A, TermA), '$cfl_value'(TermA, ArgumentA),
        arg(At, B, TermB), '$cfl_value'(TermB, ArgumentB),
        (   At =:= Arity -> same(ArgumentA, ArgumentB, Truth)
        ;   same(ArgumentA, ArgumentB, Same),
            (   Same == true
            ->  Next is At + 1,
                same_arguments(Next, Arity, A, B, Truth)
            ;   Truth = false
            )
        )
    ).

apart(A, B) :-
    (   may_be_number(A), may_be_number(B) -> '$clpq_post'(A \= B)
    ;   '$cfl_normal'(A-B, NormalA-NormalB),
        dif(NormalA, NormalB)
    ).

may_be_number(Value) :-
    ( var(Value) -> true ; number(Value) ).

%! '$cfl_require'(+Comparison)
%  Makes Comparison hold: `==` or `\==` of two values, `=` or `\=` of a value and a formula, or an
%  arithmetic comparison of two formulas.
'$cfl_require'(A == B) :- !, '$cfl_equal'(A, B).
'$cfl_require'(A \== B) :- !, same(A, B, false).
'$cfl_require'(A = B) :- !, ( var(A) -> '$clpq_post'(A = B) ; number(A), '$clpq_post'(B = A) ).
'$cfl_require'(A \= B) :- !, ( may_be_number(A) -> '$clpq_post'(A =\= B) ; true ).
'$cfl_require'(Comparison) :- '$clpq_post'(Comparison).

%! '$cfl_truth'(+Comparison, -Truth)
%  Truth is whether Comparison holds. If that is open, it is made to hold and then not to.
'$cfl_truth'(A == B, Truth) :- !, same(A, B, Truth).
'$cfl_truth'(A \== B, Truth) :- !, same(A, B, Same), negation(Same, Truth).
'$cfl_truth'(A = B, Truth) :- !, ( may_be_number(A) -> '$cfl_truth'(A =:= B, Truth) ; Truth = false ).
'$cfl_truth'(A \= B, Truth) :- !, '$cfl_truth'(A = B, Same), negation(Same, Truth).
'$cfl_truth'(Comparison, Truth) :-
    (   ground(Comparison)
    ->  ( '$clpq_post'(Comparison) -> Truth = true ; Truth = false )
    ;   Truth = true, '$clpq_post'(Comparison)
    ;   Truth = false, '$clpq_opposite'(Comparison, Opposite), '$clpq_post'(Opposite)
    ).

negation(true, false).
negation(false, true).

%! '$cfl_boolean'(?Value)
%  Value is `true` or `false`.
'$cfl_boolean'(true).
'$cfl_boolean'(false).

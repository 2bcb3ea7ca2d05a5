% Subterms

:- meta_predicate mapargs(2, ?, ?), mapsubterms(2, ?, ?).

%! sub_term(?Sub, +Term)
%  Sub unifies with Term or with a term within it, depth first.
sub_term(Sub, Term) :-
    must_be(acyclic, Term),
    within(Term, Sub).

within(Term, Term).
within(Term, Sub) :-
    compound(Term),
    Term =.. [_|Arguments],
    member(Argument, Arguments),
    within(Argument, Sub).

%! sub_var(@Sub, +Term)
%! contains_var(@Sub, +Term)
%! free_of_var(@Sub, +Term)
%  Some subterm of Term is identical to Sub; for `free_of_var/2`, none is.
sub_var(Sub, Term) :- sub_term(Found, Term), Found == Sub, !.
contains_var(Sub, Term) :- sub_var(Sub, Term).
free_of_var(Sub, Term) :- \+ sub_var(Sub, Term).

%! contains_term(?Sub, +Term)
%! free_of_term(@Sub, +Term)
%  Some subterm of Term unifies with Sub; for `free_of_term/2`, none does.
contains_term(Sub, Term) :- sub_term(Sub, Term), !.
free_of_term(Sub, Term) :- \+ sub_term(Sub, Term).

%! occurrences_of_term(@Sub, +Term, -Count)
%! occurrences_of_var(@Sub, +Term, -Count)
%  Count subterms of Term unify with Sub, or are identical to it.
occurrences_of_term(Sub, Term, Count) :- aggregate_all(count, sub_term(Sub, Term), Count).
occurrences_of_var(Sub, Term, Count) :-
    aggregate_all(count, ( sub_term(Found, Term), Found == Sub ), Count).

%! nonground(@Term, -Variable)
%  Variable is the first variable of Term.
nonground(Term, Variable) :- term_variables(Term, [Variable|_]).

%! variant(@X, @Y)
%  The same as `X =@= Y`.
variant(X, Y) :- X =@= Y.

%! subsumes_chk(@General, @Specific)
%! subsumes(?General, @Specific)
%  The same as `subsumes_term/2`. `subsumes/2` goes on to unify the two.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.

%! mapargs(:Goal, ?Term, ?Mapped)
%  The terms have one name and arity, and Goal holds for each pair of their arguments.
mapargs(Goal, Term, Mapped) :-
    (   nonvar(Term)
    ->  functor(Term, Name, Arity), functor(Mapped, Name, Arity)
    ;   functor(Mapped, Name, Arity), functor(Term, Name, Arity)
    ),
    Term =.. [_|Arguments],
    Mapped =.. [_|Results],
    maplist(Goal, Arguments, Results).

%! mapsubterms(:Goal, +Term, -Mapped)
%  Mapped is Term with New for each outermost subterm Old for which `call(Goal, Old, New)` holds.
mapsubterms(Goal, Term, Mapped) :-
    must_be(acyclic, Term),
    rewrite(Goal, Term, Mapped).

rewrite(Goal, Term, Mapped) :-
    (   call(Goal, Term, New)
    ->  Mapped = New
    ;   compound(Term)
    ->  mapargs(rewrite(Goal), Term, Mapped)
    ;   Mapped = Term
    ).

%! comma_list(?Conjunction, ?List)
%  List has the goals of Conjunction.
comma_list(Conjunction, List) :-
    (   var(Conjunction), is_list(List)
    ->  List = [First|Rest],
        conjunction(Rest, First, Conjunction)
    ;   must_be(acyclic, Conjunction),
        conjuncts(Conjunction, List, [])
    ).

conjunction([], Last, Last).
conjunction([Next|Rest], First, (First, Others)) :- conjunction(Rest, Next, Others).

conjuncts(Goal, List, Tail) :-
    (   nonvar(Goal), Goal = (First, Second)
    ->  conjuncts(First, List, Middle),
        conjuncts(Second, Middle, Tail)
    ;   List = [Goal|Tail]
    ).

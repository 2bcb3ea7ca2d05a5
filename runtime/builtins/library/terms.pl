% Subterms

:- meta_predicate mapargs(2, ?, ?), mapsubterms(2, ?, ?), foldsubterms(3, +, +, -).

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

%! foldsubterms(:Goal, +Term, +Start, -End)
%  As `foldl/4`, over the outermost subterms of Term for which Goal succeeds.
foldsubterms(Goal, Term, Start, End) :-
    must_be(acyclic, Term),
    fold_within(Goal, Term, Start, End).

fold_within(Goal, Term, Start, End) :-
    (   nonvar(Term), call(Goal, Term, Start, Next)
    ->  End = Next
    ;   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        foldl(fold_within(Goal), Arguments, Start, End)
    ;   End = Start
    ).

%! same_functor(?X, ?Y)
%! same_functor(?X, ?Y, ?Arity)
%! same_functor(?X, ?Y, ?Name, ?Arity)
%  X and Y have one name and arity.
same_functor(X, Y) :- same_functor(X, Y, _, _).
same_functor(X, Y, Arity) :- same_functor(X, Y, _, Arity).

same_functor(X, Y, Name, Arity) :-
    ( nonvar(Y) -> functor(Y, Name, Arity) ; true ),
    functor(X, Name, Arity),
    functor(Y, Name, Arity).

%! term_subsumer(+X, +Y, -General)
%  General is the most specific term that subsumes both.
term_subsumer(X, Y, General) :-
    must_be(acyclic, X-Y),
    empty_assoc(None),
    generalise(X, Y, General, None, _).

generalise(X, Y, General, Seen0, Seen) :-
    (   X == Y
    ->  General = X, Seen = Seen0
    ;   compound(X), compound(Y), same_functor(X, Y)
    ->  X =.. [Name|Xs],
        Y =.. [Name|Ys],
        foldl(generalise, Xs, Ys, Arguments, Seen0, Seen),
        General =.. [Name|Arguments]
    ;   get_assoc(X-Y, Seen0, Variable)
    ->  General = Variable, Seen = Seen0
    ;   put_assoc(X-Y, Seen0, General, Seen)
    ).

%! varnumbers(+Term, -Copy)
%  Copy is Term with a variable for each `'$VAR'(N)`, which undoes `numbervars/1`.
varnumbers(Term, Copy) :- mapsubterms(numbered_variable(_), Term, Copy).

numbered_variable(Known, Term, Variable) :-
    compound(Term),
    Term = '$VAR'(Number),
    integer(Number),
    memberchk(Number-Variable, Known).

%! semicolon_list(?Disjunction, ?List)
%  List has the branches of Disjunction.
semicolon_list(Disjunction, List) :-
    (   var(Disjunction), is_list(List)
    ->  reverse(List, [Last|Others]),
        foldl(either, Others, Last, Disjunction)
    ;   nonvar(Disjunction), Disjunction = (Left ; Right)
    ->  semicolon_list(Left, Lefts),
        semicolon_list(Right, Rights),
        append(Lefts, Rights, List)
    ;   List = [Disjunction]
    ).

either(A, B, (A ; B)).

%! mkconj(+A, +B, -Conjunction)
%  Conjunction is `A, B`, without a part that is `true`.
mkconj(A, B, Conjunction) :-
    ( A == true -> Conjunction = B ; B == true -> Conjunction = A ; Conjunction = (A, B) ).

%! pi_head(?Indicator, ?Head)
%  Head is the most general goal of the predicate `Name/Arity` or `Name//Arity`.
pi_head(Indicator, Head) :-
    (   ( subsumes_term(_:_, Indicator) ; subsumes_term(_:_, Head) )
    ->  Indicator = Module:Plain, Head = Module:Goal, pi_head(Plain, Goal)
    ;   nonvar(Indicator), Indicator = Name//Visible
    ->  Arity is Visible + 2, functor(Head, Name, Arity)
    ;   Indicator = Name/Arity, functor(Head, Name, Arity)
    ).

%! copy_term(+Variables, +Term, -NewVariables, -Copy)
%  Copy is Term with new variables for just those in Variables.
copy_term(Variables, Term, NewVariables, Copy) :-
    term_variables(Variables, Renamed),
    term_variables(Renamed-Term, All),
    append(Renamed, Kept, All),
    copy_term_nat(t(Kept, Variables, Term), t(Kept, NewVariables, Copy)).

%! functor(?Term, ?Name, ?Arity, ?Type)
%  As `functor/3`. Type is `compound`, `atom` or `atomic`, or `callable` for either of the first two.
functor(Term, Name, Arity, Type) :-
    (   ( compound(Term) ; var(Term), Type == compound )
    ->  compound_name_arity(Term, Name, Arity)
    ;   functor(Term, Name, Arity)
    ),
    ( compound(Term) -> Own = compound ; atom(Term) -> Own = atom ; Own = atomic ),
    ( Type = Own -> true ; Type == callable -> Own \== atomic ; Type == atomic, Own == atom ).

%! term_singletons(@Term, -Variables)
%  Variables are those that occur just once in Term.
term_singletons(Term, Variables) :-
    '$variable_names'(Term, Names),
    convlist(singleton, Names, Variables).

singleton('_' = Variable, Variable).

%! is_most_general_term(@Term)
%  Term is an atom, or a list or a compound term whose elements or arguments are distinct variables.
is_most_general_term(Term) :-
    (   is_list(Term)
    ->  Parts = Term
    ;   compound(Term)
    ->  compound_name_arguments(Term, _, Parts)
    ;   atom(Term),
        Parts = []
    ),
    term_variables(Parts, Variables),
    Variables == Parts,
    term_attvars(Parts, []).

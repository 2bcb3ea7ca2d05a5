% Term and goal expansion

%! expand_term(+Term, -Expanded)
%  Expanded is the clause, or the list of clauses, that loading Term adds: the program's
%  `term_expansion/2` is tried first, then grammar rules are translated, then goals are expanded.
expand_term(Term, Expanded) :-
    (   nonvar(Term),
        hook(term_expansion, Term, Replacement)
    ->  true
    ;   Replacement = Term
    ),
    (   is_list(Replacement)
    ->  maplist(translated, Replacement, Clauses)
    ;   translated(Replacement, Clauses)
    ),
    Expanded = Clauses.

%! $expand(+Term, -Expanded)
%  For the loader, whatever a program defines as expand_term/2.
'$expand'(Term, Expanded) :- expand_term(Term, Expanded).

%! $expand_end(+End, -Clauses)
%  What the libraries in use add at the end of a file.
'$expand_end'(End, Clauses) :-
    '$expanders'(term_expansion, Modules),
    findall(Clause,
            (   member(Module, Modules), Module \== user,
                once(call(Module:term_expansion, End, Terms)),
                ( is_list(Terms) -> member(Term, Terms) ; Term = Terms ),
                Term \== End,
                translated(Term, Clause)
            ),
            Clauses).

hook(Name, Term, Replacement) :-
    '$expanders'(Name, Modules),
    member(Module, Modules),
    call(Module:Name, Term, Replacement).

translated(Term, Clause) :-
    (   var(Term)
    ->  Clause = Term
    ;   Term = (_ --> _)
    ->  dcg_translate_rule(Term, Rule),
        translated(Rule, Clause)
    ;   Term = (Head :- Body)
    ->  Clause = (Head :- Expanded),
        expand_goal(Body, Expanded)
    ;   Term = (:- Body)
    ->  Clause = (:- Expanded),
        expand_goal(Body, Expanded)
    ;   Clause = Term
    ).

%! expand_goal(+Goal, -Expanded)
%  Expanded is Goal with the program's `goal_expansion/2` applied to it and to the goals within its
%  control constructs, until nothing changes. An expansion that holds its own goal is left at that.
expand_goal(Goal, Expanded) :-
    (   '$expanders'(goal_expansion, [_|_])
    ->  must_be(acyclic, Goal),
        expanded([], Goal, Expanded)
    ;   Expanded = Goal
    ).

% Origins are the goals that Goal came from.
expanded(Origins, Goal, Expanded) :-
    (   var(Goal)
    ->  Expanded = Goal
    ;   \+ ( member(Origin, Origins), Origin =@= Goal ),
        hook(goal_expansion, Goal, Replacement)
    ->  expanded([Goal|Origins], Replacement, Expanded)
    ;   subgoals(Goal, Goals, Rebuilt, Replacements)
    ->  maplist(expanded(Origins), Goals, Replacements),
        Expanded = Rebuilt
    ;   Expanded = Goal
    ).

subgoals((A, B), [A, B], (C, D), [C, D]).
subgoals((A ; B), [A, B], (C ; D), [C, D]).
subgoals((A -> B), [A, B], (C -> D), [C, D]).
subgoals((A *-> B), [A, B], (C *-> D), [C, D]).
subgoals(\+ A, [A], \+ B, [B]).
subgoals(X^A, [A], X^B, [B]).
subgoals(call(A), [A], call(B), [B]).
subgoals(once(A), [A], once(B), [B]).
subgoals(ignore(A), [A], ignore(B), [B]).
subgoals(forall(A, B), [A, B], forall(C, D), [C, D]).
subgoals(catch(A, Ball, B), [A, B], catch(C, Ball, D), [C, D]).
subgoals(findall(X, A, List), [A], findall(X, B, List), [B]).
subgoals(bagof(X, A, List), [A], bagof(X, B, List), [B]).
subgoals(setof(X, A, List), [A], setof(X, B, List), [B]).
subgoals(aggregate_all(X, A, Result), [A], aggregate_all(X, B, Result), [B]).

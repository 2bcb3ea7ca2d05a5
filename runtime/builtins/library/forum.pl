% Support for Forum programs

%! '$forum_no_answers'(-Seen)
%! '$forum_new_answer'(+Answer, +Seen)
%  Seen is a set of answers that outlasts backtracking. Adding one twice fails,
%  unless it has variables: those may differ in their constraints.
'$forum_no_answers'(Seen) :- empty_nb_set(Seen).

'$forum_new_answer'(Answer, Seen) :-
    (   ground(Answer)
    ->  add_nb_set(Answer, Seen, true)
    ;   true
    ).

% A run of transitions (rules that only move atoms without arguments) has the
% effect of one transition. Two runs from the same sequent with the same effect
% can go on in just the same ways, so the second is dropped. That is what makes
% the search of a bounded Petri net end.
%
% An effect is a list of change(Place, Taken, Added), sorted by Place. The net
% change would not do: an atom that was taken and put back now falls due in
% this premise, and cannot be left for the next.

%! '$forum_fire'(+Transition, +History0, -History)
%  Extends the run in History0, and fails if an earlier one had the same effect.
'$forum_fire'(Transition, History0, run(Effect, Seen)) :-
    (   History0 = run(Effect0, Seen)
    ->  compose(Effect0, Transition, Effect)
    ;   Effect = Transition,
        empty_nb_set(Seen)
    ),
    add_nb_set(Effect, Seen, true).

compose([], Second, Second).
compose([Change|First], Second, Effect) :-
    compose(Second, Change, First, Effect).

compose([], Change, First, [Change|First]).
compose([Change2|Second], Change1, First, [Change|Effect]) :-
    Change1 = change(Place1, Taken1, Added1),
    Change2 = change(Place2, Taken2, Added2),
    (   Place1 < Place2
    ->  Change = Change1,
        compose(First, [Change2|Second], Effect)
    ;   Place1 > Place2
    ->  Change = Change2,
        compose(Second, Change1, First, Effect)
    ;   Passed is min(Added1, Taken2),
        Taken is Taken1 + Taken2 - Passed,
        Added is Added1 + Added2 - Passed,
        Change = change(Place1, Taken, Added),
        compose(First, Second, Effect)
    ).

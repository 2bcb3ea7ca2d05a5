% Breadth-first search for Forum programs

% A state is all that is left of a proof: a stack of `scope(Atoms, Tasks)`, innermost first. The Atoms
% were added to a premise that is open, which has to consume them, and Tasks come once the scope's
% current sequent is proved:
%
%   premise(Atoms)   Prove a premise with Atoms added, in a scope of its own.
%   last(Atoms)      The same in this scope, which ends with it. So a cycle of rules is a cycle of states.
%   goal(Goal)       Run side conditions.

%! $forum_breadth(+Step, +Tasks, ?Answer)
%  Carries out Tasks, visiting each state once, and those of the shortest proofs first.
%  `call(Step, Atom, State0, State, Tasks)` applies a rule.
'$forum_breadth'(Step, Tasks, Answer) :-
    empty_nb_set(Seen),
    empty_nb_set(Next),
    (   proceed(Tasks, [], [], State),
        arrive(State, Answer, Seen, Next)
    ;   level(Next, Step, Seen, Answer)
    ).

level(Set, Step, Seen, Answer) :-
    nb_set_to_list(Set, Nodes),
    Nodes \== [],
    empty_nb_set(Next),
    (   member(node(Answer, Before, Constraints), Nodes),
        maplist(call, Constraints),
        '$forum_take'(Atom, Before, Taken),
        call(Step, Atom, Taken, [scope(Atoms, Old)|Outer], New),
        append(New, Old, Tasks),
        proceed(Tasks, Atoms, Outer, State),
        arrive(State, Answer, Seen, Next)
    ;   level(Next, Step, Seen, Answer)
    ).

% Succeeds at the end of a proof. Any other state that is new is kept for the next level.
arrive(State, Answer, Seen, Next) :-
    (   State == proved
    ->  true
    ;   copy_term(Answer-State, Values-Copy, Constraints),
        Node = node(Values, Copy, Constraints),
        add_nb_set(Node, Seen, true),
        add_nb_set(Node, Next),
        fail
    ).

% Does a scope's tasks, up to the first that needs a rule.
proceed([], [], Outer, State) :-
    (   Outer = [scope(Atoms, Tasks)|Rest]
    ->  proceed(Tasks, Atoms, Rest, State)
    ;   State = proved
    ).
proceed([Task|Tasks], Atoms, Outer, State) :-
    task(Task, Tasks, Atoms, Outer, State).

task(premise(Added), Tasks, Atoms, Outer, [scope(Sorted, []), scope(Atoms, Tasks)|Outer]) :-
    msort(Added, Sorted).
task(last(Added), Tasks, Atoms, Outer, [scope(Sorted, Tasks)|Outer]) :-
    append(Added, Atoms, All),
    msort(All, Sorted).
task(goal(Goal), Tasks, Atoms, Outer, State) :-
    ( memberchk(last(_), Tasks) -> true ; Atoms == [] ),
    call(Goal),
    proceed(Tasks, Atoms, Outer, State).

%! $forum_take(?Atom, +State0, -State)
%  Takes Atom from any scope. Equal atoms of one scope are one choice.
'$forum_take'(Atom, [scope(Atoms, Tasks)|Outer], State) :-
    (   select_distinct(Atoms, Atom, Rest),
        State = [scope(Rest, Tasks)|Outer]
    ;   State = [scope(Atoms, Tasks)|Others],
        '$forum_take'(Atom, Outer, Others)
    ).

select_distinct([First|Atoms], Atom, Rest) :-
    (   Atom = First,
        \+ ( Atoms = [Second|_], Second == First ),
        Rest = Atoms
    ;   Rest = [First|Others],
        select_distinct(Atoms, Atom, Others)
    ).

% Control
%
% The compiler expands most of these in place, wherever their goals are written out. It does so here
% too, which is why some seem to be defined by themselves.

:- meta_predicate((\+(0), not(0), once(0), ignore(0), forall(0, 0), apply(:, +))).
:- meta_predicate((findall(?, 0, -), findall(?, 0, -, ?), catch(0, ?, 0), catch_with_backtrace(0, ?, 0))).

%! \+(:Goal)
%! not(:Goal)
%  Goal has no answer.
\+(Goal) :- \+ call(Goal).
not(Goal) :- \+ call(Goal).

%! once(:Goal)
%  The first answer of Goal.
once(Goal) :- call(Goal), !.

%! ignore(:Goal)
%  The first answer of Goal, or success if it has none.
ignore(Goal) :- ( call(Goal) -> true ; true ).

%! forall(:Condition, :Action)
%  Action succeeds for every answer of Condition.
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).

%! apply(:Goal, +Arguments)
%  Proves Goal with the list of Arguments added to it.
apply(Qualified, Extra) :-
    strip_module(Qualified, Module, Goal),
    Goal =.. Own,
    append(Own, Extra, All),
    Whole =.. All,
    call(Module:Whole).

%! findall(?Template, :Goal, -List)
%! findall(?Template, :Goal, -List, ?Tail)
%  List has a copy of Template for each answer of Goal, and ends in Tail.
findall(Template, Goal, List) :- findall(Template, call(Goal), List).
findall(Template, Goal, List, Tail) :- findall(Template, call(Goal), List, Tail).

%! catch(:Goal, ?Catcher, :Recovery)
%! catch_with_backtrace(:Goal, ?Catcher, :Recovery)
%  Proves Goal. If it throws a term that unifies with Catcher, undoes it and proves Recovery.
catch(Goal, Catcher, Recovery) :- catch(call(Goal), Catcher, call(Recovery)).
catch_with_backtrace(Goal, Catcher, Recovery) :- catch(Goal, Catcher, Recovery).

%! repeat
%  Succeeds again each time that it is backtracked into.
repeat.
repeat :- repeat.

% Concurrent goals, run in turn

:- meta_predicate
    concurrent_maplist(1, ?), concurrent_maplist(2, ?, ?), concurrent_maplist(3, ?, ?, ?),
    concurrent_forall(0, 0), concurrent_forall(0, 0, +), concurrent_and(0, 0), concurrent(+, :, +),
    first_solution(?, :, +), with_mutex(+, 0).

%! concurrent_maplist(:Goal, ?As)
%! concurrent_maplist(:Goal, ?As, ?Bs)
%! concurrent_maplist(:Goal, ?As, ?Bs, ?Cs)
%  As `maplist/2-4`, with the first answer of each call.
concurrent_maplist(Goal, As) :- maplist(first(Goal), As).
concurrent_maplist(Goal, As, Bs) :- maplist(first(Goal), As, Bs).
concurrent_maplist(Goal, As, Bs, Cs) :- maplist(first(Goal), As, Bs, Cs).

first(Goal, A) :- call(Goal, A), !.
first(Goal, A, B) :- call(Goal, A, B), !.
first(Goal, A, B, C) :- call(Goal, A, B, C), !.

%! concurrent_forall(:Condition, :Action)
%! concurrent_forall(:Condition, :Action, +Options)
%! concurrent_and(:Generator, :Test)
%  As `forall/2`, or a conjunction.
concurrent_forall(Condition, Action) :- forall(Condition, Action).
concurrent_forall(Condition, Action, _) :- forall(Condition, Action).
concurrent_and(Generator, Test) :- call(Generator), call(Test).

%! concurrent(+Workers, :Goals, +Options)
%  Proves each of the list Goals once.
concurrent(_, Qualified, _) :-
    strip_module(Qualified, Module, Goals),
    maplist(first_in(Module), Goals).

first_in(Module, Goal) :- call(Module:Goal), !.

%! first_solution(?Template, :Goals, +Options)
%  Proves the first of the list Goals that succeeds.
first_solution(_, Qualified, _) :-
    strip_module(Qualified, Module, Goals),
    member(Goal, Goals),
    call(Module:Goal),
    !.

%! with_mutex(+Mutex, :Goal)
%! thread_self(?Thread)
%  Proves Goal once. The only Thread is `main`.
with_mutex(_, Goal) :- once(Goal).
thread_self(main).

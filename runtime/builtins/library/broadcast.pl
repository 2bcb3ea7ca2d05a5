% Events

:- meta_predicate listen(?, 0), listen(+, ?, 0), unlisten(?, ?, 0).
:- dynamic(listener/3).

%! listen(?Event, :Goal)
%! listen(+Listener, ?Event, :Goal)
%  Goal runs for each event that unifies with Event. Listener is a name for `unlisten/1`.
listen(Event, Goal) :- strip_module(Goal, Module, _), listen(Module, Event, Goal).

listen(Listener, Event, Goal) :-
    (   listener(Other, Known, Action), [Other, Known, Action] =@= [Event, Listener, Goal]
    ->  true
    ;   assertz(listener(Event, Listener, Goal))
    ).

%! unlisten(?Listener)
%! unlisten(?Listener, ?Event)
%! unlisten(?Listener, ?Event, :Goal)
%! listening(?Listener, ?Event, ?Goal)
%  Takes back, or finds, what `listen/3` has added.
unlisten(Listener) :- retractall(listener(_, Listener, _)).
unlisten(Listener, Event) :- retractall(listener(Event, Listener, _)).
unlisten(Listener, Event, Goal) :- retractall(listener(Event, Listener, Goal)).
listening(Listener, Event, Goal) :- listener(Event, Listener, Goal).

%! broadcast(+Event)
%! broadcast_request(?Event)
%  Runs the goals that listen for Event: all of them to the end, or each for its answers.
broadcast(Event) :- forall(broadcast_request(Event), true).
broadcast_request(Event) :- listener(Event, _, Goal), call(Goal).

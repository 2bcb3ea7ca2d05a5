% When several cleanup handlers are due, all run, and the first exception wins.

guarded([], Goal) :- call(Goal).
guarded([Handler|Handlers], Goal) :- call_cleanup(guarded(Handlers, Goal), Handler).

try(Goal) :- catch(( Goal -> writeln(proved) ; writeln(failed) ), Ball, writeln(caught(Ball))).

cut_last :- catch(( guarded([throw(late)], member(_, [1, 2])), ! ), Ball, writeln(inside(Ball))).

main :-
    Handlers = [writeln(outer), (writeln(middle), throw(second)), throw(first)],
    try(guarded(Handlers, member(_, [1, 2]))),
    try(guarded(Handlers, true)),
    try(guarded(Handlers, fail)),
    try(guarded(Handlers, throw(own))),
    try(\+ guarded(Handlers, member(_, [1, 2]))),
    try(cut_last).

% A program's own top/0 and erase/0 win, even where the call stands above the definition.

main :-
    top,
    erase,
    Goal = top, call(Goal),
    findall(x, erase, Found), write(Found), nl,
    Table = [#, @, &, =>], write(Table), nl.

top :- write(top), nl.

erase :- write(erase), nl.
erase.

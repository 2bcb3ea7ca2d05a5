:- use_module(library(lists)).
:- use_module(parts/shapes).

helper(Item) :- write(own(Item)), nl.

show(Goal) :- ( catch(Goal, error(Error, _), true) -> ( var(Error) -> print(Goal) ; print(Error) ) ; print(no) ), nl.

main :-
    show(area(square(3), _)),
    each(helper, [a]),
    Goal = each(helper, [b]), call(Goal),
    show(shapes:helper(2, _)),
    show(helper(2, _)),
    show(unit(_)),
    show((remember(4), remembered(_))),
    show(seen(_)),
    show(shapes:seen(_)),
    show(shapes:missing),
    show(phrase(greeting, [hello, world])),
    show(lists:append([1], [2], _)),
    show((assertz(other:fact(1)), other:fact(_))),
    print(a ===> b), nl.

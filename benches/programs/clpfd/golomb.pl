% The shortest ruler with 7 marks whose distances all differ.

work(Length) :-
    length(Marks, 7),
    Marks = [0|_],
    Marks ins 0..49,
    distances(Marks, Distances),
    all_different(Distances),
    last(Marks, Length),
    minimum(Length, Marks).

distances([], []).
distances([Mark|Marks], Distances) :-
    from(Marks, Mark, Distances, Rest),
    distances(Marks, Rest).

from([], _, Rest, Rest).
from([Later|Marks], Mark, [Distance|Distances], Rest) :-
    Distance in 1..49,
    Later #= Mark + Distance,
    from(Marks, Mark, Distances, Rest).

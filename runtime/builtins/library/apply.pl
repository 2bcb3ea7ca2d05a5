% Applying a goal to the elements of lists

:- meta_predicate
    maplist(1, ?), maplist(2, ?, ?), maplist(3, ?, ?, ?), maplist(4, ?, ?, ?, ?),
    maplist(5, ?, ?, ?, ?, ?), maplist(6, ?, ?, ?, ?, ?, ?),
    foldl(3, ?, ?, ?), foldl(4, ?, ?, ?, ?), foldl(5, ?, ?, ?, ?, ?), foldl(6, ?, ?, ?, ?, ?, ?),
    scanl(4, ?, ?, ?, ?), scanl(5, ?, ?, ?, ?, ?),
    scanl(3, ?, ?, ?), include(1, +, -), exclude(1, +, -), convlist(2, +, -),
    partition(1, +, -, -), partition(2, +, -, -, -).

%! maplist(:Goal, ?As)
%! maplist(:Goal, ?As, ?Bs)
%! maplist(:Goal, ?As, ?Bs, ?Cs)
%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds)
%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?Es)
%! maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?Es, ?Fs)
%  Goal holds for the first elements of the lists, for their second elements, and so on.
maplist(Goal, As) :- '$finite_list'(As), map(As, Goal).
maplist(Goal, As, Bs) :- map(As, Bs, Goal).
maplist(Goal, As, Bs, Cs) :- map(As, Bs, Cs, Goal).
maplist(Goal, As, Bs, Cs, Ds) :- map(As, Bs, Cs, Ds, Goal).
maplist(Goal, As, Bs, Cs, Ds, Es) :- map(As, Bs, Cs, Ds, Es, Goal).
maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :- map(As, Bs, Cs, Ds, Es, Fs, Goal).

map([], _).
map([A|As], Goal) :-
    call(Goal, A),
    map(As, Goal).

map([], [], _).
map([A|As], [B|Bs], Goal) :-
    call(Goal, A, B),
    map(As, Bs, Goal).

map([], [], [], _).
map([A|As], [B|Bs], [C|Cs], Goal) :-
    call(Goal, A, B, C),
    map(As, Bs, Cs, Goal).

map([], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D),
    map(As, Bs, Cs, Ds, Goal).

map([], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :-
    call(Goal, A, B, C, D, E),
    map(As, Bs, Cs, Ds, Es, Goal).

map([], [], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :-
    call(Goal, A, B, C, D, E, F),
    map(As, Bs, Cs, Ds, Es, Fs, Goal).

%! foldl(:Goal, ?As, +Start, -End)
%! foldl(:Goal, ?As, ?Bs, +Start, -End)
%! foldl(:Goal, ?As, ?Bs, ?Cs, +Start, -End)
%! foldl(:Goal, ?As, ?Bs, ?Cs, ?Ds, +Start, -End)
%  Threads a value through the lists from the left, by `call(Goal, A, ..., Before, After)`.
foldl(Goal, As, Start, End) :- '$finite_list'(As), fold(As, Goal, Start, End).
foldl(Goal, As, Bs, Start, End) :- fold(As, Bs, Goal, Start, End).
foldl(Goal, As, Bs, Cs, Start, End) :- fold(As, Bs, Cs, Goal, Start, End).
foldl(Goal, As, Bs, Cs, Ds, Start, End) :- fold(As, Bs, Cs, Ds, Goal, Start, End).

fold([], _, End, End).
fold([A|As], Goal, Before, End) :-
    call(Goal, A, Before, After),
    fold(As, Goal, After, End).

fold([], [], _, End, End).
fold([A|As], [B|Bs], Goal, Before, End) :-
    call(Goal, A, B, Before, After),
    fold(As, Bs, Goal, After, End).

fold([], [], [], _, End, End).
fold([A|As], [B|Bs], [C|Cs], Goal, Before, End) :-
    call(Goal, A, B, C, Before, After),
    fold(As, Bs, Cs, Goal, After, End).

fold([], [], [], [], _, End, End).
fold([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, Before, End) :-
    call(Goal, A, B, C, D, Before, After),
    fold(As, Bs, Cs, Ds, Goal, After, End).

%! scanl(:Goal, ?List, +Start, -Values)
%  Values are Start and each value that `foldl/4` goes through after it.
scanl(Goal, List, Start, [Start|Values]) :- '$finite_list'(List), scan(List, Goal, Start, Values).

scan([], _, _, []).
scan([X|Xs], Goal, Before, [After|Values]) :-
    call(Goal, X, Before, After),
    scan(Xs, Goal, After, Values).

%! scanl(:Goal, ?As, ?Bs, +Start, -Values)
%! scanl(:Goal, ?As, ?Bs, ?Cs, +Start, -Values)
%  The same, for `foldl/5` and `foldl/6`.
scanl(Goal, As, Bs, Start, [Start|Values]) :- foldl(scan_step(Goal), As, Bs, Values, Start, _).
scanl(Goal, As, Bs, Cs, Start, [Start|Values]) :- foldl(scan_step(Goal), As, Bs, Cs, Values, Start, _).

scan_step(Goal, A, B, After, Before, After) :- call(Goal, A, B, Before, After).
scan_step(Goal, A, B, C, After, Before, After) :- call(Goal, A, B, C, Before, After).

%! include(:Test, +List, -Included)
%! exclude(:Test, +List, -Excluded)
%! partition(:Test, +List, -Included, -Excluded)
%  Included are the elements of List for which Test holds, and Excluded are the others.
include(Test, List, Included) :- partition(Test, List, Included, _).
exclude(Test, List, Excluded) :- partition(Test, List, _, Excluded).
partition(Test, List, Included, Excluded) :-
    '$finite_list'(List),
    split(List, Test, Included, Excluded).

split([], _, [], []).
split([X|Xs], Test, Included, Excluded) :-
    (   call(Test, X)
    ->  Included = [X|Rest],
        split(Xs, Test, Rest, Excluded)
    ;   Excluded = [X|Rest],
        split(Xs, Test, Included, Rest)
    ).

%! partition(:Compare, +List, -Less, -Equal, -Greater)
%  Splits List by whether `call(Compare, X, Order)` gives `<`, `=` or `>`.
partition(Compare, List, Less, Equal, Greater) :-
    '$finite_list'(List),
    split(List, Compare, Less, Equal, Greater).

split([], _, [], [], []).
split([X|Xs], Compare, Less, Equal, Greater) :-
    call(Compare, X, Order),
    (   Order == (<)
    ->  Less = [X|Rest],
        split(Xs, Compare, Rest, Equal, Greater)
    ;   Order == (=)
    ->  Equal = [X|Rest],
        split(Xs, Compare, Less, Rest, Greater)
    ;   Order == (>)
    ->  Greater = [X|Rest],
        split(Xs, Compare, Less, Equal, Rest)
    ;   must_be(oneof([<, =, >]), Order)
    ).

%! convlist(:Goal, +Xs, -Ys)
%  As `maplist/3`, but leaves out the elements for which Goal fails.
convlist(Goal, Xs, Ys) :- '$finite_list'(Xs), convert(Xs, Goal, Ys).

convert([], _, []).
convert([X|Xs], Goal, Ys) :-
    ( call(Goal, X, Y) -> Ys = [Y|Rest] ; Ys = Rest ),
    convert(Xs, Goal, Rest).

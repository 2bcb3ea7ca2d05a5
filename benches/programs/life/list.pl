% Life as an interpreter of TLLP would run it: the resources are a list, newest first, in which
% each has its tick, and a look-up scans that list.

life(Pattern, Size, Last, Population) :-
    findall(cell(0, I, J), seed(Pattern, Size, I, J), Cells),
    scan(1, 1, 0, Cells, Last, Size, Population).

scan(I, J, Now, Cells, Last, Size, Population) :-
    Next is Now + 1, Below is I + 1, Right is J + 1,
    (   Now =:= Last -> population(Now-Cells, Population)
    ;   I > Size -> scan(1, 1, Next, Cells, Last, Size, Population)
    ;   J > Size -> scan(Below, 1, Now, Cells, Last, Size, Population)
    ;   lives_on(Now-Cells, I, J) -> scan(I, Right, Now, [cell(Next, I, J)|Cells], Last, Size, Population)
    ;   scan(I, Right, Now, Cells, Last, Size, Population)
    ).

alive(Now-Cells, I, J) :- pick(Cells, Now, I, J).

pick([cell(Now, I, J)|_], Now, I, J).
pick([_|Cells], Now, I, J) :- pick(Cells, Now, I, J).

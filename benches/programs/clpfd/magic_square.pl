% How many magic squares of order 4 have 1 in a corner.

work(Count) :- findall(x, square, Squares), length(Squares, Count).

square :-
    Cells = [A,B,C,D, E,F,G,H, I,J,K,L, M,N,O,P],
    Cells ins 1..16,
    all_different(Cells),
    maplist(line, [[A,B,C,D], [E,F,G,H], [I,J,K,L], [M,N,O,P], [A,E,I,M], [B,F,J,N], [C,G,K,O],
                   [D,H,L,P], [A,F,K,P], [D,G,J,M]]),
    A = 1, D #< M,
    labeling([ff], Cells).

line(Cells) :- sum(Cells, #=, 34).

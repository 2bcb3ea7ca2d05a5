% The first generations of examples/life.tllp, for the other versions of Life.

seed(glider, _, I, J) :- member(I-J, [1-2, 2-3, 3-1, 3-2, 3-3]).
seed(soup, Size, I, J) :- between(1, Size, I), between(1, Size, J), (7*I*I + 13*J*J + 5*I*J) mod 101 < 35.

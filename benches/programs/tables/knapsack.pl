% Dynamic programming: the best load of a knapsack, with a table for each count of items and room.

:- table best/3.

work(Value) :- best(200, 1500, Value).

best(0, _, 0).
best(Item, Room, Value) :-
    Item > 0,
    Others is Item - 1,
    Left is Room - (Item*17 mod 31 + 3),
    best(Others, Room, Without),
    (   Left >= 0
    ->  best(Others, Left, With), Value is max(Without, With + Item*29 mod 47)
    ;   Value = Without
    ).

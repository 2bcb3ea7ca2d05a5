% The traffic light, with its state in an argument.

next(green, amber).
next(amber, red).
next(red, green).

colour_after(Ticks, Colour) :- run(Ticks, red, Colour).

run(0, Colour, Colour) :- !.
run(Ticks, Colour, Last) :-
    next(Colour, Next),
    Left is Ticks - 1,
    run(Left, Next, Last).

:- module(shapes, [area/2, each/2, remember/1, remembered/1, op(700, xfx, ===>), greeting//0]).
:- use_module(units, [unit/1 as base]).
:- meta_predicate(each(1, ?)).
:- dynamic(seen/1).

area(square(Side), Area-Unit) :- helper(Side, Area), base(Unit).

helper(Side, Area) :- Area is Side * Side.

each(_, []).
each(Goal, [Item|Items]) :- call(Goal, Item), each(Goal, Items).

remember(Side) :- maplist(helper, [Side], [Area]), assertz(seen(Area)).

remembered(Areas) :- findall(Area, seen(Area), Areas).

greeting --> [hello], name.
name --> [world].

:- module(units, [unit/1]).

unit(metre).

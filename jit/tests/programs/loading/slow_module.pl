:- module(slow_module, [last_clause/1]).

:- ( user:slow -> repeat, fail ; true ).

last_clause(whole).

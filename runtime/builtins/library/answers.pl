% Showing answers

%! $answer(+Bindings, -Parts)
%  Parts has the codes of each `Name = Value` worth showing, and then of each residual goal.
'$answer'(Bindings0, Parts) :-
    shown(Bindings0, Shown0),
    '$solver_waiting'(Notes),
    ( Notes == [] -> Waiting = [] ; '$clpq_waiting'(Notes, Waiting) ),
    (   term_attvars(Shown0-Waiting, [])
    ->  Shown = Shown0,
        Bindings = Bindings0,
        Goals = []
    ;   copy_term(Shown0-Waiting, Shown-_, Goals),
        Bindings = Shown
    ),
    variable_names(Shown, [], Visible),
    variable_names(Bindings, Visible, Known),
    term_variables(Shown-Goals, Variables),
    fresh_names(Variables, Known, 0, Names),
    Options = [quoted(true), numbervars(true), portray(true), variable_names(Names)],
    bindings(Shown, Names, Options, Parts, Residuals),
    residuals(Goals, Options, Residuals).

shown([], []).
shown([Name = Value|Bindings], Shown) :-
    (   atom_codes(Name, [0'_|_])
    ->  Shown = Rest
    ;   Shown = [Name = Value|Rest]
    ),
    shown(Bindings, Rest).

% An unbound variable goes by the last of its names, so that `X = Y` shows as it was written.
variable_names([], Names, Names).
variable_names([Name = Value|Bindings], Names0, Names) :-
    variable_names(Bindings, Names0, Names1),
    (   var(Value),
        \+ name_of(Names1, Value, _)
    ->  Names = [Name = Value|Names1]
    ;   Names = Names1
    ).

name_of([Name0 = Variable0|Names], Variable, Name) :-
    (   Variable0 == Variable
    ->  Name = Name0
    ;   name_of(Names, Variable, Name)
    ).

% The other variables are _A, _B and so on.
fresh_names([], Known, _, Known).
fresh_names([Variable|Variables], Known, Count, Names) :-
    format(atom(Name), '_~W', ['$VAR'(Count), [numbervars(true)]]),
    Next is Count + 1,
    (   name_of(Known, Variable, _)
    ->  fresh_names(Variables, Known, Count, Names)
    ;   \+ \+ name_is_taken(Known, Name)
    ->  fresh_names([Variable|Variables], Known, Next, Names)
    ;   Names = [Name = Variable|Rest],
        fresh_names(Variables, Known, Next, Rest)
    ).

name_is_taken([Name = _|_], Name).
name_is_taken([_|Names], Name) :- name_is_taken(Names, Name).

bindings([], _, _, Parts, Parts).
bindings([Name = Value|Bindings], Names, Options, Parts, Tail) :-
    (   var(Value),
        name_of(Names, Value, Name0),
        Name0 == Name
    ->  Parts = Rest
    ;   format(codes(Part), '~w = ~W', [Name, Value, [priority(699)|Options]]),
        Parts = [Part|Rest]
    ),
    bindings(Bindings, Names, Options, Rest, Tail).

residuals([], _, []).
residuals([Goal|Goals], Options, [Part|Parts]) :-
    format(codes(Part), '~W', [Goal, [priority(999)|Options]]),
    residuals(Goals, Options, Parts).

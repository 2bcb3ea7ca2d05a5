% Option lists

%! option(?Option, +Options)
%! option(?Option, +Options, +Default)
%  Option, a term `Name(Value)`, is the first of that name in Options, where it may also be written
%  `Name = Value`. Options may be a dict. If there is none, the first fails, and the second
%  unifies Value with Default.
option(Option, Options) :- select_option(Option, Options, _).
option(Option, Options, Default) :- select_option(Option, Options, _, Default).

%! select_option(?Option, +Options, -Rest)
%! select_option(?Option, +Options, -Rest, +Default)
%  The same, and Rest is the other Options.
select_option(Option, Options, Rest) :-
    named(Option, Options, Found, Rest),
    Option = Found.

select_option(Option, Options, Rest, Default) :-
    (   named(Option, Options, Found, Others)
    ->  Option = Found,
        Rest = Others
    ;   arg(1, Option, Default),
        Rest = Options
    ).

named(Option, Dict, Found, Rest) :-
    is_dict(Dict),
    !,
    Option =.. [Name, _],
    get_dict(Name, Dict, Value),
    del_dict(Name, Dict, _, Rest),
    Found =.. [Name, Value].
named(Option, Options, Found, Rest) :-
    must_be(list, Options),
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    (   selectchk(Found, Options, Rest)
    ->  true
    ;   Found =.. [Name, Value],
        selectchk(Name = Value, Options, Rest)
    ).

%! merge_options(+New, +Old, -Merged)
%  Merged has the options of New and those of Old with other names, sorted, each as `Name(Value)`.
merge_options(New, Old, Merged) :-
    append(New, Old, All),
    maplist(keyed_option, All, Keyed),
    sort(1, @<, Keyed, Sorted),
    pairs_values(Sorted, Merged).

keyed_option(Given, Name/Arity-Option) :-
    ( Given = (Name = Value) -> Option =.. [Name, Value] ; Option = Given ),
    functor(Option, Name, Arity).

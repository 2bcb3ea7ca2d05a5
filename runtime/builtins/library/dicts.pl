% Dicts

%! get_dict(?Key, +Dict, ?Value)
%  Dict has Value for Key.
get_dict(Key, Dict, Value) :-
    (   var(Key)
    ->  must_be(dict, Dict),
        dict_pairs(Dict, _, Pairs),
        member(Key-Value, Pairs)
    ;   '$dict_place'(Key, Dict, Position),
        arg(Position, Dict, Value)
    ).

%! get_dict_ex(?Key, +Dict, ?Value)
%  The same, but a key that Dict lacks is an error.
get_dict_ex(Key, Dict, Value) :-
    (   var(Key)
    ->  get_dict(Key, Dict, Value)
    ;   position(Key, Dict, Position),
        arg(Position, Dict, Value)
    ).

position(Key, Dict, Position) :-
    (   '$dict_place'(Key, Dict, Position)
    ->  true
    ;   throw(error(existence_error(key, Key, Dict), _))
    ).

%! get_dict(+Key, +Dict, ?Old, ?New, -Result)
%  Dict has the value Old for Key, where Result has New.
get_dict(Key, Dict, Old, New, Result) :-
    get_dict(Key, Dict, Old),
    put_dict(Key, Dict, New, Result).

%! dict_create(-Dict, ?Tag, +Pairs)
%  Pairs holds `Key-Value`, `Key=Value`, `Key:Value` or `Key(Value)`.
dict_create(Dict, Tag, Pairs) :-
    dict_pairs(New, Tag, Pairs),
    Dict = New.

%! del_dict(?Key, +Dict, ?Value, -Rest)
%  Rest is Dict without Key, for which it has Value.
del_dict(Key, Dict, Value, Rest) :-
    get_dict(Key, Dict, Value),
    dict_pairs(Dict, Tag, Pairs),
    selectchk(Key-_, Pairs, Others),
    dict_create(Rest, Tag, Others).

%! dict_keys(+Dict, -Keys)
%! dict_size(+Dict, -Size)
%  The keys of Dict in standard order, and their number.
dict_keys(Dict, Keys) :-
    must_be(dict, Dict),
    dict_pairs(Dict, _, Pairs),
    pairs_keys(Pairs, Keys).

dict_size(Dict, Size) :-
    must_be(dict, Dict),
    functor(Dict, _, Arity),
    Size is Arity // 2.

%! dict_same_keys(?Dict1, ?Dict2)
%  Both have the same keys. One that is unbound is made.
dict_same_keys(Dict1, Dict2) :-
    ( nonvar(Dict1) -> Known = Dict1, Other = Dict2 ; Known = Dict2, Other = Dict1 ),
    dict_keys(Known, Keys),
    pairs_keys(Pairs, Keys),
    dict_create(Other, _, Pairs).

%! dicts_same_keys(+Dicts, ?Keys)
%! dicts_same_tag(+Dicts, ?Tag)
%  Each of Dicts has just these Keys, or this Tag.
dicts_same_keys(Dicts, Keys) :- maplist(keys_are(Keys), Dicts).
dicts_same_tag(Dicts, Tag) :- maplist(tag_is(Tag), Dicts).

keys_are(Keys, Dict) :- dict_keys(Dict, Keys).

tag_is(Tag, Dict) :- is_dict(Dict, Tag).

%! dicts_slice(+Keys, +Dicts, -Sliced)
%  Sliced are the Dicts with only those of their keys that are among Keys.
dicts_slice(Keys, Dicts, Sliced) :- maplist(slice(Keys), Dicts, Sliced).

slice(Keys, Dict, Sliced) :-
    dict_pairs(Dict, Tag, Pairs),
    include(key_among(Keys), Pairs, Kept),
    dict_pairs(Sliced, Tag, Kept).

key_among(Keys, Key-_) :- memberchk(Key, Keys).

%! :<(+Part, +Dict)
%  The tags unify, and Dict has each key of Part, with a value that unifies.
:<(Part, Dict) :-
    same_tag(Part, Dict, Pairs),
    maplist(has_pair(Dict), Pairs).

%! >:<(+Dict1, +Dict2)
%  The tags unify, and so do the values of the keys that both have.
>:<(Dict1, Dict2) :-
    same_tag(Dict1, Dict2, Pairs),
    maplist(agrees(Dict2), Pairs).

%! select_dict(+Part, +Dict, -Rest)
%  `Part :< Dict`, and Rest has the other pairs of Dict.
select_dict(Part, Dict, Rest) :-
    :<(Part, Dict),
    dict_pairs(Dict, _, Pairs),
    exclude(has_key(Part), Pairs, Others),
    dict_create(Rest, _, Others).

same_tag(Dict1, Dict2, Pairs) :-
    must_be(dict, Dict1),
    must_be(dict, Dict2),
    is_dict(Dict2, Tag),
    dict_pairs(Dict1, Tag, Pairs).

has_pair(Dict, Key-Value) :- get_dict(Key, Dict, Value).

has_key(Dict, Key-_) :- '$dict_place'(Key, Dict, _).

agrees(Dict, Key-Value) :- ( get_dict(Key, Dict, Own) -> Value = Own ; true ).

%! b_set_dict(+Key, +Dict, ?Value)
%! nb_set_dict(+Key, +Dict, ?Value)
%! nb_link_dict(+Key, +Dict, ?Value)
%  Replaces the value of Key in place, as setarg/3 and nb_setarg/3 do.
b_set_dict(Key, Dict, Value) :-
    position(Key, Dict, Position),
    setarg(Position, Dict, Value).

nb_set_dict(Key, Dict, Value) :-
    position(Key, Dict, Position),
    nb_setarg(Position, Dict, Value).

nb_link_dict(Key, Dict, Value) :-
    nb_set_dict(Key, Dict, Value).

%! $dict_value(+Dict, +Function, ?Value)
%  Value is that of `Dict.Function`. A list of pairs stands for its dict.
'$dict_value'(Source, Function, Value) :-
    (   is_dict(Source)
    ->  Dict = Source
    ;   is_list(Source)
    ->  dict_create(Dict, _, Source)
    ;   '$expected'(dict, Source, '.'/3)
    ),
    (   compound(Function)
    ->  function(Function, Dict, Value)
    ;   get_dict_ex(Function, Dict, Value)
    ).

function(get(Path), Dict, Value) :-
    !,
    at_path(Path, Dict, Value).
function(get(Path, Default), Dict, Value) :-
    !,
    ( at_path(Path, Dict, Own) *-> Value = Own ; Value = Default ).
function(put(New), Dict, Result) :-
    !,
    put_dict(New, Dict, Result).
function(put(Path, Value), Dict, Result) :-
    !,
    keys(Path, Keys, []),
    put_at(Keys, Dict, Value, Result).
function(Function, Dict, Value) :-
    is_dict(Dict, Module),
    ( atom(Module) -> true ; existence_error(dict_function, Function) ),
    compound_name_arguments(Function, Name, Arguments),
    Closure =.. [Name|Arguments],
    call(Module:Closure, Dict, Value).

at_path(Path, Dict, Value) :-
    keys(Path, Keys, []),
    foldl(get_dict, Keys, Dict, Value).

keys(Path, Keys, Tail) :-
    (   nonvar(Path), Path = Outer/Key
    ->  keys(Outer, Keys, [Key|Tail])
    ;   Keys = [Path|Tail]
    ).

put_at([], _, Value, Value).
put_at([Key|Keys], Dict, Value, Result) :-
    ( get_dict(Key, Dict, Inner), is_dict(Inner) -> true ; Inner = '$dict'(_) ),
    put_at(Keys, Inner, Value, New),
    put_dict(Key, Dict, New, Result).

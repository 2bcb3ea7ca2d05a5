% args: --compat swi
% Dicts and their functional notation, `=>` rules, and `$`.

:- use_module(parts/point).

size([], Size) => Size = 0.
size([_|Rest], Size) => size(Rest, Smaller), Size is Smaller + 1.

same(X, X, Answer) => Answer = yes.
same(f(X), _, Answer), X > 1 => Answer = large.
same(_, _, Answer) => Answer = no.

name_of(Person, Person.name).

nothing() :- writeln(nothing).

:- initialization(( Dict = _{k: started}, writeln(Dict.k) )).

checked(X) :- $, member(X, [1]).

main :-
    Ann = person{name: "Ann", age: 30, home: place{city: oslo}},
    print(Ann), nl,
    print([Ann.home.city, Ann.get(age), Ann.get(pet, none), Ann.put(age, 31).age]), nl,
    print(Ann.put(home/city, rome).put([age = 1])), nl,
    forall(member(Key, [age, home, name]), ( print(Key - Ann.Key), nl )),
    name_of(Ann, Name), print(Name), nl,
    ( _{age: Age} :< Ann, \+ _ = Ann.get(pet) -> print(Age), nl ; true ),
    catch(_ = Ann.pet, error(existence_error(key, Missing, _), _), ( print(Missing), nl )),
    del_dict(home, Ann, _, Less), dict_pairs(Less, Tag, Pairs), print(Tag-Pairs), nl,
    print(point{x: 1, y: 2}.scaled(3).sum()), nl,
    sort(age, @>=, [_{age: 1}, Ann], [Oldest|_]), print(Oldest.age), nl,
    size([a, b], Size), print(Size), nl,
    catch(size(_, _), error(existence_error(Kind, _), _), ( print(Kind), nl )),
    same(A, A, R1), same(_, _, R2), same(f(2), b, R3), print([R1, R2, R3]), nl,
    maplist(size(), [[a]], Sizes), print(Sizes), nl,
    assertz((added(f(Part), Found0) => Found0 = Part)), assertz((added(_, None) => None = none)),
    added(f(1), Added), added(_, Unbound), print(Added-Unbound), nl,
    nothing(),
    checked(One), print(One), nl,
    catch($fail, error(determinism_error(_, _, Found, _), _), ( print(Found), nl )),
    % What the module has exported is an operator here, and what it has kept is none.
    print([a ~> b, <~(a, b), "string"]), nl.

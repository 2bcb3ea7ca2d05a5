% Answers that leave a table in several batches, and values of `min` and `max` that are not all small integers.

:- table number_to/1, shaped/2, wide/1, least(_, min), most(_, max).

number_to(0).
number_to(N) :- number_to(M), M < 999, N is M + 1.

shaped(N, Shape) :- between(1, 100, N), member(Shape, [f(X, X, _), _, 2.5, "ab", N]).

wide(Value) :- member(Value, [a, _, f(_), 100000000000000000000, 7]).

least(Key, Value) :- offered(Key, Value).
most(Key, Value) :- offered(Key, Value).

offered(Key, Value) :-
    member(Key-Values, [
        ints-[3, 1, 2, -4, 9], mixed-[3, 2.5, 2, 7, 7.5], big-[5, 100000000000000000000, 6],
        terms-[4, a, 3, f(x)], f(_)-[2, 1, 3]
    ]),
    member(Value, Values).

show(Goal) :- findall(Goal, Goal, All), numbervars(All, 0, _), print(All), nl.

main :-
    findall(N, number_to(N), Numbers), numlist(0, 999, Numbers), write(in_order), nl,
    findall(N-Shape, shaped(N, Shape), Shapes), length(Shapes, Count), write(Count), nl,
    term_variables(Shapes, Variables), length(Variables, Distinct), write(Distinct), nl,
    aggregate_all(count, ( shaped(_, Shape), nonvar(Shape), Shape = f(A, B, C), A == B, B \== C ), Shared),
    write(Shared), nl,
    freeze(Late, Late > 997), findall(Late, number_to(Late), Woken), write(Woken), nl,
    findall(N, ( number_to(N), ( N =:= 200 -> abolish_all_tables ; true ) ), Numbers), write(kept), nl,
    show(wide(_)), show(least(_, _)), show(most(_, _)).

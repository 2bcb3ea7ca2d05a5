% Random numbers

%! random(-Float)
%  Float is random, between 0 and 1.
random(Float) :- Float is random_float.

%! random_between(+Low, +High, -Integer)
%  Integer is random, from Low to High. Fails if High is less than Low.
random_between(Low, High, Integer) :-
    (   '$random_between'(Low, High, Drawn)
    ->  Integer = Drawn
    ;   must_be(list(integer), [Low, High]),
        Low =< High,
        Integer is Low + random(High - Low + 1)
    ).

%! random(+Low, +High, -Number)
%  Number is random, from Low up to but without High: an integer if both are, and else a float.
random(Low, High, Number) :-
    (   integer(Low), integer(High)
    ->  Low < High,
        Number is Low + random(High - Low)
    ;   Number is Low + (High - Low) * random_float
    ).

%! maybe
%! maybe(+Probability)
%  Succeeds half of the time, or with the given Probability.
maybe :- random(2) =:= 0.
maybe(Probability) :- random_float < Probability.

%! random_member(-X, +List)
%! random_select(-X, +List, -Rest)
%  X is a random element of List, and Rest is the others. Fails for `[]`.
random_member(X, List) :-
    random_index(List, Index),
    nth0(Index, List, X).

random_select(X, List, Rest) :-
    random_index(List, Index),
    nth0(Index, List, X, Rest).

random_index(List, Index) :-
    must_be(list, List),
    length(List, Length),
    random(0, Length, Index).

%! random_permutation(+List, -Shuffled)
%  Shuffled is List in a random order.
random_permutation(List, Shuffled) :-
    must_be(list, List),
    map_list_to_pairs(random_key, List, Keyed),
    keysort(Keyed, Sorted),
    pairs_values(Sorted, Shuffled).

random_key(_, Key) :- Key is random(max_tagged_integer).

%! randseq(+Count, +High, -List)
%! randset(+Count, +High, -Set)
%  Count different random integers from 1 to High, in a random order or in rising order.
randseq(Count, High, List) :-
    randset(Count, High, Set),
    random_permutation(Set, List).

randset(Count, High, Set) :-
    must_be(nonneg, Count),
    Count =< High,
    First is High - Count + 1,
    empty_assoc(None),
    sample(First, High, None, Taken),
    assoc_to_keys(Taken, Set).

% Floyd's algorithm: one draw for each integer taken, whatever High is.
sample(Top, High, Taken0, Taken) :-
    (   Top > High
    ->  Taken = Taken0
    ;   random_between(1, Top, Drawn),
        ( get_assoc(Drawn, Taken0, _) -> New = Top ; New = Drawn ),
        put_assoc(New, Taken0, taken, Taken1),
        Next is Top + 1,
        sample(Next, High, Taken1, Taken)
    ).

%! maybe(+K, +N)
%  Succeeds K times out of N.
maybe(K, N) :- random(N) < K.

%! random_subseq(+List, -Taken, -Rest)
%  Each element of List is in Taken or in Rest, at even odds.
random_subseq(List, Taken, Rest) :- partition(with_odds(0.5), List, Taken, Rest).

%! random_numlist(+Probability, +Low, +High, -List)
%  List has each integer from Low to High with that Probability.
random_numlist(Probability, Low, High, List) :-
    findall(X, ( between(Low, High, X), maybe(Probability) ), List).

with_odds(Probability, _) :- maybe(Probability).

%! random_perm2(?A, ?B, ?X, ?Y)
%  X and Y are A and B in a random order.
random_perm2(A, B, X, Y) :- ( maybe -> X-Y = A-B ; X-Y = B-A ).

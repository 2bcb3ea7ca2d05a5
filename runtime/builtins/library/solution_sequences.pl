% Sequences of solutions

:- meta_predicate
    call_nth(0, ?), limit(+, 0), offset(+, 0), distinct(0), distinct(?, 0), order_by(+, 0),
    findnsols(+, ?, 0, -), findnsols(+, ?, 0, -, ?).

%! call_nth(:Goal, ?N)
%  The Nth answer of Goal, from 1.
call_nth(Goal, N) :-
    (   var(N)
    ->  numbered(Goal, N)
    ;   must_be(nonneg, N),
        N > 0,
        numbered(Goal, N),
        !
    ).

numbered(Goal, N) :-
    % The variable makes Counter a new term on each call.
    Counter = count(0, _),
    call(Goal),
    arg(1, Counter, Before),
    Count is Before + 1,
    nb_setarg(1, Counter, Count),
    N = Count.

%! limit(+Count, :Goal)
%  The first Count answers of Goal. Count may be `infinite`.
limit(Count, Goal) :-
    (   Count == infinite
    ->  call(Goal)
    ;   Count > 0,
        numbered(Goal, N),
        ( N >= Count -> ! ; true )
    ).

%! offset(+Count, :Goal)
%  The answers of Goal after the first Count.
offset(Count, Goal) :-
    must_be(nonneg, Count),
    numbered(Goal, N),
    N > Count.

%! distinct(:Goal)
%! distinct(?Witness, :Goal)
%  The answers of Goal in which Witness, or else Goal, is no variant of what it was in an earlier one.
distinct(Goal) :- distinct(Goal, Goal).

distinct(Witness, Goal) :-
    empty_nb_set(Seen),
    call(Goal),
    add_nb_set(Witness, Seen, true).

%! order_by(+Keys, :Goal)
%  The answers of Goal, sorted by a list of Keys of the form `asc(Term)` or `desc(Term)`.
order_by(Keys, Goal) :-
    must_be(list, Keys),
    maplist(sort_key, Keys, Orders, Terms),
    term_variables(Goal, Variables),
    append(Terms, [Variables], Columns),
    Row =.. [row|Columns],
    findall(Row, Goal, Rows),
    sort_rows(Orders, 1, Rows, Sorted),
    member(Row, Sorted).

sort_key(Key, Order, Term) :-
    (   var(Key)
    ->  instantiation_error(Key)
    ;   Key = asc(Term)
    ->  Order = (@=<)
    ;   Key = desc(Term)
    ->  Order = (@>=)
    ;   domain_error(order_specifier, Key)
    ).

% The sorts are stable, so the most significant column goes last.
sort_rows([], _, Rows, Rows).
sort_rows([Order|Orders], Column, Rows, Sorted) :-
    Next is Column + 1,
    sort_rows(Orders, Next, Rows, Partly),
    sort(Column, Order, Partly, Sorted).

%! findnsols(+Count, ?Template, :Goal, -List)
%! findnsols(+Count, ?Template, :Goal, -List, ?Tail)
%  As `findall/3,4`, but List has the next Count answers at most, and backtracking gives more.
findnsols(Count, Template, Goal, List) :- findnsols(Count, Template, Goal, List, []).

findnsols(Count, Template, Goal, List, Tail) :-
    must_be(nonneg, Count),
    (   Count =:= 0
    ->  List = Tail
    ;   copy_term(Template-Goal, Answer-Search),
        functor(Chunk, chunk, Count),
        Progress = answers(0, _),
        (   numbered(Search, N),
            nb_setarg(1, Progress, N),
            Filled is (N - 1) mod Count + 1,
            nb_setarg(Filled, Chunk, Answer),
            Filled =:= Count
        ;   arg(1, Progress, Total),
            Filled is Total mod Count,
            ( Filled > 0 -> true ; Total =:= 0 )
        ),
        Chunk =.. [_|Places],
        length(Answers, Filled),
        append(Answers, _, Places),
        append(Answers, Tail, List)
    ).

:- meta_predicate group_by(+, +, 0, -), reduced(0).

%! group_by(+By, +Template, :Goal, -Bag)
%  As `bagof/3`, with one answer for each value of By and of no other variable.
group_by(By, Template, Goal, Bag) :-
    findall(By-Template, Goal, Pairs),
    bagof(Template, Pairs^member(By-Template, Pairs), Bag).

%! reduced(:Goal)
%  The same as `distinct/1`.
reduced(Goal) :- distinct(Goal).

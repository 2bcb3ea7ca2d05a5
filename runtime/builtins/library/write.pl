% Writing with options

%! write_term(+Term, +Options)
%! write_term(+Stream, +Term, +Options)
%  The options are `quoted(Bool)`, `ignore_ops(Bool)`, `numbervars(Bool)`, `variable_names(Pairs)`,
%  `max_depth(N)`, `priority(N)`, `spacing(standard|next_argument)`, `portray(Bool)`,
%  `fullstop(Bool)` and `nl(Bool)`. Where a cyclic term repeats itself, `...` is written.
write_term(Term, Options) :-
    current_output(Stream),
    write_term(Stream, Term, Options).

write_term(Stream, Term, Options) :-
    (   current_predicate(user:portray/1),
        is_list(Options),
        asks_for_portray(Options),
        acyclic_term(Term)
    ->  portrayed(Term, Shown)
    ;   Shown = Term
    ),
    '$write_term'(Stream, Shown, Options).

asks_for_portray([Option|Options]) :-
    (   ( Option == portray(true) ; Option == portrayed(true) )
    ->  true
    ;   asks_for_portray(Options)
    ).

% Replaces each outermost subterm that the program's portray/1 accepts by the text that it writes.
portrayed(Term, Shown) :-
    (   var(Term)
    ->  Shown = Term
    ;   with_output_to(atom(Text), \+ \+ user:portray(Term))
    ->  Shown = '$portrayed'(Text)
    ;   Term = [_|_]
    ->  portrayed_items(Term, Shown)
    ;   Term =.. [Name|Args],
        portrayed_items(Args, ShownArgs),
        Shown =.. [Name|ShownArgs]
    ).

portrayed_items(List, Shown) :-
    (   nonvar(List),
        List = [Item|Items]
    ->  Shown = [ShownItem|ShownItems],
        portrayed(Item, ShownItem),
        portrayed_items(Items, ShownItems)
    ;   Shown = List
    ).

%! print(+Term)
%! print(+Stream, +Term)
%  Writes Term as writeq/1 does, but lets the program's `portray/1` write any subterm instead.
print(Term) :-
    current_output(Stream),
    print(Stream, Term).

print(Stream, Term) :-
    write_term(Stream, Term, [portray(true), numbervars(true), quoted(true)]).

%! numbervars(?Term, +Start, -End, +Options)
%  As numbervars/3. With the option `singletons(true)`, a variable that occurs once is `'$VAR'('_')`.
numbervars(Term, Start, End, Options) :-
    (   memberchk(singletons(true), Options)
    ->  '$variable_names'(Term, Names),
        maplist(mark_singleton, Names)
    ;   true
    ),
    numbervars(Term, Start, End).

mark_singleton(Name = Variable) :-
    ( Name == '_' -> Variable = '$VAR'('_') ; true ).

%! write_length(+Term, -Length, +Options)
%  `write_term/2` writes Length characters. With the option `max_length(N)`, fails if that is more than N.
write_length(Term, Length, Options) :-
    ( selectchk(max_length(Most), Options, Others) -> true ; Others = Options, Most = inf ),
    with_output_to(codes(Codes), write_term(Term, Others)),
    length(Codes, Length),
    Length =< Most.

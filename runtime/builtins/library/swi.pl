% SWI-Prolog mode

% The variants of the system's predicates for this mode. Each takes the place of the one with the
% name after `$swi:`, which is still reached as `system:Goal`.

:- meta_predicate(('$swi:$'(0), '$swi:[|]'(:, +), '$swi:dynamic'(:, +), '$det'(0, +))).

%! $swi:arg(?N, +Term, ?Argument)
'$swi:arg'(N, Term, Argument) :-
    (   var(N), compound(Term)
    ->  compound_name_arity(Term, _, Arity),
        between(1, Arity, N)
    ;   true
    ),
    system:arg(N, Term, Argument).

%! $swi:string_code(?Index, +Text, ?Code)
'$swi:string_code'(Index, Text, Code) :-
    (   var(Index)
    ->  string_length(Text, Length),
        between(1, Length, Index)
    ;   true
    ),
    system:string_code(Index, Text, Code).

%! $swi:current_prolog_flag(?Flag, ?Value)
'$swi:current_prolog_flag'(Flag, Value) :-
    (   var(Flag)
    ->  '$flag_names'(Flags),
        member(Flag, Flags)
    ;   true
    ),
    '$flag_value'(Flag, Value).

%! $swi:[|](:File, +Files)
'$swi:[|]'(Qualified, Files) :-
    strip_module(Qualified, Module, File),
    consult(Module:[File|Files]).

%! $swi:$(:Goal)
'$swi:$'(Goal) :-
    (   call_cleanup(Goal, Exited = true),
        ( Exited == true -> Found = det ; Found = nondet )
    ->  true
    ;   Found = fail
    ),
    (   Found == det
    ->  true
    ;   strip_module(Goal, _, Plain),
        throw(error(determinism_error(Plain, det, Found, goal), _))
    ).

%! $swi:$
%  The loader has made a cut of each one in a clause, with `$/1` around the goals after it.
'$swi:$'.

%! $det(:Goal, +Predicate)
%  The body that the loader gives a predicate that is declared `det`.
'$det'(Goal, Predicate) :-
    '$choice'(Own),
    call(Goal),
    '$choice'(Newest),
    ( Newest == Own -> ! ; not_det(Predicate, nondet) ).
'$det'(_, Predicate) :-
    not_det(Predicate, fail).

not_det(Predicate, Found) :-
    throw(error(determinism_error(Predicate, det, Found, property), context(Predicate, _))).

%! $swi:statistics(+Key, -Value)
'$swi:statistics'(Key, Value) :-
    (   nonvar(Key), statistic(Key, Found)
    ->  Value = Found
    ;   system:statistics(Key, Value)
    ).

% Compiled code counts no calls.
statistic(inferences, 0).
statistic(stack, Bytes) :- system:statistics(memory, [Bytes, _]).
statistic(stack_limit, Bytes) :- system:statistics(memory, [Used, Free]), Bytes is Used + Free.
statistic(global_stack, Use) :- area(globalused, Use).
statistic(local_stack, Use) :- area(localused, Use).
statistic(program, Use) :- area(heapused, Use).

area(Key, [Used, Free]) :- system:statistics(Key, Used), system:statistics(memory, [_, Free]).

%! $swi:dynamic(:Predicates, +Options)
'$swi:dynamic'(Predicates, _) :-
    dynamic(Predicates).

%! $swi:style_check(+Style)
'$swi:style_check'(_).

%! $swi:blob(@Term, ?Type)
'$swi:blob'(Term, Type) :-
    (   Term == []
    ->  Type = reserved_symbol
    ;   atom(Term)
    ->  Type = text
    ;   compound(Term), is_stream(Term)
    ->  Type = stream
    ).

%! $no_rule(+Goal)
%  Follows the last `=>` rule of a predicate.
'$no_rule'(Goal) :-
    functor(Goal, Name, Arity),
    throw(error(existence_error(matching_rule, Goal), context(Name/Arity, _))).

% Names from GNU Prolog

%! argument_list(-Arguments)
%! argument_value(+N, -Argument)
%  The program's arguments, which are the flag `argv`, or the Nth of them, from 1.
argument_list(Arguments) :- current_prolog_flag(argv, Arguments).
argument_value(N, Argument) :- argument_list(Arguments), nth1(N, Arguments, Argument).

%! number_atom(?Number, ?Atom)
%  The same as `atom_number(Atom, Number)`.
number_atom(Number, Atom) :- atom_number(Atom, Number).

%! nth(?Index, ?List, ?X)
%  The same as `nth1/3`.
nth(Index, List, X) :- nth1(Index, List, X).

%! g_assign(+Name, ?Value)
%! g_assignb(+Name, ?Value)
%! g_read(+Name, ?Value)
%  As `nb_setval/2`, `b_setval/2` and `nb_getval/2`, but a variable that was never set is 0.
g_assign(Name, Value) :- nb_setval(Name, Value).
g_assignb(Name, Value) :- b_setval(Name, Value).

g_read(Name, Value) :-
    catch(nb_getval(Name, Current), error(existence_error(_, _), _), Current = 0),
    Value = Current.

%! cpu_time(-Milliseconds)
%! user_time(-Milliseconds)
%! real_time(-Milliseconds)
%  The processor time used, or for the last the time that has passed, since the start.
cpu_time(Milliseconds) :- Milliseconds is truncate(cputime * 1000).
user_time(Milliseconds) :- cpu_time(Milliseconds).
real_time(Milliseconds) :- statistics(walltime, [Milliseconds, _]).

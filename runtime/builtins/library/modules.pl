% Modules and source files

:- meta_predicate context_module(:), source_file(:, ?), autoload(:), autoload(:, +), thread_local(:).

%! current_module(?Module)
%  Module is `user`, or the program has declared it.
current_module(Module) :-
    '$modules'(Modules),
    findall(Name, member(module(Name, _, _), Modules), Names),
    sort([user|Names], Sorted),
    ( nonvar(Module) -> memberchk(Module, Sorted) ; member(Module, Sorted) ).

%! context_module(:Module)
%  Module is that of the caller.
context_module(Qualified) :- strip_module(Qualified, Module, Module).

%! module_property(?Module, ?Property)
%  Property is `file(File)` or `exports(Indicators)`.
module_property(Module, Property) :-
    '$modules'(Modules),
    member(module(Module, File, Exports), Modules),
    File \== [],
    member(Property, [file(File), exports(Exports)]).

%! source_file(?File)
%! source_file(:Head, ?File)
%  File is the absolute name of a loaded file that defines a predicate, or that of Head.
source_file(File) :-
    setof(Found, Head^Module^source_file(Module:Head, Found), Files),
    member(File, Files).

source_file(Head, File) :-
    predicate_property(Head, file(Name)),
    absolute_file_name(Name, File).

%! exists_source(+Source)
%  Source, a file name or `library(Name)`, can be loaded.
exists_source(Source) :-
    (   Source = library(_), catch(use_module(Source, []), error(_, _), fail)
    ->  true
    ;   absolute_file_name(Source, _, [file_type(prolog), access(read), file_errors(fail)])
    ).

%! autoload(:File)
%! autoload(:File, +Imports)
%  The same as `use_module/1,2`.
autoload(File) :- use_module(File).
autoload(File, Imports) :- use_module(File, Imports).

%! thread_local(:Indicators)
%  The same as `dynamic/1`, since there is one thread.
thread_local(Indicators) :- dynamic(Indicators).

%! volatile(+Indicators)
%! noprofile(+Indicators)
%! non_terminal(+Indicators)
%! require(+Indicators)
%! portray_text(+Flag)
%! set_prolog_gc_thread(+Flag)
%! set_prolog_stack(+Stack, +Setting)
%! trim_stacks
%! garbage_collect_clauses
%  Hints that SWI-Prolog takes. They have no effect here.
volatile(_).
noprofile(_).
non_terminal(_).
require(_).
portray_text(_).
set_prolog_gc_thread(_).
set_prolog_stack(_, _).
trim_stacks.
garbage_collect_clauses.

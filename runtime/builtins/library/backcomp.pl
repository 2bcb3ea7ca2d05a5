% Older names

:- meta_predicate
    checklist(1, ?), sublist(1, +, -), with_output_to_codes(0, -), with_output_to_chars(0, -),
    with_output_to_codes(0, -, ?), with_output_to_chars(0, -, ?),
    on_exception(?, 0, 0), reconsult(:), call_cleanup(0, ?, 0).

%! concat(?Left, ?Right, ?Atom)
%! string_to_list(?Text, ?Codes)
%! atom_char(?Char, ?Code)
%! flush
%! checklist(:Goal, ?List)
%! sublist(:Test, +List, -Included)
%! merge_set(+Set1, +Set2, -Set)
%! hash_term(@Term, -Hash)
%! free_variables(@Term, -Variables)
%  In turn `atom_concat/3`, `string_codes/2`, `char_code/2`, `flush_output/0`, `maplist/2`, `include/3`,
%  `ord_union/3`, `term_hash/2` and `term_variables/2`.
concat(Left, Right, Atom) :- atom_concat(Left, Right, Atom).
string_to_list(Text, Codes) :- string_codes(Text, Codes).
atom_char(Char, Code) :- char_code(Char, Code).
flush :- flush_output.
checklist(Goal, List) :- maplist(Goal, List).
sublist(Test, List, Included) :- include(Test, List, Included).
merge_set(Set1, Set2, Set) :- ord_union(Set1, Set2, Set).
hash_term(Term, Hash) :- term_hash(Term, Hash).
free_variables(Term, Variables) :- term_variables(Term, Variables).

%! write_ln(+Term)
%! reconsult(:Files)
%! on_exception(?Catcher, :Goal, :Recovery)
%! raise_exception(+Ball)
%! prolog_flag(?Flag, ?Value)
%! genarg(?N, +Term, ?Argument)
%! call_cleanup(:Goal, ?Catcher, :Cleanup)
%  In turn `writeln/1`, `consult/1`, `catch/3`, `throw/1`, `current_prolog_flag/2`, an `arg/3` that
%  enumerates, and `setup_call_catcher_cleanup/4` with no setup.
write_ln(Term) :- writeln(Term).
reconsult(Files) :- consult(Files).
on_exception(Catcher, Goal, Recovery) :- catch(Goal, Catcher, Recovery).
raise_exception(Ball) :- throw(Ball).
prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).
genarg(N, Term, Argument) :- functor(Term, _, Arity), between(1, Arity, N), arg(N, Term, Argument).
call_cleanup(Goal, Catcher, Cleanup) :- setup_call_catcher_cleanup(true, Goal, Catcher, Cleanup).

%! atom_to_chars(+Term, -Codes)
%! number_to_chars(+Number, -Codes)
%! write_term_to_codes(+Term, -Codes, +Options)
%! read_term_from_chars(+Codes, -Term, +Options)
%  Codes are the text of Term or Number.
atom_to_chars(Term, Codes) :- write_to_codes(Term, Codes).
number_to_chars(Number, Codes) :- number_codes(Number, Codes).
write_term_to_codes(Term, Codes, Options) :- format(codes(Codes), '~W', [Term, Options]).
read_term_from_chars(Codes, Term, Options) :- read_term_from_atom(Codes, Term, Options).

%! atomic_concat(+Left, +Right, -Atom)
%  Atom is the texts of Left and Right, joined.
atomic_concat(Left, Right, Atom) :- atomic_list_concat([Left, Right], Atom).

%! read_term_from_codes(+Codes, -Term, +Options)
%  The same as `read_term_from_atom/3`.
read_term_from_codes(Codes, Term, Options) :- read_term_from_atom(Codes, Term, Options).

%! merge(+List1, +List2, -List)
%  List has the elements of two sorted lists, in order and with duplicates.
merge(List1, List2, List) :- append(List1, List2, Both), msort(Both, List).

%! pow(+X, +Y, -Value)
%! abs(+X, -Value)
%! sign(+X, -Value)
%! floor(+X, -Value)
%! round(+X, -Value)
%! sqrt(+X, -Value)
%! log(+X, -Value)
%! sin(+X, -Value)
%! cos(+X, -Value)
%! tan(+X, -Value)
%! asin(+X, -Value)
%! acos(+X, -Value)
%! atan(+X, -Value)
%! ceiling(+X, -Value)
%! log10(+X, -Value)
%  Value is that of the arithmetic function.
pow(X, Y, Value) :- Value is X ^ Y.
abs(X, Value) :- Value is abs(X).
sign(X, Value) :- Value is sign(X).
floor(X, Value) :- Value is floor(X).
round(X, Value) :- Value is round(X).
sqrt(X, Value) :- Value is sqrt(X).
log(X, Value) :- Value is log(X).
sin(X, Value) :- Value is sin(X).
cos(X, Value) :- Value is cos(X).
tan(X, Value) :- Value is tan(X).
asin(X, Value) :- Value is asin(X).
acos(X, Value) :- Value is acos(X).
atan(X, Value) :- Value is atan(X).
ceiling(X, Value) :- Value is ceiling(X).
log10(X, Value) :- Value is log10(X).

%! proper_list(@Term)
%! simple(@Term)
%  Term is a list, or it is not compound.
proper_list(Term) :- is_list(Term).
simple(Term) :- \+ compound(Term).

%! display(+Term)
%  Writes Term quoted and without operators.
display(Term) :- write_term(Term, [quoted(true), ignore_ops(true)]).

%! abolish(+Name, +Arity)
%  The same as `abolish(Name/Arity)`.
abolish(Name, Arity) :- abolish(user:Name/Arity).

%! format_to_codes(+Format, +Arguments, -Codes)
%! format_to_chars(+Format, +Arguments, -Codes)
%! write_to_codes(+Term, -Codes)
%! write_to_chars(+Term, -Codes)
%! with_output_to_codes(:Goal, -Codes)
%! with_output_to_chars(:Goal, -Codes)
%  Codes are what `format/2`, `write/1` or Goal writes. These names date from when chars meant codes.
format_to_codes(Format, Arguments, Codes) :- format(codes(Codes), Format, Arguments).
format_to_chars(Format, Arguments, Codes) :- format(codes(Codes), Format, Arguments).
write_to_codes(Term, Codes) :- format(codes(Codes), '~w', [Term]).
write_to_chars(Term, Codes) :- write_to_codes(Term, Codes).
with_output_to_codes(Goal, Codes) :- with_output_to(codes(Codes), Goal).
with_output_to_chars(Goal, Codes) :- with_output_to(codes(Codes), Goal).

%! with_output_to_codes(:Goal, -Codes, ?Tail)
%! with_output_to_chars(:Goal, -Codes, ?Tail)
%  The same, with Codes ending in Tail.
with_output_to_codes(Goal, Codes, Tail) :- with_output_to(codes(Codes, Tail), Goal).
with_output_to_chars(Goal, Codes, Tail) :- with_output_to(codes(Codes, Tail), Goal).

%! read_from_codes(+Codes, -Term)
%! read_from_chars(+Codes, -Term)
%! open_codes_stream(+Codes, -Stream)
%! open_chars_stream(+Codes, -Stream)
%  Reads a term from Codes, or opens a stream on them.
read_from_codes(Codes, Term) :- read_term_from_atom(Codes, Term, []).
read_from_chars(Codes, Term) :- read_term_from_atom(Codes, Term, []).
open_codes_stream(Codes, Stream) :- open_string(Codes, Stream).
open_chars_stream(Codes, Stream) :- open_string(Codes, Stream).

%! is_alnum(?Char)
%! is_alpha(?Char)
%! is_digit(?Char)
%! is_lower(?Char)
%! is_upper(?Char)
%! is_punct(?Char)
%! is_space(?Char)
%! is_white(?Char)
%! is_ascii(?Char)
%! is_cntrl(?Char)
%! is_csym(?Char)
%! is_csymf(?Char)
%! is_graph(?Char)
%! is_print(?Char)
%! is_newline(?Char)
%! is_period(?Char)
%! is_quote(?Char)
%  `code_type/2` with the type in the name.
is_alnum(Char) :- code_type(Char, alnum).
is_alpha(Char) :- code_type(Char, alpha).
is_digit(Char) :- code_type(Char, digit).
is_lower(Char) :- code_type(Char, lower).
is_upper(Char) :- code_type(Char, upper).
is_punct(Char) :- code_type(Char, punct).
is_space(Char) :- code_type(Char, space).
is_white(Char) :- code_type(Char, white).
is_ascii(Char) :- code_type(Char, ascii).
is_cntrl(Char) :- code_type(Char, cntrl).
is_csym(Char) :- code_type(Char, csym).
is_csymf(Char) :- code_type(Char, csymf).
is_graph(Char) :- code_type(Char, graph).
is_print(Char) :- code_type(Char, print).
is_newline(Char) :- code_type(Char, newline).
is_period(Char) :- code_type(Char, period).
is_quote(Char) :- code_type(Char, quote).

%! to_lower(+Char, -Code)
%! to_upper(+Char, -Code)
%  Code is that of Char in lower or upper case.
to_lower(Char, Code) :- '$any_code'(Char, Own), '$char_cases'(Own, Code, _).
to_upper(Char, Code) :- '$any_code'(Char, Own), '$char_cases'(Own, _, Code).

% What arrives while a clause is running counts from the next goal of that clause on.

main :- consulted, asserted, in_asserted_clause, constants.

load(Name) :- nb_getval(folder, Folder), atomic_list_concat([Folder, /, Name], Path), consult(Path).
:- prolog_load_context(directory, Folder), nb_setval(folder, Folder).

consulted :-
    load('lib/helpers'),
    once(two(_)), writeln(after),
    T = c(0), bump(T), writeln(T),
    top,
    ignore(fail).

asserted :-
    assertz(last(ann, smith)), last(ann, X), writeln(X),
    assertz(succ(one, two)), succ(one, Y), writeln(Y).

in_asserted_clause :-
    assertz(( run :- assertz(plus(1.5, b, c)), plus(1.5, b, Z), writeln(Z) )),
    run.

% Each use of a term in the text is a term of its own.
constants :-
    counter(A), counter(B), bump(A), writeln(A-B),
    row(R), row(S), setarg(1, R, x), R = [First|_], S = [Other|_], writeln(First-Other).

counter(c(0)).
row([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]).

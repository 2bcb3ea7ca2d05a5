% A table cannot keep a domain, and says so.
:- use_module(library(clpfd)).
:- table unlabelled/1, labelled/1.

unlabelled(X) :- X in 1..3.
labelled(X) :- X in 1..3, label([X]).

main :-
    catch(( unlabelled(X), X = 7 ), error(type_error(Type, _), _), writeln(Type)),
    Y #> 1, findall(Y, labelled(Y), Ys), writeln(Ys).

% A program's own names win over those that the libraries and the flags of other systems have.

json:json_read(mine, 1).
clpfd:attr_unify_hook(Own, Value) :- print(Own-Value), nl.

main :-
    json:json_read(A, B), print(A-B), nl,
    put_attr(X, clpfd, own),
    copy_term(X, y, Goals), print(Goals), nl,
    X = 1,
    create_prolog_flag(version, '1.2', []),
    current_prolog_flag(version, Version), print(Version), nl.

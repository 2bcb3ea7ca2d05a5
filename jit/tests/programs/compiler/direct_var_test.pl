% Direct code must notice an unbound variable whose only use is a type test.

unbound([], 0).
unbound([X|Xs], N) :- unbound(Xs, M), ( var(X) -> N is M + 1 ; N = M ).

main :- unbound([_, a, _], N), writeln(N).

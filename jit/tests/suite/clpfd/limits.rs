//! Long and large work: constant memory, deep terms, and propagation that has to be stopped.

use super::program;

#[test]
fn a_determinate_loop_needs_constant_memory() {
    let text = "
        count(0, Sum, Sum) :- !.
        count(N, Sum0, Sum) :- N #> 0, Sum1 #= Sum0 + N, N1 #= N - 1, count(N1, Sum1, Sum).
        % Each step is posted before its operand has a value.
        ahead(0, X, X) :- !, X = 0.
        ahead(N, X, Z) :- Y #>= X, Y #\\= X + 1, X = 0, N1 #= N - 1, ahead(N1, Y, Z).
        % One variable outlives every constraint on it.
        beside(0, _) :- !.
        beside(N, X) :- Y #=< X, Y = 0, N1 #= N - 1, beside(N1, X).
        main :- count(10000000, 0, Sum), ahead(300000, _, Z), X in 0..9, beside(300000, X), print(Sum-Z).";
    program(text).args(&["--memory-limit", "16M"]).once().prints("50000005000000-0");
}

#[test]
fn opposite_comparisons_of_integers_leave_no_choice_point() {
    let text = "
        up(I, N) :- I #< N, J #= I + 1, up(J, N).
        up(I, N) :- I #>= N.
        down(N) :- N #\\= 0, M #= N - 1, down(M).
        down(N) :- N #= 0.
        main :- up(0, 1000000), down(1000000), write(done).";
    program(text).args(&["--memory-limit", "16M"]).on_engines().prints("done");
}

#[test]
fn a_time_limit_reaches_a_long_propagation() {
    let text = "
        main :-
            [X, Y] ins 0..1000000000000000,
            member(Slow, [(X #> Y, Y #> X), (X #= Y + 1, Y #= X + 1)]),
            catch(call_with_time_limit(0.1, Slow), time_limit_exceeded, write(stopped)),
            \\+ \\+ ( X #> Y, X = 1, write(Y) ),
            fail.
        main.";
    program(text).args(&["--memory-limit", "32M"]).on_engines().prints("stopped0stopped0");
}

#[test]
fn a_propagation_goes_on_after_a_collection() {
    let text = "
        main :-
            [X, Y] ins 0..300000,
            ( X #> Y, Y #> X -> write(wrong) ; write(refuted) ),
            length(Zs, 3000), chain(Zs, #<), Zs = [1|_], last(Zs, 3000), sum_list(Zs, Sum), write(Sum).";
    program(text).everywhere().prints("refuted4501500");
}

#[test]
fn terms_may_be_deep_and_domains_wide() {
    let text = "
        nest(0, X, X) :- !.
        nest(N, X, abs(E) + 0) :- M is N - 1, nest(M, X, E).
        main :-
            numlist(1, 200000, Ns), foldl([N, S, N + S]>>true, Ns, X, Sum), Sum #= 0, writeln(X),
            foldl([N, D, D \\/ M]>>(M is 2 * N), Ns, 0, Evens), Y in Evens, Y #> 7, Y #\\= 10,
            fd_size(Y, Size), fd_inf(Y, Least), writeln(Size-Least),
            nest(20000, Z, Deep), Deep #= W, Z = -5, writeln(W).";
    program(text).once().prints("-20000100000\n199996-8\n5\n");
}

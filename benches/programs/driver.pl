% The driver that ends every timed program. It does what a term on standard input asks for.
% The runner supplies bench_work/0, bench_answer/0 and bench_clock/1.

bench_main :-
    read(Request),
    bench_do(Request).

bench_do(answer) :-
    bench_answer,
    !.
bench_do(repeat(Count)) :-
    bench_repeat(Count).
bench_do(time(Samples, Slice)) :-
    bench_sample(Samples, Slice, 1).

% Prints a line "iterations milliseconds" for each sample. One that is shorter than Slice
% milliseconds does not count, and is taken again with more iterations.
bench_sample(0, _, _) :-
    !.
bench_sample(Samples, Slice, Count) :-
    bench_clock(Start),
    bench_repeat(Count),
    bench_clock(End),
    Time is End - Start,
    (   Time >= Slice
    ->  write(Count), write(' '), write(Time), nl,
        Left is Samples - 1,
        bench_sample(Left, Slice, Count)
    ;   More is min(10 * Count, 6 * Slice * Count // (5 * max(Time, 1)) + 1),
        bench_sample(Samples, Slice, More)
    ).

% Failing back gives every system its memory again, whether or not it has a collector.
bench_repeat(Count) :-
    between(1, Count, _),
    (   bench_work -> fail ; throw(benchmark_failed) ).
bench_repeat(_).

//! Compiled arithmetic on big integers, against the same expressions evaluated as terms, which take no shortcut.

use crate::random::{Rng, seeds};
use crate::support::Run;

const FACTORS: &str =
    "0 1 2 3 10 (-1) (-7) 4294967296 1152921504606846975 (-1152921504606846976) K";

/// The values have long carries, cancel each other in all but their last words, and differ in length.
const DRIVER: &str = "
value(Value) :-
    member(Term, [2^192, 2^192 - 1, -(2^192), 3 * 2^192 + 1, 2^256 - 2^64, 7^200, 1 - 7^200, 2^127 - 1, -(2^127), 2^64 - 1, -(2^63), 5]),
    Value is Term.
outcome(Goal, Value, Outcome) :- catch(( Goal -> Outcome = Value ; Outcome = no ), error(Outcome, _), true).
main :-
    findall(Value, value(Value), Values),
    forall(
        ( member(A, Values), member(B, Values), member(C-K, [A-7, B-(-1), 3-0]), written(N, A, B, C, K, X, Y) ),
        ( outcome(compiled(N, A, B, C, K, V, O), V-O, Compiled),
          outcome(( W is X, Z is Y, compare(P, W, Z) ), W-P, Evaluated),
          ( Compiled == Evaluated -> true ; writeq(X-Y-Compiled), nl )
        )),
    write(done).
";

fn sum(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 {
        return rng.word("A A B B C K 1").to_string();
    }
    let (left, right) = (sum(rng, depth - 1), sum(rng, depth - 1));
    match rng.below(14) {
        0..3 => format!("({left} + {right})"),
        3..6 => format!("({left} - {right})"),
        6 | 7 => format!("({left} * {})", rng.word(FACTORS)),
        8 => format!("({} * {right})", rng.word(FACTORS)),
        9 => format!("(-({left}))"),
        10 => format!("({left} {} {})", rng.word("<< >>"), rng.word("1 63 64 127 K")),
        _ => format!("({left} {} {right})", rng.word("// div // div mod rem /\\ \\/ xor")),
    }
}

#[test]
fn compiled_expressions_have_the_values_of_evaluated_ones() {
    let (mut written, mut compiled) = (String::new(), String::new());
    for seed in seeds(100) {
        let mut rng = Rng::new(seed);
        let [x, y] = [1 + rng.below(3), rng.below(3)].map(|depth| sum(&mut rng, depth));
        written += &format!("written({seed}, A, B, C, K, {x}, {y}) :- used(A-B-C-K).\n");
        compiled += &format!(
            "compiled({seed}, A, B, C, K, V, O) :- used(A-B-C-K), V is {x},
                ( {x} < {y} -> O = (<) ; {x} =:= {y} -> O = (=) ; O = (>) ).\n"
        );
    }
    let program = format!("{DRIVER}used(_).\n{written}{compiled}");
    Run::program(&program).goal("main").args(&["--engine", "emu"]).once().prints("done");
}

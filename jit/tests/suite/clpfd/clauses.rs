//! Comparisons that are compiled in line give the same answers as those that are called.

use super::program;
use crate::random::{Rng, seeds};
use crate::support::Mode;

const CASES_PER_PROCESS: usize = 10;

const MAIN: &str = "
    called(Goal) :- Goal.
    argument(X) :- member(X, [-2, 0, 1, 3]).
    argument(X) :- X in 0..2.
    argument(X) :- X in 1..3, freeze(X, X =\\= 2).
    answers(Name, Answers) :-
        findall(Vs, ( argument(X), argument(Y), ( true ; Z = 2 ), call(Name, 2, X, Y, Z),
                      term_variables(X-Y-Z, Open), Open ins -9..9, label(Open), Vs = X-Y-Z ), Answers).
    main :-
        forall(case(Inline, Called),
               ( answers(Inline, Same), answers(Called, Same) -> write('.') ; write(Inline) )).
";

/// A comparison between the marks `<<` and `>>`, where its twin calls it.
fn comparison(rng: &mut Rng) -> String {
    let (left, right) = (rng.word("X X Y X+1 X-Y abs(X) mod(X,2) X//Y"), rng.word("Y Y Y 0 1 2"));
    format!("<<{left} {} {right}>>", rng.word("#= #\\= #< #> #=< #>="))
}

fn result(rng: &mut Rng) -> String {
    match rng.below(4) {
        0 => format!("<<N #> 0>>, <<M #= N - 1>>, NAME(M, Y, X, W), <<Z #= W + {}>>", rng.below(2)),
        1 => format!("( {} -> <<Z #= X>> ; <<Y #= Z>> )", comparison(rng)),
        _ => format!("<<Z #= {}>>", rng.word("0 2 X X+Y X*Y")),
    }
}

fn case(seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let mut clauses = String::new();
    for _ in 0..2 + rng.below(2) {
        let head = rng.pick(&["X, Y", "X, Y", "X, Y", "X, X"]);
        let negation = if rng.chance(10) { "\\+ " } else { "" };
        let (test, cut) = (comparison(&mut rng), if rng.chance(30) { ", !" } else { "" });
        let rest = result(&mut rng);
        let body = format!("{negation}{test}{cut}, {rest}");
        let body = if head == "X, X" { body.replace('Y', "X") } else { body };
        clauses += &format!("NAME(N, {head}, Z) :- {body}.\n");
    }
    let [inline, called] = [("inline", "("), ("called", "called(")].map(|(name, open)| {
        clauses.replace("NAME", &format!("{name}{seed}")).replace("<<", open).replace(">>", ")")
    });
    format!("case(inline{seed}, called{seed}).\n{inline}{called}")
}

#[test]
fn in_line_comparisons_agree_with_called_ones() {
    let seeds: Vec<u64> = seeds(40).collect();
    for (turn, batch) in seeds.chunks(CASES_PER_PROCESS).enumerate() {
        let cases: String = batch.iter().map(|&seed| case(seed)).collect();
        let run = program(&format!("{MAIN}{cases}"));
        for mode in Mode::in_turn(turn) {
            run.on(mode).prints(&".".repeat(batch.len()));
        }
    }
}

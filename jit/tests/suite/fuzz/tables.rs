//! Random tabled programs, against a naive fixpoint.
//!
//! A program is Datalog with costs. Each of its calls is written in one of several ways that mean the same: some can
//! be suspended, and some have their table run again.

use crate::random::{Rng, seeds};
use crate::support::{Mode, Run};
use std::collections::BTreeMap;
use std::fmt::Write;

const CONSTANTS: usize = 4;
const RELATIONS: usize = 4;
const VARIABLES: [&str; 3] = ["X", "Y", "Z"];
const CASES_PER_PROCESS: usize = 15;

const SUPPORT: &str = "
    through(Goal) :- call(Goal), true_.
    true_ :- member(_, [a]).
    node(X) :- between(0, 3, X).
    show(Name, X, Y) :- findall(X-Y-C, call(Name, X, Y, C), Found), msort(Found, Sorted), writeq(Sorted), nl.
";

/// A relation, with the numbers of two variables.
type Literal = (usize, [usize; 2]);

/// The least cost of each pair in each relation. A program that is not weighted has only the cost 0.
type Model = BTreeMap<(usize, [usize; 2]), usize>;

struct Program {
    seed: u64,
    is_weighted: bool,
    facts: Model,
    /// Each is a head and its body, in which the head's variables occur.
    rules: Vec<(Literal, Vec<Literal>)>,
}

impl Program {
    fn random(seed: u64, rng: &mut Rng) -> Program {
        let is_weighted = rng.chance(40);
        let fact = |rng: &mut Rng| {
            let pair = [(); 2].map(|()| rng.below(CONSTANTS));
            ((rng.below(RELATIONS), pair), if is_weighted { rng.below(9) } else { 0 })
        };
        let rule = |rng: &mut Rng| {
            let body: Vec<Literal> = (0..=rng.below(3))
                .map(|_| (rng.below(RELATIONS), [rng.below(3), rng.below(3)]))
                .collect();
            let variables = [(); 2].map(|()| rng.pick(&body).1[rng.below(2)]);
            ((rng.below(RELATIONS), variables), body)
        };
        let facts = (0..8).map(|_| fact(rng)).collect();
        Program { seed, is_weighted, facts, rules: (0..7).map(|_| rule(rng)).collect() }
    }

    fn fixpoint(&self) -> Model {
        let mut model = self.facts.clone();
        loop {
            let before = model.clone();
            for ((head, body), choice) in
                self.rules.iter().flat_map(|rule| (0..CONSTANTS.pow(3)).map(move |n| (rule, n)))
            {
                let ground = |&(relation, pair): &Literal| {
                    (
                        relation,
                        pair.map(|variable| choice / CONSTANTS.pow(variable as u32) % CONSTANTS),
                    )
                };
                if let Some(cost) =
                    body.iter().map(|it| before.get(&ground(it))).sum::<Option<usize>>()
                {
                    let best = model.entry(ground(head)).or_insert(cost);
                    *best = cost.min(*best);
                }
            }
            if model == before {
                return model;
            }
        }
    }

    fn name(&self, relation: usize) -> String {
        format!("t{}_{relation}", self.seed)
    }

    fn call(&self, (relation, pair): Literal, position: usize, rng: &mut Rng) -> String {
        let [first, second] = pair.map(|variable| VARIABLES[variable]);
        let goal = format!("{}({first}, {second}, C{position})", self.name(relation));
        let found = format!("f({first}, {second}, C{position})");
        match rng.below(14) {
            0 => format!("through({goal})"),
            1 => format!("G{position} = ({goal}, true), call(G{position})"),
            2 => format!("catch({goal}, never, true)"),
            3 => format!("findall({found}, {goal}, L{position}), member({found}, L{position})"),
            4 => format!("( {goal} *-> true ; fail )"),
            5 => format!("dif({first}, none), {goal}"),
            6 if !self.is_weighted => format!("node({first}), node({second}), once({goal})"),
            7 => format!("{goal}, ( {first} > 1 -> true_ ; findall(x, true_, _) )"),
            8 => format!("@ {goal}"),
            _ => goal,
        }
    }

    fn text(&self, rng: &mut Rng) -> String {
        let mode = if self.is_weighted { "min" } else { "_" };
        let mut text = String::new();
        for relation in 0..RELATIONS {
            let name = self.name(relation);
            let facts = self.facts.iter().filter(|((own, _), _)| *own == relation);
            let mut clauses: Vec<_> =
                facts.map(|((_, [a, b]), cost)| format!("{name}({a}, {b}, {cost}).")).collect();
            for ((_, [a, b]), body) in self.rules.iter().filter(|(head, _)| head.0 == relation) {
                let calls: Vec<_> =
                    body.iter().enumerate().map(|(at, &it)| self.call(it, at, rng)).collect();
                let costs: Vec<_> =
                    (0..body.len()).map(|position| format!("C{position}")).collect();
                let (a, b, calls, sum) =
                    (VARIABLES[*a], VARIABLES[*b], calls.join(", "), costs.join(" + "));
                clauses.insert(
                    rng.below(clauses.len() + 1),
                    format!("{name}({a}, {b}, C) :- {calls}, C is {sum}."),
                );
            }
            writeln!(text, ":- table {name}(_, _, {mode}).\n{}", clauses.join("\n"))
                .expect("a string takes any text");
        }
        text
    }

    /// A goal, and the line that it prints.
    fn query(&self, model: &Model, rng: &mut Rng) -> (String, String) {
        let relation = rng.below(RELATIONS);
        let given = [(); 2].map(|()| rng.chance(35).then(|| rng.below(CONSTANTS)));
        let fits = |pair: &[usize; 2]| {
            given.iter().zip(pair).all(|(given, own)| given.is_none_or(|it| it == *own))
        };
        let answers = model.iter().filter(|((own, pair), _)| *own == relation && fits(pair));
        let answers: Vec<_> =
            answers.map(|((_, [a, b]), cost)| format!("{a}-{b}-{cost}")).collect();
        let [a, b] = given.map(|given| given.map_or("_".into(), |it| it.to_string()));
        (format!("show({}, {a}, {b})", self.name(relation)), format!("[{}]\n", answers.join(",")))
    }
}

#[test]
fn tabled_programs_match_a_naive_fixpoint() {
    let seeds: Vec<_> = seeds(90).collect();
    for (turn, batch) in seeds.chunks(CASES_PER_PROCESS).enumerate() {
        let (mut text, mut goals, mut expected) = (SUPPORT.to_owned(), Vec::new(), String::new());
        for &seed in batch {
            let rng = &mut Rng::new(seed);
            let program = Program::random(seed, rng);
            text += &program.text(rng);
            let model = program.fixpoint();
            for (goal, line) in (0..5).map(|_| program.query(&model, rng)) {
                goals.push(goal);
                expected += &line;
            }
        }
        let run = Run::program(&format!("{text}\nmain :- maplist(call, [{}]).", goals.join(", ")));
        for mode in Mode::in_turn(turn) {
            assert_eq!(run.on(mode).check(0, &expected, &[]), Ok(()), "seeds {batch:?}:\n{text}");
        }
    }
}

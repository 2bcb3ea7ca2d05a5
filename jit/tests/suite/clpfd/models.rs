//! Random models have exactly the solutions that enumeration finds. `oracle.pl` compares them.

use super::program;
use crate::random::{Rng, seeds};
use crate::support::Mode;

const ORACLE: &str = include_str!("oracle.pl");
const MODELS_PER_PROCESS: usize = 100;
const COMPARISONS: &str = "#= #\\= #< #> #=< #>=";

/// Where a model's values lie, as a centre and a step. They reach each form of domain: one word of bits,
/// several, gaps, the end of the small integers, and big integers.
const SCALES: [(i128, i128); 9] = [
    (0, 1),
    (0, 1),
    (2, 1),
    (2, 1),
    (0, 29),
    (0, 100_003),
    ((1 << 60) - 1, 1),
    (0, 1 << 59),
    (-(1 << 70), 1),
];

struct Generator {
    rng: Rng,
    scale: (i128, i128),
    variables: usize,
}

impl Generator {
    fn small(&mut self, low: i128, high: i128) -> i128 {
        low + self.rng.below((high - low + 1) as usize) as i128
    }

    fn value(&mut self) -> i128 {
        self.scale.0 + self.scale.1 * self.small(-3, 3)
    }

    fn variable(&mut self) -> String {
        format!("X{}", self.rng.below(self.variables))
    }

    fn operand(&mut self) -> String {
        if self.rng.chance(80) { self.variable() } else { format!("({})", self.value()) }
    }

    fn list(&mut self, count: usize, mut item: impl FnMut(&mut Self) -> String) -> String {
        format!("[{}]", (0..count).map(|_| item(self)).collect::<Vec<_>>().join(", "))
    }

    fn numbers(&mut self, count: usize, low: i128, high: i128) -> String {
        self.list(count, |it| it.small(low, high).to_string())
    }

    fn expression(&mut self, depth: usize) -> String {
        if depth == 0 || self.rng.chance(25) {
            let is_number = self.rng.chance(15);
            return if is_number { format!("({})", self.small(-3, 4)) } else { self.operand() };
        }
        let (left, right) = (self.expression(depth - 1), self.expression(depth - 1));
        match self.rng.below(10) {
            0..4 => format!("({left} {} {right})", self.rng.word("+ -")),
            4 => format!("({}) * {left}", self.small(-4, 4)),
            5 => format!("{}({left})", self.rng.word("- abs abs abs sign \\ msb lsb popcount")),
            6 => {
                let count = match self.scale.1 == 1 && self.scale.0.abs() < 3 {
                    true => self.operand(),
                    false => format!("({})", self.small(-1, 4)),
                };
                format!("{}({left}, {count})", self.rng.word("^ ^ ^ << >>"))
            }
            _ => {
                let name = self.rng.word("* * * min max // div mod mod rem rdiv /\\ \\/ xor");
                format!("{name}({left}, {right})")
            }
        }
    }

    fn comparison(&mut self) -> String {
        let (left, right) = (self.expression(2), self.expression(1));
        format!("({left} {} {right})", self.rng.word(COMPARISONS))
    }

    fn table(&mut self) -> String {
        let width = 1 + self.rng.below(3);
        let count = 1 + self.rng.below(2);
        let tuples = self.list(count, |it| it.list(width, Self::operand));
        let rows = self.list(4 * width * width, |it| it.list(width, |it| it.value().to_string()));
        format!("tuples_in({tuples}, {rows})")
    }

    fn formula(&mut self, depth: usize) -> String {
        match self.rng.below(if depth == 0 { 8 } else { 20 }) {
            0..6 => self.comparison(),
            6 => format!("({} in inf..({}) \\/ ({}))", self.operand(), self.value(), self.value()),
            7 if self.rng.chance(30) => self.table(),
            7 => self.rng.word("0 1 Truth Truth").to_owned(),
            8 => format!("(#\\ {})", self.formula(depth - 1)),
            _ => self.connective(depth - 1),
        }
    }

    fn connective(&mut self, depth: usize) -> String {
        let name = self.rng.word("#/\\ #\\/ #\\ #==> #<== #<==>");
        format!("({} {name} {})", self.formula(depth), self.formula(depth))
    }

    /// Deterministic, so that each word has one value of the counter.
    fn automaton(&mut self, operands: &str) -> String {
        let counts = self.rng.chance(50);
        let mut arcs = Vec::new();
        for (from, step) in ["a", "b"].into_iter().flat_map(|it| (-3..=3).map(move |n| (it, n))) {
            let (label, to) = (self.scale.0 + self.scale.1 * step, self.rng.word("a b b c"));
            let update = match counts {
                true => self.rng.pick(&["", ", [C + 1]", ", [max(C, Item)]"]),
                false => "",
            };
            arcs.push(format!("arc({from}, {label}, {to}{update})"));
        }
        let rest = format!("{operands}, [source(a), sink(b), sink(c)], [{}]", arcs.join(", "));
        match counts {
            true => format!("automaton(_, Item, {rest}, [C], [0], [{}])", self.variable()),
            false => format!("automaton({rest})"),
        }
    }

    fn cardinality(&mut self, operands: &str, count: usize) -> String {
        let mut step = -2;
        let pairs = self.list(3, |it| {
            step += 1;
            let count = if it.rng.chance(50) { it.variable() } else { it.small(0, 2).to_string() };
            format!("({})-{count}", it.scale.0 + it.scale.1 * step)
        });
        if self.rng.chance(70) {
            return format!("global_cardinality({operands}, {pairs})");
        }
        let (cost, matrix) = (self.variable(), self.list(count, |it| it.numbers(3, 0, 1)));
        format!("global_cardinality({operands}, {pairs}, [cost({cost}, {matrix})])")
    }

    fn cumulative(&mut self, count: usize) -> String {
        let tasks = self.list(count, |it| {
            let mut amount = |low| match it.rng.chance(20) {
                true => it.variable(),
                false => it.small(low, 3).to_string(),
            };
            let (duration, usage) = (amount(1), amount(0));
            format!("task({}, {duration}, _, {usage}, _)", it.operand())
        });
        format!("cumulative({tasks}, [limit({})])", self.small(2, 4))
    }

    fn constraint(&mut self) -> String {
        let count = 2 + self.rng.below(3);
        let (operands, comparison) = (self.list(count, Self::operand), self.rng.word(COMPARISONS));
        let (x, y, z) = (self.variable(), self.operand(), self.variable());
        match self.rng.below(30) {
            0..8 => self.comparison(),
            8..13 => self.connective(1),
            13 => format!("{x} {comparison} {y} + ({})", self.small(-2, 2) * self.scale.1),
            14 => format!("abs({x} - {y}) {comparison} {}", self.small(0, 2) * self.scale.1),
            15 => format!("{}({x}, {z})", self.rng.word("= = dif")),
            16 => format!("{}({operands})", self.rng.word("all_different all_distinct")),
            17 => format!("sum({operands}, {comparison}, {})", self.expression(1)),
            18 => {
                let (factors, operands) = (self.numbers(8, -3, 3), self.list(8, Self::operand));
                format!("scalar_product({factors}, {operands}, {comparison}, {y})")
            }
            19 => format!("element({x}, {operands}, {y})"),
            20 => self.table(),
            21 => self.cardinality(&operands, count),
            22 => {
                let first = self.rng.below(self.variables);
                let names = (first..self.variables).map(|index| format!("X{index}"));
                format!("circuit([{}])", names.collect::<Vec<_>>().join(", "))
            }
            23 => self.cumulative(count),
            24 => format!("serialized({operands}, {})", self.numbers(count, 1, 2)),
            25 => {
                let rectangle = |it: &mut Self| {
                    let (width, height) = (it.small(1, 3), it.small(1, 3));
                    format!("r({}, {width}, {}, {height})", it.operand(), it.operand())
                };
                format!("disjoint2({})", self.list(count, rectangle))
            }
            26 => self.automaton(&operands),
            27 => format!("lex_chain({})", self.list(count, |it| it.list(2, Self::operand))),
            28 => format!("chain({operands}, {})", self.rng.word("#= #< #> #=< #>=")),
            _ => format!("signed({x}, {y}, {z})"),
        }
    }

    /// The values of a variable, in ascending order.
    fn values(&mut self, percent: usize) -> Vec<i128> {
        let (sure, (centre, step)) = (self.small(-3, 3), self.scale);
        (-3..=3)
            .filter(|&n| n == sure || self.rng.chance(percent))
            .map(|n| centre + step * n)
            .collect()
    }
}

/// A fact for the model, and a clause that has its goals in line.
fn model(seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let mut it = Generator { scale: rng.pick(&SCALES), variables: 2 + rng.below(3), rng };
    let names: Vec<String> = (0..it.variables).map(|index| format!("X{index}")).collect();
    let density = if it.variables == 4 { 50 } else { 80 };
    let values: Vec<Vec<i128>> = names.iter().map(|_| it.values(density)).collect();
    let mut goals: Vec<String> = (0..=it.rng.below(3)).map(|_| it.constraint()).collect();
    // A domain may come before or after the constraints on its variable.
    for (name, values) in names.iter().zip(&values) {
        let parts: Vec<String> = values.iter().map(|value| format!("({value})")).collect();
        let place = if it.rng.chance(60) { 0 } else { it.rng.below(goals.len() + 1) };
        goals.insert(place, format!("{name} in {}", parts.join(" \\/ ")));
    }
    let (names, goals) = (names.join(", "), goals.join(", "));
    let options = ["leftmost ff ffc min max", "up down", "step enum bisect"];
    let mut options = options.map(|words| it.rng.word(words)).to_vec();
    options.extend(it.rng.chance(30).then(|| it.rng.pick(&["min(X0 - X1)", "max(X1), min(X0)"])));
    let (options, truths) =
        (options.join(", "), if goals.contains("Truth") { "0, 1" } else { "0" });
    let values = format!("{values:?}");
    let values = format!("{}, [{truths}]]", values.strip_suffix(']').unwrap_or_default());
    let goals = format!("{goals}, Truth in {}", truths.replace(',', " \\/"));
    format!(
        "model({seed}, [{names}, Truth], {values}, [{goals}], [{options}]).\n\
         compiled({seed}, [{names}, Truth]) :- {goals}.\n"
    )
}

fn check(goal: &str, usual_count: u64, case: fn(u64) -> String) {
    let seeds: Vec<u64> = seeds(usual_count).collect();
    for (turn, batch) in seeds.chunks(MODELS_PER_PROCESS).enumerate() {
        let cases: String = batch.iter().map(|&seed| case(seed)).collect();
        let run = program(&format!("{ORACLE}\n{cases}")).goal(goal);
        let modes = Mode::in_turn(turn);
        run.on(modes[turn / 2 % modes.len()]).prints(&format!("{} agree\n", batch.len()));
    }
}

#[test]
fn solutions_are_those_of_enumeration() {
    check("main", 600, model);
}

#[test]
fn all_distinct_is_domain_consistent() {
    check("distinct", 200, |seed| {
        let mut rng = Rng::new(seed);
        let mut it = Generator { scale: rng.pick(&SCALES), variables: 3 + rng.below(4), rng };
        let values: Vec<Vec<i128>> = (0..it.variables).map(|_| it.values(25)).collect();
        format!("distinct({seed}, {values:?}).\n")
    });
}

#[test]
fn domains_of_every_width_narrow_exactly() {
    check("narrowing", 200, |seed| {
        let mut rng = Rng::new(seed);
        let widths = [59, 60, 61, 119, 120, 121, 200, 500];
        let width = if rng.chance(3) { 15_400 } else { rng.pick(&widths) };
        let (low, offset) = (rng.below(200) as i64 - 100, rng.below(140) as i64 - 70);
        let goals: Vec<String> = (0..=rng.below(25))
            .map(|_| {
                let (name, shift) = rng.pick(&[("X", low), ("Y", low + offset)]);
                let near = rng.below(70) as i64;
                let value = shift + if rng.chance(50) { near } else { width - near };
                match rng.below(12) {
                    0 => format!("{name} #> {}", shift + near),
                    1 => format!("{name} #< {}", shift + width - near),
                    2 => format!("#\\ {name} in ({value})..({})", value + rng.below(130) as i64),
                    _ => format!("{name} #\\= {value}"),
                }
            })
            .collect();
        let (high, goals) = (low + width, goals.join(", "));
        format!("narrowing({seed}, {low}, {high}, {offset}, X-Y, [{goals}]).\n")
    });
}

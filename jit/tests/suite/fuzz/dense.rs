//! Generates one small predicate over a tiny universe, and calls it with many mixes of arguments.
//!
//! With few variables and few constants, aliasing, repeated tests and overlapping clauses are the
//! rule, and they are what clause selection and inline arithmetic reason about.

use super::case::{Case, Clause};
use super::data::{EDGES, FLOATS, TYPE_TESTS};
use super::term::{Term, all, leaf, term};
use crate::random::Rng;

const QUERIES: usize = 24;
const COMPARISONS: &str = "< =< > >= =:= =\\=";

/// The goals that wait on a query's variables.
#[derive(Clone, Copy, PartialEq)]
pub enum Delays {
    None,
    /// They test and bind.
    Silent,
    /// They print, so that every wake-up shows.
    Noisy,
}

/// Clauses that differ in their heads and guards.
pub fn selection(seed: u64, delays: Delays) -> Case {
    let mut rng = Rng::new(seed);
    let constants =
        rng.pick(&["0 1", "0 1 2", "0 1 a", "a b []", "0 1 1.0", "1 2.5 100000000000000000000"]);
    let mut universe = Universe { rng, constants, numeric: !constants.contains('b') };
    let (name, arity) = (format!("c{seed}_p"), 1 + universe.rng.below(3));
    // A predicate whose clauses all commit may be inlined into the queries.
    let cuts = universe.rng.pick(&[35, 35, 100]);
    let mut clauses = vec![];
    for number in 0..2 + universe.rng.below(5) {
        let mut head =
            term(&name, ["A", "B", "C"][..arity].iter().map(|usual| universe.argument(usual)));
        let mut goals: Vec<_> = (0..universe.rng.below(4)).map(|_| universe.goal(2)).collect();
        goals.extend(universe.rng.chance(cuts).then(|| leaf("!")));
        // The result tells which clause ran, and what its variables held.
        head.args.push(leaf("R"));
        let seen = ["A", "B", "C", "D"].into_iter().filter(|_| universe.rng.chance(50)).map(leaf);
        goals.push(term("=", [leaf("R"), term("r", [leaf(number)].into_iter().chain(seen))]));
        clauses.push(Clause { head, body: all(goals) });
    }
    for number in 0..QUERIES {
        let arguments: Vec<_> = (0..arity).map(|_| universe.data("X X Y", 25, 2)).collect();
        let mut goals: Vec<_> = match delays {
            Delays::None => Vec::new(),
            Delays::Silent => vec![universe.delay(), universe.delay()],
            Delays::Noisy => {
                vec![term("freeze", [leaf(universe.rng.word("X Y R")), leaf("noisy")])]
            }
        };
        let call = term(&name, arguments.into_iter().chain([leaf("R")]));
        // Bindings made before the call leave chains of references in its arguments.
        goals.extend(universe.rng.chance(25).then(|| universe.hidden_binding()));
        goals.push(call);
        clauses.push(Clause::query(seed, number, &["X", "Y", "R"], all(goals)));
    }
    Case { seed, clauses, ..Case::default() }
}

/// Expressions and comparisons, on operands that are known only at run time.
pub fn arithmetic(seed: u64) -> Case {
    let mut rng = Rng::new(seed);
    let name = format!("c{seed}_p");
    let [first, second] = [2, 1].map(|depth| expression(&mut rng, depth));
    let comparison = term(rng.word(COMPARISONS), [leaf("C"), second.clone()]);
    let choice =
        term(";", [term("->", [comparison, term("is", [leaf("D"), second])]), leaf("true")]);
    let variables = ["A", "B", "C", "D"];
    let head = term(&name, variables.map(leaf));
    let mut clauses =
        vec![Clause { head: head.clone(), body: all([term("is", [leaf("C"), first]), choice]) }];
    for number in 0..QUERIES {
        let operands = [(); 2].map(|()| match rng.below(20) {
            0 => leaf(rng.word("_ a 1+2 [7]")),
            1 => term("rdiv", [1, 3].map(leaf)),
            _ => constant(&mut rng),
        });
        let call = term(&name, operands.into_iter().chain(["C", "D"].map(leaf)));
        clauses.push(Clause::query(seed, number, &variables[2..], call));
    }
    Case { seed, clauses, ..Case::default() }
}

fn constant(rng: &mut Rng) -> Term {
    let small = "0 1 -1 2 -2 3 -7 8 -8 10";
    let numbers = rng.pick(&[small, small, EDGES, EDGES, FLOATS]);
    leaf(rng.word(numbers))
}

fn expression(rng: &mut Rng, depth: usize) -> Term {
    if depth == 0 || rng.chance(15) {
        return if rng.chance(75) { leaf(rng.word("A B")) } else { constant(rng) };
    }
    let first = expression(rng, depth - 1);
    match rng.below(10) {
        0 | 1 => term(rng.word("- abs sign \\ sqrt float truncate"), [first]),
        2 => {
            let variable = term("rem", [leaf("B"), leaf(70)]);
            let distance =
                if rng.chance(50) { variable } else { leaf(rng.word("0 1 3 60 63 64 -2")) };
            term(rng.word("<< >>"), [first, distance])
        }
        _ => {
            let name = rng.word("+ + - - * * / // div mod rem min max /\\ \\/ xor");
            term(name, [first, expression(rng, depth - 1)])
        }
    }
}

struct Universe {
    rng: Rng,
    constants: &'static str,
    numeric: bool,
}

impl Universe {
    fn data(&mut self, variables: &'static str, variable_percent: usize, depth: usize) -> Term {
        if self.rng.chance(variable_percent) {
            leaf(self.rng.word(variables))
        } else if depth == 0 || self.rng.chance(70) {
            leaf(self.rng.word(self.constants))
        } else {
            let (name, arity) = self.rng.pick(&[("-", 1), ("+", 2), (".", 2)]);
            term(name, (0..arity).map(|_| self.data(variables, 50, depth - 1)))
        }
    }

    fn argument(&mut self, usual: &str) -> Term {
        if self.rng.chance(55) { leaf(usual) } else { self.data("A B C D _", 20, 2) }
    }

    fn operand(&mut self, variable_percent: usize, depth: usize) -> Term {
        self.data("A A A B B C D", variable_percent, depth)
    }

    fn goal(&mut self, depth: usize) -> Term {
        let (subject, object) = (self.operand(92, 1), self.operand(55, 1));
        let inner = |this: &mut Self| {
            all((0..=this.rng.below(2)).map(|_| this.goal(depth - 1)).collect::<Vec<_>>())
        };
        match self.rng.below(if depth == 0 { 20 } else { 27 }) {
            0..5 => term(self.rng.word(TYPE_TESTS), [subject]),
            5..10 if self.numeric => term(self.rng.word(COMPARISONS), [subject, object]),
            10 if self.numeric => term("is", [subject, object]),
            5..14 => term(self.rng.word("== \\== \\="), [subject, object]),
            14 => match self.rng.chance(50) {
                true => term("arg", [object, subject, self.operand(70, 0)]),
                false => term("functor", [subject, object, self.operand(60, 0)]),
            },
            15..18 => term("=", [subject, object]),
            18 => term(self.rng.word("show var nonvar"), [subject]),
            19 => leaf(self.rng.word("! ! fail")),
            20 | 21 => term("\\+", [inner(self)]),
            22 | 23 => term(";", [inner(self), inner(self)]),
            _ => {
                let arrow = self.rng.word("-> -> -> *->");
                term(";", [term(arrow, [inner(self), inner(self)]), inner(self)])
            }
        }
    }

    fn hidden_binding(&mut self) -> Term {
        term("arg", [leaf(1), term("f", [self.data("Y", 40, 1)]), leaf("X")])
    }

    fn delay(&mut self) -> Term {
        let (subject, constant) = (leaf(self.rng.word("X Y")), self.data("_", 0, 0));
        match self.rng.below(3) {
            0 => term("dif", [subject, self.data("X Y", 40, 1)]),
            1 => term("freeze", [subject.clone(), term("\\=", [subject, constant])]),
            _ => term("freeze", [subject, term("=", [leaf(self.rng.word("X Y")), constant])]),
        }
    }
}

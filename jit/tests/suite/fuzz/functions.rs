//! Generates functions on integers and lists: small helpers, which the compiler inlines, and
//! recursions with one output, which it runs as native calls until an assumption fails.

use super::case::{Case, Clause};
use super::data::EDGES;
use super::term::{Term, all, leaf, list, term};
use crate::random::Rng;

/// A predicate of two inputs, of which the first drives its recursion, and of an output.
#[derive(Clone)]
struct Function {
    name: String,
    /// The position of the output, or none for a test.
    output: Option<usize>,
}

struct Generator {
    rng: Rng,
    /// The finished functions whose inputs are both integers.
    callable: Vec<Function>,
    clauses: Vec<Clause>,
}

pub fn generate(seed: u64) -> Case {
    let mut generator = Generator { rng: Rng::new(seed), callable: vec![], clauses: vec![] };
    let mut roots = vec![];
    for number in 0..3 {
        let output = generator.rng.pick(&[Some(2), Some(2), Some(2), Some(0), Some(1), None]);
        let function = Function { name: format!("c{seed}_f{number}"), output };
        let on_lists = number > 0 && generator.rng.chance(25);
        generator.define(&function, number > 0, on_lists);
        generator.callable.extend((!on_lists).then(|| function.clone()));
        roots.push((function, on_lists));
    }
    for number in 0..12 {
        let (function, on_lists) = &roots[generator.rng.pick(&[0, 1, 1, 2, 2, 2])];
        let body = generator.query(function, *on_lists);
        generator.clauses.push(Clause::query(seed, number, &["X", "R"], body));
    }
    Case { seed, clauses: generator.clauses, ..Case::default() }
}

impl Function {
    fn call(&self, inputs: [Term; 2], output: Term) -> Term {
        let mut call = term(&self.name, inputs);
        if let Some(position) = self.output {
            call.args.insert(position, output);
        }
        call
    }
}

impl Generator {
    /// A base case and a step, as two clauses or as the branches of one.
    fn define(&mut self, function: &Function, recursive: bool, on_lists: bool) {
        let (base_test, step_test) = if on_lists {
            (
                term("=", [leaf("N"), leaf("[]")]),
                term("=", [leaf("N"), term(".", ["H", "T"].map(leaf))]),
            )
        } else {
            let (yes, no) = self.rng.pick(&[
                ("=<", ">"),
                ("<", ">="),
                ("=", ">"),
                ("==", "=\\="),
                ("=:=", ">"),
            ]);
            let limit = leaf(self.rng.word(if recursive { "0 0 1" } else { "0 2 A" }));
            (term(yes, [leaf("N"), limit.clone()]), term(no, [leaf("N"), limit]))
        };
        let base = self.result(if on_lists { &["A"] } else { &["N", "A"] });
        let step = self.step(function, recursive, on_lists);
        let head = function.call(["N", "A"].map(leaf), leaf("R"));
        let style = self.rng.below(4);
        let guarded = if style > 1 || on_lists { all([step_test, step]) } else { step };
        if style == 0 {
            let body = term(";", [term("->", [base_test, base]), guarded]);
            return self.clauses.push(Clause { head, body });
        }
        let cut = (style < 3).then(|| leaf("!"));
        let mut first = Clause {
            head: head.clone(),
            body: all([base_test.clone()].into_iter().chain(cut.clone()).chain([base.clone()])),
        };
        // Unifications move into the head, where they come before the cut.
        if let (("=", [_, input]), ("=", [_, output])) = (base_test.parts(), base.parts()) {
            let head = function.call([input.clone(), leaf("A")], output.clone());
            first = Clause { head, body: all(cut) };
        }
        let mut pair = [first, Clause { head, body: guarded }];
        pair.rotate_left(usize::from(style == 3 && self.rng.chance(50)));
        self.clauses.extend(pair);
    }

    fn step(&mut self, function: &Function, recursive: bool, on_lists: bool) -> Term {
        let mut known = vec![if on_lists { "H" } else { "N" }, "A"];
        let mut goals = vec![];
        if recursive && !on_lists {
            let (name, amount) = self.rng.pick(&[("-", 1), ("-", 1), ("-", 2), ("//", 2)]);
            goals.push(term("is", [leaf("T"), term(name, [leaf("N"), leaf(amount)])]));
        }
        let calls = self.rng.below(3) + usize::from(recursive);
        for (index, result) in ["U", "V", "W"].into_iter().take(calls).enumerate() {
            let other = leaf(self.rng.pick(&known));
            let (callee, first) = if recursive && (index == 0 || self.rng.chance(30)) {
                (function.clone(), leaf("T"))
            } else if !self.callable.is_empty() {
                (self.rng.pick(&self.callable), leaf(self.rng.pick(&[known[0], "1", "2"])))
            } else {
                continue;
            };
            let call = callee.call([first, other], leaf(result));
            match (callee.output, self.rng.below(8)) {
                (None, 0) => goals.push(term("\\+", [call])),
                (_, 0 | 1) => {
                    let (then, otherwise) = (leaf("true"), term("=", [leaf(result), leaf(1)]));
                    goals.push(term(";", [term("->", [call, then]), otherwise]));
                }
                (_, 2) => goals.extend([call, leaf("!")]),
                _ => goals.push(call),
            }
            known.extend(callee.output.map(|_| result));
        }
        goals.push(self.result(&known));
        all(goals)
    }

    /// A goal that gives `R` its value.
    fn result(&mut self, known: &[&str]) -> Term {
        let latest = leaf(known[known.len() - 1]);
        let other = leaf(if self.rng.chance(70) {
            self.rng.pick(known)
        } else {
            self.rng.word("0 1 2 1000003")
        });
        match self.rng.below(12) {
            0..3 => term("=", [leaf("R"), other]),
            3 => term("=", [leaf("R"), latest]),
            4 => {
                let test = term(self.rng.word("< =:= == @>"), [latest.clone(), other.clone()]);
                let [then, otherwise] = [latest, other].map(|value| term("=", [leaf("R"), value]));
                term(";", [term("->", [test, then]), otherwise])
            }
            _ => term(
                "is",
                [leaf("R"), term(self.rng.word("+ + + * * - max // mod"), [latest, other])],
            ),
        }
    }

    fn query(&mut self, function: &Function, on_lists: bool) -> Term {
        let first = if on_lists {
            let items = (0..self.rng.below(5)).map(|_| self.input()).collect();
            list(items, leaf(self.rng.word("[] [] [] [] [] X a")))
        } else if self.rng.chance(88) {
            leaf(self.rng.below(6))
        } else {
            self.input()
        };
        let output = leaf(self.rng.word("R R R R R R R X 0 1 2 a"));
        function.call([first, self.input()], output)
    }

    fn input(&mut self) -> Term {
        let small = "0 1 2 3 -1 5";
        let words = self.rng.pick(&[small, small, small, small, EDGES, "X X R 2.0 a 1+1"]);
        leaf(self.rng.word(words))
    }
}

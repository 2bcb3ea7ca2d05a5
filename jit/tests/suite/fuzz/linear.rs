//! Generates TLLP programs with resources and time.
//!
//! A goal drawn blindly nearly always fails. So each goal is built to consume the resources that
//! its scopes owe, and then slips a little: a tick off, a use too many, or one too few.

use super::case::{Case, Clause};
use super::term::{Term, all, leaf, term};
use crate::random::Rng;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Control {
    /// Only the connectives of the logic.
    Pure,
    /// Also cut, negation, if-then-else, exceptions, `findall/3`, `call/1` and output.
    Impure,
}

/// A resource that a goal should consume.
#[derive(Clone)]
struct Debt {
    /// The atoms that it can prove.
    heads: Vec<Term>,
    tick: usize,
    waits: bool,
}

struct Generator {
    rng: Rng,
    control: Control,
    seed: u64,
    /// The name of each program clause's predicate, and the atoms that its body consumes.
    callable: Vec<(String, Vec<Term>)>,
    variables: usize,
}

pub fn generate(seed: u64, control: Control) -> Case {
    let mut generator =
        Generator { rng: Rng::new(seed), control, seed, callable: vec![], variables: 0 };
    let mut clauses = vec![];
    for name in ["a", "r"] {
        if generator.rng.chance(25) {
            clauses.push(Clause { head: generator.atom_named(name), body: leaf("true") });
        }
    }
    for name in ["p", "q"].map(|name| format!("c{seed}_{name}")) {
        let needs: Vec<_> = (0..generator.rng.below(3)).map(|_| generator.atom()).collect();
        for _ in 0..=generator.rng.below(2) {
            let body = generator.goal(needs.iter().map(|atom| Debt::of(atom, 0)).collect(), 0, 2);
            clauses.push(Clause { head: term(&name, [leaf("X")]), body });
        }
        generator.callable.push((name, needs));
    }
    for number in 0..6 {
        clauses.push(Clause::query(seed, number, &["X", "Y"], generator.scope(vec![], 0, 3)));
    }
    // The options change the order and the number of proofs, which only the interpreter compares.
    let options = ["", "", "counted", "fifo", "counted, fifo"];
    let resource_options = if control == Control::Pure { generator.rng.pick(&options) } else { "" };
    Case { seed, clauses, resource_options, ..Case::default() }
}

impl Debt {
    fn of(atom: &Term, tick: usize) -> Debt {
        Debt { heads: vec![atom.clone()], tick, waits: false }
    }
}

impl Generator {
    fn delayed(&mut self, ticks: usize, inner: Term) -> Term {
        if self.rng.chance(if ticks == 0 { 3 } else { 25 }) {
            return term("@", [leaf(ticks), inner]);
        }
        (0..ticks).fold(inner, |inner, _| term("@", [inner]))
    }

    fn atom(&mut self) -> Term {
        let name = self.rng.pick(&["a", "b", "r", "r", "r", "s", "s"]);
        self.atom_named(name)
    }

    fn atom_named(&mut self, name: &str) -> Term {
        let arity = usize::from(name >= "r") + usize::from(name == "s");
        let args =
            (0..arity).map(|_| leaf(self.rng.pick(&["1", "1", "2", "2", "k", "k", "X", "W"])));
        term(&format!("c{}_{name}", self.seed), args)
    }

    fn variable(&mut self) -> Term {
        self.variables += 1;
        leaf(format!("Z{}", self.variables))
    }

    /// `Resource -<> Goal`.
    fn scope(&mut self, mut debts: Vec<Debt>, now: usize, depth: usize) -> Term {
        let resource = self.resource(&mut debts, now, depth.min(2));
        let goal = self.goal(debts, now, depth);
        match resource.parts() {
            ("!", [formula]) if self.rng.chance(70) => term("=>", [formula.clone(), goal]),
            _ if self.control == Control::Impure && self.rng.chance(10) => {
                let variable = self.variable();
                all([term("=", [variable.clone(), resource]), term("-<>", [variable, goal])])
            }
            _ => term("-<>", [resource, goal]),
        }
    }

    fn resource(&mut self, debts: &mut Vec<Debt>, tick: usize, depth: usize) -> Term {
        let choice = self.rng.below(20);
        if choice < 3 && depth > 0 {
            return all([(); 2].map(|()| self.resource(debts, tick, depth - 1)));
        } else if (3..7).contains(&choice) {
            let later = self.resource(debts, tick + 1, depth);
            return self.delayed(1, later);
        } else if self.rng.chance(3) {
            return leaf("true");
        }
        let (mut heads, mut needs) = (vec![], vec![]);
        let formula = self.formula(&mut heads, &mut needs, depth);
        let (resource, uses) = match choice {
            7..10 => (term("!", [formula]), if needs.is_empty() { self.rng.below(3) } else { 1 }),
            10..14 => (term("#", [formula]), 1),
            _ => (formula, 1),
        };
        let waits = matches!(resource.name.as_str(), "!" | "#");
        debts.extend(vec![Debt { heads, tick, waits }; uses]);
        // What a rule's body consumes is added beside the rule.
        all(needs.into_iter().map(|atom| term("#", [atom])).chain([resource]))
    }

    fn formula(&mut self, heads: &mut Vec<Term>, needs: &mut Vec<Term>, depth: usize) -> Term {
        match self.rng.below(if depth == 0 { 10 } else { 17 }) {
            0..9 => {
                let atom = self.atom();
                heads.push(atom.clone());
                atom
            }
            9 => {
                let (variable, mut atom) = (self.variable(), self.atom_named("s"));
                heads.push(atom.clone());
                atom.args[self.rng.below(2)..].fill(variable.clone());
                match self.rng.chance(50) {
                    true => term("forall", [variable, atom]),
                    false => term("forall", [term("\\", [variable, atom])]),
                }
            }
            10..13 => term("&", [(); 2].map(|()| self.formula(heads, needs, depth - 1))),
            13 => term("=>", [self.goal(vec![], 0, 1), self.formula(heads, needs, depth - 1)]),
            choice => {
                let need = self.rng.chance(60).then(|| self.atom());
                let body = self.goal(need.iter().map(|atom| Debt::of(atom, 0)).collect(), 0, 1);
                needs.extend(need);
                let head = self.formula(heads, needs, depth - 1);
                match choice == 14 && head.is_own() {
                    true => term(":-", [head, body]),
                    false => term("-<>", [body, head]),
                }
            }
        }
    }

    fn goal(&mut self, debts: Vec<Debt>, now: usize, depth: usize) -> Term {
        let Some(depth) = depth.checked_sub(1) else { return self.payment(debts, now) };
        if self.control == Control::Impure && self.rng.chance(35) {
            return self.impure(debts, now, depth);
        }
        if self.control == Control::Impure && !debts.is_empty() && self.rng.chance(25) {
            return self.committed(debts, now, depth);
        }
        match self.rng.below(22) {
            19 | 20 => self.quantified(debts, now, depth),
            0..5 => self.scope(debts, now, depth),
            5..8 => {
                let (first, second) = debts.into_iter().partition(|_| self.rng.chance(50));
                all([self.goal(first, now, depth), self.goal(second, now, depth)])
            }
            8..11 => term("&", [(); 2].map(|()| self.goal(debts.clone(), now, depth))),
            11..13 => term(";", [(); 2].map(|()| self.goal(debts.clone(), now, depth))),
            13..16 if debts.iter().all(|debt| debt.waits || debt.tick > now) => {
                let later = self.goal(debts, now + 1, depth);
                self.delayed(1, later)
            }
            16 => all([term("!", [self.goal(vec![], now, depth)]), self.goal(debts, now, depth)]),
            17..19 if !self.callable.is_empty() => {
                let (name, needs) = self.rng.pick(&self.callable);
                let call = term(&name, [leaf(self.rng.pick(&["X", "Y", "W", "1"]))]);
                let rest = self.goal(debts, now, depth);
                let supplied = |goal, ticks, this: &mut Self| {
                    let scope = |goal, atom| term("-<>", [this.delayed(ticks, atom), goal]);
                    needs.into_iter().fold(goal, scope)
                };
                if self.rng.chance(50) {
                    return supplied(all([call, rest]), 0, self);
                }
                // The turn of a loop: a last call, a tick later, with its state handed on.
                let turn = self.delayed(1, call);
                all([rest, supplied(turn, 1, self)])
            }
            _ => self.payment(debts, now),
        }
    }

    /// A goal in which one of the shared variables is bound by `exists` or `forall`.
    fn quantified(&mut self, debts: Vec<Debt>, now: usize, depth: usize) -> Term {
        let (shared, own) = (leaf(self.rng.pick(&["X", "Y", "W"])), self.variable());
        let goal = self.scope(debts, now, depth);
        let goal = goal.replaced(&mut |old| if *old == shared { own.clone() } else { old.clone() });
        // The interpreter has no constants that print as the engine's do.
        let is_universal = self.control == Control::Pure && self.rng.chance(60);
        term(if is_universal { "forall" } else { "exists" }, [term("\\", [own, goal])])
    }

    fn impure(&mut self, debts: Vec<Debt>, now: usize, depth: usize) -> Term {
        let [first, second] = [(); 2].map(|()| self.goal(debts.clone(), now, depth));
        let truth = || leaf("true");
        match self.rng.below(13) {
            0 | 1 => all([first, leaf("!")]),
            2 => term(";", [all([leaf("!"), first]), second]),
            3 => term(";", [term(self.rng.pick(&["->", "*->"]), [first, truth()]), second]),
            4 => all([term("\\+", [term("\\+", [first])]), second]),
            5 => term(";", [term("->", [term("\\+", [first]), leaf("erase")]), second]),
            6 => term("catch", [all([first, term("throw", [leaf("ball")])]), leaf("ball"), second]),
            7 => {
                let found = self.variable();
                let search =
                    term("findall", [term("f", ["X", "Y"].map(leaf)), first, found.clone()]);
                all([search, term("show", [found]), second])
            }
            8 => term("once", [first]),
            12 => {
                let (tick, ticks) = (self.variable(), self.variable());
                let clock = term(self.rng.pick(&["current_tick", "next_tick"]), [tick.clone()]);
                all([term("findall", [tick, clock, ticks.clone()]), term("show", [ticks]), first])
            }
            9 => all([first, term("show", [term("f", ["X", "W"].map(leaf))])]),
            _ => term("call", [first]),
        }
    }

    /// Only the first resource that matches a call is wanted, which the compiler treats specially.
    fn committed(&mut self, debts: Vec<Debt>, now: usize, depth: usize) -> Term {
        let mut others = debts.clone();
        let debt = others.remove(self.rng.below(debts.len()));
        let call = self.using(&debt);
        let (rest, whole) = (self.goal(others, now, depth), self.goal(debts, now, depth));
        match self.rng.below(6) {
            0 => all([call, leaf("!"), rest]),
            1 => term(";", [all([call, leaf("!"), rest]), whole]),
            2 => all([term("once", [call]), rest]),
            3 => all([term("\\+", [term("\\+", [call])]), whole]),
            4 => term(";", [term("->", [all([call, self.atom()]), rest]), whole]),
            _ => term(";", [term("->", [call, rest]), whole]),
        }
    }

    /// A conjunction that consumes `debts`, or nearly.
    fn payment(&mut self, debts: Vec<Debt>, now: usize) -> Term {
        let erases = self.rng.chance(35);
        let mut goals = vec![];
        for debt in debts {
            let late = self.rng.chance(if debt.waits { 40 } else { 2 });
            if !self.rng.chance(if erases { 45 } else { 2 }) {
                let ticks = debt.tick.saturating_sub(now) + usize::from(late);
                let call = self.using(&debt);
                goals.push(self.delayed(ticks, call));
            }
        }
        goals.extend(self.rng.chance(4).then(|| self.atom()));
        if erases {
            let erase = leaf(self.rng.pick(&["erase", "erase", "top"]));
            let ticks = self.rng.pick(&[0, 0, 0, 1, 2]);
            goals.push(self.delayed(ticks, erase));
        }
        for index in 1..goals.len() {
            goals.swap(index, self.rng.below(index + 1));
        }
        all(goals)
    }

    fn using(&mut self, debt: &Debt) -> Term {
        let mut atom = self.rng.pick(&debt.heads);
        for argument in &mut atom.args {
            if self.rng.chance(45) {
                *argument = leaf(self.rng.pick(&["X", "Y", "Y", "_", "_"]));
            }
        }
        atom
    }
}

//! Generates Prolog programs in the shapes that the compiler treats specially: tables, guarded
//! clauses, loops and recursions, with every control construct in their bodies.

mod goals;

use super::case::{Case, Clause};
use super::data::{KINDS, Kind, Scope};
use super::term::{Term, all, leaf, term};

/// What a program has beyond plain Prolog.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extension {
    None,
    Coroutines,
    Resources,
    /// Coroutines, cleanups, assignments and new definitions, none of which the text names.
    Surprises,
}

#[derive(Clone, Copy)]
struct Parameter {
    kind: Kind,
    output: bool,
}

#[derive(Clone)]
struct Predicate {
    name: String,
    parameters: Vec<Parameter>,
}

struct Generator {
    scope: Scope,
    extension: Extension,
    /// A body calls only these, which are complete, so most programs terminate.
    predicates: Vec<Predicate>,
    case: Case,
}

pub fn generate(seed: u64, extension: Extension) -> Case {
    let case = Case { seed, clauses: vec![], ..Case::default() };
    let mut generator = Generator { scope: Scope::new(seed), extension, predicates: vec![], case };
    for _ in 0..2 + generator.below(4) {
        generator.predicate();
    }
    for number in 0..8 {
        generator.query(number);
    }
    generator.case
}

impl Generator {
    fn below(&mut self, limit: usize) -> usize {
        self.scope.rng.below(limit)
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.scope.rng.chance(percent)
    }

    fn predicate(&mut self) {
        let name = format!("c{}_p{}", self.case.seed, self.predicates.len());
        let arity = self.scope.rng.pick(&[1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 7, 9, 12]);
        let parameter =
            |_| Parameter { kind: self.scope.rng.pick(&KINDS), output: self.chance(35) };
        let mut predicate = Predicate { name, parameters: (0..arity).map(parameter).collect() };
        match self.below(10) {
            0..2 => self.table(&predicate),
            2..4 => self.guarded(&predicate),
            4..8 => self.recursive(&mut predicate),
            _ => {
                for _ in 0..=self.below(4) {
                    let head = self.head(&predicate, None);
                    self.clause(head, vec![]);
                }
            }
        }
        if self.chance(8) {
            self.case.dynamic.push((predicate.name.clone(), arity));
        }
        self.predicates.push(predicate);
    }

    /// Facts that differ in any argument, with a few variables among the keys.
    fn table(&mut self, predicate: &Predicate) {
        let variables =
            self.scope.rng.pick(&[0, 15, 50]).max(predicate.parameters.len() * 10 - 10).min(85);
        for _ in 0..self.scope.rng.pick(&[2, 3, 5, 8, 14]) {
            self.scope.variables.clear();
            let argument = |Parameter { kind, output }: &Parameter| match self.chance(variables) {
                _ if *output => self.scope.value(*kind, 2),
                true => self.scope.pattern(*kind, 1),
                false => self.scope.shape(*kind, 2, Scope::pattern),
            };
            let head = term(&predicate.name, predicate.parameters.iter().map(argument));
            let body = leaf(if self.chance(12) { "!" } else { "true" });
            self.case.clauses.push(Clause { head, body });
        }
    }

    /// Clauses with one head and opposite guards.
    fn guarded(&mut self, predicate: &Predicate) {
        for _ in 0..=self.below(2) {
            let head = self.head(predicate, None);
            self.alternatives(&head, &[], |_| vec![]);
        }
        if self.chance(40) {
            let head = self.head(predicate, None);
            self.clause(head, vec![]);
        }
    }

    fn alternatives(&mut self, head: &Term, first: &[Term], rest: impl Fn(&mut Self) -> Vec<Term>) {
        let (tests, variables) = (self.scope.tests(), self.scope.variables.clone());
        for test in tests {
            self.scope.variables = variables.clone();
            let mut head = head.clone();
            // Exchanged arguments make the same guard speak of other values.
            if self.chance(10) {
                let (a, b) = (self.below(head.args.len()), self.below(head.args.len()));
                head.args.swap(a, b);
            }
            let mut goals = [first, &[test]].concat();
            goals.extend(self.chance(25).then(|| leaf("!")));
            goals.extend(rest(self));
            self.clause(head, goals);
        }
    }

    /// A recursion on an integer, a list or a tree, in any argument.
    fn recursive(&mut self, predicate: &mut Predicate) {
        let kind = self.scope.rng.pick(&[Kind::Integer, Kind::List, Kind::List, Kind::Tree]);
        let place = if self.chance(60) { 0 } else { self.below(predicate.parameters.len()) };
        predicate.parameters[place] = Parameter { kind, output: false };
        let start = self.case.clauses.len();
        self.base_clause(predicate, place);

        let mut head = self.head(predicate, Some(place));
        let left = self.scope.fresh(kind, true);
        let right = if kind == Kind::Tree { self.scope.fresh(kind, true) } else { left.clone() };
        let item = self.scope.fresh(Kind::Integer, true);
        let mut first = vec![];
        head.args[place] = match kind {
            Kind::List => term(".", [item, left.clone()]),
            Kind::Tree => term("t", [left.clone(), item, right.clone()]),
            _ => {
                first.push(term(">", [item.clone(), leaf(0)]));
                first.push(term("is", [left.clone(), term("-", [item.clone(), leaf(1)])]));
                item
            }
        };
        let calls = |this: &mut Self| {
            let count = if kind == Kind::Tree || this.chance(15) { 2 } else { 1 };
            let mut goals = vec![];
            for smaller in &[&left, &right][..count] {
                goals.extend(this.goals(1, 1));
                let mut call = this.call(predicate);
                call.args[place] = (*smaller).clone();
                goals.push(call);
            }
            goals
        };
        if self.chance(40) {
            self.alternatives(&head, &first, calls);
        } else {
            first.extend(calls(self));
            self.clause(head, first);
        }
        if kind == Kind::Tree || self.chance(30) {
            self.case.clauses[start..].rotate_left(1);
        }
    }

    fn base_clause(&mut self, predicate: &Predicate, place: usize) {
        let (name, constant) = match predicate.parameters[place].kind {
            Kind::List => ("=", leaf("[]")),
            Kind::Tree => ("\\=", term("t", ["_"; 3].map(leaf))),
            _ => (self.scope.rng.word("=< =:= == = = ="), leaf(0)),
        };
        let mut head = self.head(predicate, Some(place));
        let mut goals = vec![];
        if name == "=" && self.chance(80) {
            head.args[place] = constant;
        } else {
            head.args[place] = self.scope.fresh(predicate.parameters[place].kind, true);
            goals.push(term(name, [head.args[place].clone(), constant]));
        }
        goals.extend(self.chance(35).then(|| leaf("!")));
        self.clause(head, goals);
    }

    /// Starts a clause. The caller fills in the `reserved` argument.
    fn head(&mut self, predicate: &Predicate, reserved: Option<usize>) -> Term {
        self.scope.variables.clear();
        let mut head = term(&predicate.name, vec![leaf("_"); predicate.parameters.len()]);
        // With many arguments, patterns in all of them would never match.
        let plain = if predicate.parameters.len() > 3 { 80 } else { 35 };
        for outputs in [false, true] {
            for (place, parameter) in predicate.parameters.iter().enumerate() {
                let argument = &mut head.args[place];
                match (outputs, parameter.output) {
                    _ if reserved == Some(place) => {}
                    (true, true) => *argument = self.scope.result(parameter.kind, 2),
                    (false, false) if self.chance(plain) => {
                        *argument = self.scope.fresh(parameter.kind, true)
                    }
                    (false, false) => *argument = self.scope.pattern(parameter.kind, 2),
                    _ => {}
                }
            }
        }
        head
    }

    /// Ends a body with random goals, and with goals that bind what the head left open.
    fn clause(&mut self, head: Term, mut goals: Vec<Term>) {
        goals.extend(self.goals(2, 2));
        for variable in self.scope.variables.clone() {
            if !variable.bound && head.subterms().contains(&&variable.term) && self.chance(92) {
                goals.push(self.binding(variable.term, variable.kind));
            }
        }
        self.case.clauses.push(Clause { head, body: all(goals) });
    }

    fn query(&mut self, number: usize) {
        self.scope.variables.clear();
        let count = self.predicates.len();
        let late = self.below(count).max(self.below(count));
        let predicate = self.predicates[late].clone();
        let mut goals = if self.chance(30) { self.goals(2, 1) } else { vec![] };
        let mut call = self.call(&predicate);
        // Other modes than the predicate was written for: unbound and aliased arguments.
        if self.chance(20) {
            let unbound = self.scope.fresh(Kind::Any, false);
            goals.extend(
                matches!(self.extension, Extension::Coroutines | Extension::Surprises)
                    .then(|| self.delay(unbound.clone())),
            );
            for _ in 0..=self.below(2) {
                let place = self.below(call.args.len());
                call.args[place] = unbound.clone();
            }
        }
        goals.push(call);
        let mut shown: Vec<_> = self.scope.variables.iter().map(|v| v.term.clone()).collect();
        // An answer needs an argument, even if the query has no variable.
        shown.push(leaf(0));
        self.case.clauses.push(Clause::query(self.case.seed, number, &shown, all(goals)));
    }
}

//! Generates Prolog programs in the shapes that the compiler treats specially: tables, guarded
//! clauses, loops and recursions, with every control construct in their bodies.

use super::case::{Case, Clause};
use super::data::{KINDS, Kind, Scope};
use super::surprise;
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

    fn call(&mut self, predicate: &Predicate) -> Term {
        let mut argument = |Parameter { kind, output }: &Parameter| match output {
            true => self.scope.target(*kind),
            false => self.scope.value(*kind, 2),
        };
        let call = term(&predicate.name, predicate.parameters.iter().map(&mut argument));
        let outputs = call.args.iter().zip(&predicate.parameters).filter(|(_, p)| p.output);
        outputs.for_each(|(argument, _)| self.scope.mark_bound(argument));
        call
    }

    fn binding(&mut self, target: Term, kind: Kind) -> Term {
        let goal = match kind {
            Kind::Integer | Kind::Number if self.chance(75) => {
                term("is", [target.clone(), self.scope.expression(kind, 2)])
            }
            _ if self.chance(25) => term("=", [self.scope.value(kind, 2), target.clone()]),
            _ => term("=", [target.clone(), self.scope.value(kind, 2)]),
        };
        self.scope.mark_bound(&target);
        goal
    }

    fn goals(&mut self, most: usize, depth: usize) -> Vec<Term> {
        (0..self.below(most + 1)).map(|_| self.goal(depth)).collect()
    }

    fn goal(&mut self, depth: usize) -> Term {
        if self.extension != Extension::None && self.chance(22) {
            return self.extended(depth);
        }
        let kind = self.scope.rng.pick(&KINDS);
        match self.below(if depth == 0 { 70 } else { 100 }) {
            0..24 if !self.predicates.is_empty() => {
                let predicate = self.scope.rng.pick(&self.predicates);
                let mut call = self.call(&predicate);
                match self.below(20) {
                    0 => term("call", [call]),
                    1 => call.args.pop().map_or(leaf("true"), |last| term("call", [call, last])),
                    _ => call,
                }
            }
            0..44 => {
                let target = self.scope.target(kind);
                self.binding(target, kind)
            }
            44..47 => term("=", [self.scope.value(kind, 1), self.scope.pattern(kind, 2)]),
            47..49 => term("=", [self.scope.target(kind), self.scope.result(kind, 2)]),
            49..53 => self.test(),
            53..57 => leaf("!"),
            57..62 => term("show", [self.scope.value(Kind::Any, 1)]),
            62..70 => self.built_in(),
            _ => self.control(depth - 1),
        }
    }

    fn test(&mut self) -> Term {
        let [test, _] = self.scope.tests();
        test
    }

    fn built_in(&mut self) -> Term {
        use Kind::{Any, Atom, Integer, List, Tree};
        let scope = &mut self.scope;
        let small = leaf(scope.rng.below(3));
        let (name, inputs, outputs): (_, Vec<Term>, &[Kind]) = match scope.rng.below(9) {
            0 => ("functor", vec![scope.value(Any, 1)], &[Atom, Integer]),
            1 => return term("functor", [scope.target(Tree), leaf("f"), small]),
            2 => ("arg", vec![scope.value(Integer, 0), scope.value(Tree, 1)], &[Any]),
            3 => ("=..", vec![scope.value(Tree, 1)], &[Any]),
            4 => ("copy_term", vec![scope.value(Any, 1)], &[Any]),
            5 => return term("length", [scope.value(List, 1), scope.fresh(Integer, true)]),
            6 => {
                return term(
                    "compare",
                    [scope.target(Atom), scope.value(Any, 1), scope.value(Any, 1)],
                );
            }
            _ => ("between", vec![small, leaf(2)], &[Integer]),
        };
        let outputs: Vec<_> = outputs.iter().map(|kind| scope.target(*kind)).collect();
        outputs.iter().for_each(|output| scope.mark_bound(output));
        term(name, [inputs, outputs].concat())
    }

    fn control(&mut self, depth: usize) -> Term {
        let kind = self.scope.rng.pick(&KINDS);
        let target = self.scope.target(kind);
        // Each branch binds the target, and the variables that it brings in are unbound outside it.
        let branch = |this: &mut Self, condition: Option<&str>, last: Option<Term>| {
            let before = this.scope.variables.clone();
            let condition = condition.map(|arrow| (arrow, this.condition(depth)));
            let mut goals = this.goals(2, depth);
            goals.push(last.unwrap_or_else(|| this.binding(target.clone(), kind)));
            this.scope.variables.iter_mut().for_each(|variable| variable.bound = false);
            this.scope.variables.splice(..before.len(), before);
            condition.map_or(all(goals.clone()), |(arrow, condition)| {
                term(arrow, [condition, all(goals)])
            })
        };
        let goal = match self.below(24) {
            0..8 => term(";", [branch(self, Some("->"), None), branch(self, None, None)]),
            8..10 => term(";", [branch(self, Some("*->"), None), branch(self, None, None)]),
            10..13 => term(";", [branch(self, None, None), branch(self, None, None)]),
            13 => branch(self, Some("->"), None),
            14 => term(self.scope.rng.word("once call"), [branch(self, None, None)]),
            15 => term(";", [branch(self, None, Some(leaf("fail"))), branch(self, None, None)]),
            16..18 => {
                let test = self.test();
                return term("\\+", [branch(self, None, Some(test))]);
            }
            18 => return term("\\+", [term("\\+", [branch(self, None, None)])]),
            19 => return term("forall", [branch(self, None, None), self.test()]),
            20 => {
                let inner = branch(self, None, None);
                return term("findall", [target, inner, self.scope.fresh(Kind::List, true)]);
            }
            _ => {
                let ball = term("ball", [self.scope.value(Kind::Any, 1)]);
                let throw = self.chance(50).then(|| term("throw", [ball]));
                let inner = branch(self, None, throw);
                term("catch", [inner, self.catcher(), branch(self, None, None)])
            }
        };
        self.scope.mark_bound(&target);
        goal
    }

    fn condition(&mut self, depth: usize) -> Term {
        match self.below(10) {
            0..5 => self.test(),
            5 => term(self.scope.rng.word(", ;"), [self.test(), self.test()]),
            6..8 => all([self.goal(depth), self.test()]),
            _ => self.goal(depth),
        }
    }

    fn catcher(&mut self) -> Term {
        match self.below(5) {
            0 => leaf("_"),
            1 | 2 => term("error", [self.scope.fresh(Kind::Any, true), leaf("_")]),
            _ => term("ball", [self.scope.pattern(Kind::Any, 1)]),
        }
    }

    fn extended(&mut self, depth: usize) -> Term {
        if self.extension == Extension::Coroutines {
            let subject = self.scope.target(Kind::Any);
            return self.delay(subject);
        }
        if self.extension == Extension::Surprises {
            return self.surprise();
        }
        if self.predicates.is_empty() || depth == 0 {
            return leaf("erase");
        }
        // A resource for a predicate that also has clauses, and a scope that calls it.
        let predicate = self.scope.rng.pick(&self.predicates);
        let values = predicate.parameters.iter().map(|p| self.scope.value(p.kind, 1));
        let mut formula = term(&predicate.name, values);
        let mut call = self.call(&predicate);
        for (place, parameter) in predicate.parameters.iter().enumerate() {
            if !parameter.output && self.chance(85) {
                call.args[place] = formula.args[place].clone();
            }
        }
        if self.chance(30) {
            formula = term("-<>", [self.goal(0), formula]);
        }
        let mut goals = vec![call];
        goals.extend(self.goals(2, depth - 1));
        match self.below(4) {
            0 => term("=>", [formula, all(goals)]),
            1 => term("-<>", [term("#", [formula]), term("@", [all(goals)])]),
            _ => term("-<>", [formula, all(goals)]),
        }
    }

    fn surprise(&mut self) -> Term {
        let (target, value) = (self.scope.target(Kind::Any), self.scope.value(Kind::Atom, 0));
        let own = self.scope.fresh(Kind::Any, true);
        let rng = &mut self.scope.rng;
        match rng.below(8) {
            0..4 => surprise::noisy_freeze(rng, target),
            4 | 5 => surprise::cleanup(rng, own),
            6 => surprise::assignment(rng, own, value),
            _ => surprise::definition(rng, own),
        }
    }

    /// The woken goals commute, since a unification may wake several in any order.
    fn delay(&mut self, subject: Term) -> Term {
        if self.extension == Extension::Surprises {
            return surprise::noisy_freeze(&mut self.scope.rng, subject);
        }
        let goal = match self.below(6) {
            0 | 1 => return term("dif", [subject, self.scope.value(Kind::Any, 1)]),
            2 => return term("dif", [subject, self.scope.target(Kind::Any)]),
            3 => term(self.scope.rng.word("integer atomic compound"), [subject.clone()]),
            _ => term("=", [self.scope.fresh(Kind::Atom, true), leaf("a")]),
        };
        term("freeze", [subject, goal])
    }
}

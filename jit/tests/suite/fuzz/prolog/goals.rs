//! The goals of clause bodies: calls, built-ins, control constructs and what an extension adds.

use super::{Extension, Generator, Parameter, Predicate};
use crate::fuzz::data::{KINDS, Kind};
use crate::fuzz::surprise;
use crate::fuzz::term::{Term, all, leaf, term};

impl Generator {
    pub(super) fn call(&mut self, predicate: &Predicate) -> Term {
        let mut argument = |Parameter { kind, output }: &Parameter| match output {
            true => self.scope.target(*kind),
            false => self.scope.value(*kind, 2),
        };
        let call = term(&predicate.name, predicate.parameters.iter().map(&mut argument));
        let outputs = call.args.iter().zip(&predicate.parameters).filter(|(_, p)| p.output);
        outputs.for_each(|(argument, _)| self.scope.mark_bound(argument));
        call
    }

    pub(super) fn binding(&mut self, target: Term, kind: Kind) -> Term {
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

    pub(super) fn goals(&mut self, most: usize, depth: usize) -> Vec<Term> {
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
    pub(super) fn delay(&mut self, subject: Term) -> Term {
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

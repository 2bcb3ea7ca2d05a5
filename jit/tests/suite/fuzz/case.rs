//! One random program with its queries: its text, and how it shrinks.

use std::collections::BTreeSet;
use std::fmt;

use super::term::{Flat, Term, leaf, term};

#[derive(Clone)]
pub struct Clause {
    pub head: Term,
    pub body: Term,
}

/// The names of a case's predicates begin with its seed, so that many cases can share a process.
#[derive(Clone, Default)]
pub struct Case {
    pub seed: u64,
    /// A query is a clause too, such as `c12_query3(Answer) :- Goal`, so that it is compiled.
    pub clauses: Vec<Clause>,
    /// The name and arity of each predicate that is declared dynamic.
    pub dynamic: Vec<(String, usize)>,
    /// The options of every predicate that has only resources.
    pub resource_options: &'static str,
}

impl Clause {
    /// A query that answers with the values of `variables`.
    pub fn query(seed: u64, number: usize, variables: &[impl ToString], body: Term) -> Clause {
        let answer = term("answer", variables.iter().map(|variable| leaf(variable.to_string())));
        Clause { head: term(&format!("c{seed}_query{number}"), [answer]), body }
    }

    pub fn is_query(&self) -> bool {
        self.head.name.contains("_query")
    }
}

impl Case {
    pub fn queries(&self) -> impl Iterator<Item = &str> {
        self.clauses.iter().filter(|clause| clause.is_query()).map(|query| query.head.name.as_str())
    }

    /// The smallest case that we can find which still `fails`.
    pub fn shrink(mut self, fails: impl Fn(&Case) -> bool) -> Case {
        let mut shrunk = true;
        while std::mem::take(&mut shrunk) {
            // After a success, going on from the same place saves trying the same changes again.
            let mut tried = 0;
            while let Some(candidate) = self.smaller().into_iter().nth(tried) {
                if fails(&candidate) {
                    (self, shrunk) = (candidate, true);
                } else {
                    tried += 1;
                }
            }
        }
        self
    }

    fn smaller(&self) -> Vec<Case> {
        let mut cases = vec![];
        let mut add = |change: &dyn Fn(&mut Case)| {
            let mut case = self.clone();
            change(&mut case);
            cases.push(case);
        };
        for index in (0..self.clauses.len()).rev() {
            add(&|case| drop(case.clauses.remove(index)));
        }
        for index in 0..self.dynamic.len() {
            add(&|case| drop(case.dynamic.remove(index)));
        }
        for (index, clause) in self.clauses.iter().enumerate() {
            for body in smaller_goals(&clause.body) {
                add(&|case| case.clauses[index].body = body.clone());
            }
            for head in smaller_arguments(&clause.head, |_| smaller_data) {
                add(&|case| case.clauses[index].head = head.clone());
            }
        }
        cases
    }
}

fn smaller_goals(goal: &Term) -> Vec<Term> {
    let is_goal = |index: usize| match goal.name.as_str() {
        "," | ";" | "->" | "*->" | "&" | "\\+" | "once" | "forall" | "exists" | "!" => true,
        "@" => index + 1 == goal.args.len(),
        "call" => goal.args.len() == 1,
        "catch" => index != 1,
        "findall" | "freeze" | "-<>" | "=>" => index == 1,
        _ => false,
    };
    if let ("\\", [variable, inner]) = goal.parts() {
        let bound = |inner| term("\\", [variable.clone(), inner]);
        return smaller_goals(inner).into_iter().map(bound).collect();
    }
    let mut goals = if goal.name == "true" { vec![] } else { vec![leaf("true")] };
    let subgoals = goal.args.iter().enumerate().filter(|(index, _)| is_goal(*index));
    // The soft cut needs its else branch, and a binder its quantifier.
    goals.extend(
        subgoals
            .map(|(_, subgoal)| subgoal.clone())
            .filter(|goal| !matches!(goal.name.as_str(), "*->" | "\\")),
    );
    // A changed resource or closure might not be one any more.
    let has_data = !matches!(goal.name.as_str(), "-<>" | "=>" | "call" | "surprise" | "@");
    goals.extend(smaller_arguments(goal, |index| match (is_goal(index), has_data) {
        (true, _) => smaller_goals,
        (false, true) => smaller_data,
        (false, false) => |_| vec![],
    }));
    goals
}

fn smaller_data(data: &Term) -> Vec<Term> {
    if data.subterms().iter().any(|inner| inner.is_own()) {
        return vec![];
    }
    let anonymous = (!data.is_variable()).then(|| leaf("_"));
    let inner = smaller_arguments(data, |_| smaller_data);
    anonymous.into_iter().chain(data.args.clone()).chain(inner).collect()
}

fn smaller_arguments(term: &Term, rule: impl Fn(usize) -> fn(&Term) -> Vec<Term>) -> Vec<Term> {
    let mut terms = vec![];
    for (index, argument) in term.args.iter().enumerate() {
        for smaller in rule(index)(argument) {
            let mut changed = term.clone();
            changed.args[index] = smaller;
            terms.push(changed);
        }
    }
    terms
}

impl fmt::Display for Clause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} :- {}", self.head, Flat(&self.body))
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (name, arity) in &self.dynamic {
            writeln!(f, ":- dynamic({name}/{arity}).")?;
        }
        // A predicate without clauses must fail quietly, as it does in the oracles.
        let defined = |name: &str| self.clauses.iter().any(|clause| clause.head.name == name);
        let mut undefined = BTreeSet::new();
        for goal in self.clauses.iter().flat_map(|clause| clause.body.subterms()) {
            let (callee, extra) = match goal.parts() {
                ("call", [partial, extra @ ..]) => (partial, extra.len()),
                _ => (goal, 0),
            };
            if callee.is_own() && !defined(&callee.name) {
                undefined.insert((&callee.name, callee.args.len() + extra));
            }
        }
        for (name, arity) in undefined {
            writeln!(f, ":- resource({name}/{arity}, [{}]).", self.resource_options)?;
        }
        for clause in &self.clauses {
            match clause.body.name.as_str() {
                "true" => writeln!(f, "{}.", clause.head)?,
                _ => writeln!(f, "{clause}.")?,
            }
        }
        Ok(())
    }
}

//! Random well-moded programs over integers and lists of them.
//!
//! The clauses of an AND-predicate exclude each other, so the answers do not depend on scheduling.
//! Goals are written in any order, and now and then read what a later goal makes from their output.

use crate::random::Rng;
use std::fmt;

#[derive(Clone, Debug)]
pub enum Term {
    Var(usize),
    Int(i64),
    Nil,
    Cons(Box<Term>, Box<Term>),
}

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Unify,
    /// `Unify`, after a countdown that outlasts a time slice.
    Delay(usize),
    /// The sum modulo 5.
    Add,
    Less,
    Differ,
    Call(usize),
}

#[derive(Clone, Debug)]
pub struct Goal {
    pub operation: Operation,
    pub inputs: Vec<Term>,
    pub outputs: Vec<Term>,
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub variables: usize,
    pub inputs: Vec<Term>,
    pub outputs: Vec<Term>,
    pub otherwise: bool,
    pub guard: Option<Goal>,
    pub body: Vec<Goal>,
}

pub struct Predicate {
    pub is_or: bool,
    inputs: Vec<Type>,
    outputs: Vec<Type>,
    pub clauses: Vec<Clause>,
}

/// A predicate calls those before it, and itself on the tail of its first input. The last is the
/// query: it has no inputs and two outputs.
pub struct Program(pub Vec<Predicate>);

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    List,
}

impl Program {
    pub fn new(rng: &mut Rng) -> Program {
        let mut predicates = Vec::new();
        let count = 3 + rng.below(4);
        for index in 0..count {
            let is_query = index + 1 == count;
            let mut types = |least: usize, most: usize| -> Vec<Type> {
                let count = least + rng.below(most - least + 1);
                (0..count).map(|_| rng.pick(&[Type::Int, Type::List])).collect()
            };
            let (inputs, outputs) =
                if is_query { (vec![], types(2, 2)) } else { (types(1, 2), types(1, 2)) };
            let is_or = !is_query && (index == 0 || rng.chance(35));
            predicates.push(Predicate { is_or, inputs, outputs, clauses: Vec::new() });
            predicates[index].clauses = clauses(&predicates, rng);
        }
        Program(predicates)
    }
}

/// What a clause asks of its first input.
#[derive(Clone, Copy, PartialEq)]
enum Case {
    Any,
    Nil,
    Cons,
    Zero,
}

/// The clauses of the last of `predicates`.
fn clauses(predicates: &[Predicate], rng: &mut Rng) -> Vec<Clause> {
    let this = &predicates[predicates.len() - 1];
    let cases = match this.inputs.first() {
        None => return vec![Writer::new(predicates, rng).clause(Case::Any, false, false)],
        Some(Type::Int) => [Case::Zero, Case::Any, Case::Any],
        Some(Type::List) if this.is_or => {
            [rng.pick(&[Case::Nil, Case::Any]), Case::Cons, Case::Cons]
        }
        Some(Type::List) => [Case::Nil, Case::Cons, Case::Cons],
    };
    let mut clauses = Vec::new();
    for (index, case) in cases.into_iter().enumerate() {
        let otherwise = !this.is_or && (index == 2 || case == Case::Any);
        if rng.chance(92) || index == 2 && clauses.is_empty() {
            clauses.push(Writer::new(predicates, rng).clause(
                case,
                !this.is_or && index == 1,
                otherwise,
            ));
        }
    }
    clauses
}

/// Writes one clause.
struct Writer<'a> {
    predicates: &'a [Predicate],
    rng: &'a mut Rng,
    /// The type of each variable.
    types: Vec<Type>,
}

impl<'a> Writer<'a> {
    fn new(predicates: &'a [Predicate], rng: &'a mut Rng) -> Self {
        Writer { predicates, rng, types: Vec::new() }
    }

    fn variables(&mut self, types: &[Type]) -> Vec<Term> {
        self.types.extend(types);
        (self.types.len() - types.len()..self.types.len()).map(Term::Var).collect()
    }

    fn clause(mut self, case: Case, guarded: bool, otherwise: bool) -> Clause {
        let index = self.predicates.len() - 1;
        let this = &self.predicates[index];
        let mut inputs = self.variables(&this.inputs[usize::from(case != Case::Any)..]);
        let parts = self.variables(if case == Case::Cons { &[Type::Int, Type::List] } else { &[] });
        match case {
            Case::Any => {}
            Case::Nil => inputs.insert(0, Term::Nil),
            Case::Zero => inputs.insert(0, Term::Int(0)),
            Case::Cons => inputs.insert(0, Term::cons(parts[0].clone(), parts[1].clone())),
        }
        let test = self.rng.pick(&[Operation::Less, Operation::Differ]);
        let guard = guarded.then(|| self.goal(test, &[Type::Int; 2], vec![], self.types.len()));
        let mut body = self.body(parts.get(1), if this.inputs.is_empty() { 3 } else { 0 });
        let known = self.types.len();
        let outputs = this.outputs.iter().map(|&of| self.output(of, known, &mut body)).collect();
        for last in 1..body.len() {
            body.swap(last, self.rng.below(last + 1));
        }
        Clause { variables: self.types.len(), inputs, outputs, otherwise, guard, body }
    }

    /// Decides what each goal writes before what it reads, so that it can read ahead.
    fn body(&mut self, tail: Option<&Term>, least: usize) -> Vec<Goal> {
        let this = self.predicates.len() - 1;
        let mut operations: Vec<Operation> =
            (0..least + self.rng.below(3)).map(|_| self.operation()).collect();
        if tail.is_some() && self.rng.chance(70) {
            operations.push(Operation::Call(this));
        }
        let mut plans = Vec::new();
        for operation in operations {
            let any = self.rng.pick(&[Type::Int, Type::List]);
            let (inputs, outputs) = match operation {
                Operation::Unify | Operation::Delay(_) => (vec![any], vec![any]),
                Operation::Add => (vec![Type::Int; 2], vec![Type::Int]),
                Operation::Less | Operation::Differ => (vec![Type::Int; 2], vec![]),
                Operation::Call(n) => {
                    (self.predicates[n].inputs.clone(), self.predicates[n].outputs.clone())
                }
            };
            plans.push((operation, inputs, self.types.len(), self.variables(&outputs)));
        }
        let mut body = Vec::new();
        for (operation, inputs, earlier, outputs) in plans {
            let known = if self.rng.chance(12) { self.types.len() } else { earlier };
            let mut goal = self.goal(operation, &inputs, outputs, known);
            if let (Operation::Call(callee), Some(tail)) = (operation, tail)
                && callee == this
            {
                goal.inputs[0] = tail.clone();
            }
            body.push(goal);
        }
        body
    }

    fn operation(&mut self) -> Operation {
        let callees = self.predicates.len() - 1;
        match self.rng.below(40) {
            0 => Operation::Less,
            1..4 => Operation::Differ,
            4..6 => Operation::Unify,
            6..9 => Operation::Delay(self.rng.pick(&[5_000, 5_000, 20_000, 100_000])),
            15.. if callees > 0 => Operation::Call(self.rng.below(callees)),
            _ => Operation::Add,
        }
    }

    fn goal(
        &mut self,
        operation: Operation,
        types: &[Type],
        outputs: Vec<Term>,
        known: usize,
    ) -> Goal {
        Goal { operation, inputs: types.iter().map(|&of| self.term(of, known)).collect(), outputs }
    }

    /// An output of the head: a term, or a variable that a new goal writes.
    fn output(&mut self, of: Type, known: usize, body: &mut Vec<Goal>) -> Term {
        if self.rng.chance(40) {
            return self.term(of, known);
        }
        let output = self.variables(&[of]);
        body.push(self.goal(Operation::Unify, &[of], output.clone(), known));
        output[0].clone()
    }

    /// A term over the first `known` variables, with a liking for the latest.
    fn term(&mut self, of: Type, known: usize) -> Term {
        let candidates: Vec<usize> = (0..known).filter(|&var| self.types[var] == of).collect();
        if !candidates.is_empty() && self.rng.chance(if of == Type::Int { 85 } else { 65 }) {
            return Term::Var(self.rng.pick(&candidates).max(self.rng.pick(&candidates)));
        }
        match of {
            Type::Int => Term::Int(self.rng.below(5) as i64),
            Type::List if self.rng.chance(25) => Term::Nil,
            Type::List => Term::cons(self.term(Type::Int, known), self.term(Type::List, known)),
        }
    }
}

impl Term {
    pub fn cons(head: Term, tail: Term) -> Term {
        Term::Cons(Box::new(head), Box::new(tail))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Term::Var(var) => write!(f, "_v{var}"),
            Term::Int(value) => write!(f, "{value}"),
            Term::Nil => write!(f, "[]"),
            Term::Cons(head, tail) => write!(f, "[{head}|{tail}]"),
        }
    }
}

fn joined(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Goal { operation, inputs, outputs } = self;
        match operation {
            Operation::Unify => write!(f, "{} = {}", outputs[0], inputs[0]),
            Operation::Delay(steps) => write!(f, "delay({steps}, {}, {})", inputs[0], outputs[0]),
            Operation::Add => write!(f, "{} is ({} + {}) mod 5", outputs[0], inputs[0], inputs[1]),
            Operation::Less => write!(f, "{} < {}", inputs[0], inputs[1]),
            Operation::Differ => write!(f, "{} \\== {}", inputs[0], inputs[1]),
            Operation::Call(callee) => {
                write!(f, "p{callee}({})", joined(inputs.iter().chain(outputs)))
            }
        }
    }
}

const DELAY: &str = "
:- mode delay(+, +, -).
delay(0, X, Y) :- true | Y = X.
delay(N, X, Y) :- N > 0 | M is N - 1, delay(M, X, Y).
";

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, Predicate { is_or, inputs, outputs, clauses }) in self.0.iter().enumerate() {
            let modes = inputs.iter().map(|_| "+").chain(outputs.iter().map(|_| "-"));
            writeln!(f, ":- mode p{index}({}).", joined(modes))?;
            if *is_or {
                writeln!(f, ":- or_predicate p{index}/{}.", inputs.len() + outputs.len())?;
            }
            for clause in clauses {
                let otherwise = if clause.otherwise { "otherwise.\n" } else { "" };
                write!(
                    f,
                    "{otherwise}p{index}({}) :- ",
                    joined(clause.inputs.iter().chain(&clause.outputs))
                )?;
                match &clause.guard {
                    Some(guard) => write!(f, "{guard} | ")?,
                    None if *is_or => {}
                    None => write!(f, "true | ")?,
                }
                writeln!(
                    f,
                    "{}.",
                    joined(clause.body.iter().map(Goal::to_string).chain(["true".into()]))
                )?;
            }
        }
        f.write_str(DELAY)
    }
}

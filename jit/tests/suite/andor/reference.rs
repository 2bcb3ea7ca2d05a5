//! ANDOR-II without colours: each OR call copies its whole world, goals and bindings alike.

use super::generate::{Clause, Goal, Operation, Program, Term};
use std::collections::VecDeque;

/// How a query ends.
#[derive(Default)]
pub struct Ending {
    /// As `--all` prints them for the variables `A` and `B`.
    pub answers: Vec<String>,
    pub deadlock: bool,
}

/// Runs the last predicate. Gives up on a run that is long, or has an answer that is not ground.
pub fn run(program: &Program) -> Option<Ending> {
    let outputs = vec![Term::Var(0), Term::Var(1)];
    let query = Goal { operation: Operation::Call(program.0.len() - 1), inputs: vec![], outputs };
    let mut worlds = vec![World { values: vec![None; 2], goals: [(query, None)].into(), idle: 0 }];
    let mut ending = Ending::default();
    for _ in 0..20_000 {
        let Some(mut world) = worlds.pop() else { return Some(ending) };
        if world.values.len() > 600 {
            return None;
        } else if world.idle > world.goals.len() {
            ending.deadlock = true;
        } else if let Some(goal) = world.goals.pop_front() {
            worlds.extend(world.step(goal, program));
        } else {
            let [a, b] = [0, 1].map(|var| world.show(&Term::Var(var)));
            ending.answers.push(format!("A = {}, B = {}", a?, b?));
        }
    }
    None
}

/// A goal, and the clause that its world has chosen if it calls an OR-predicate.
type Pending = (Goal, Option<usize>);

#[derive(Clone)]
struct World {
    values: Vec<Option<Term>>,
    goals: VecDeque<Pending>,
    /// How many goals in a row have had to wait.
    idle: usize,
}

enum Stop {
    Waits,
    Fails,
}

impl World {
    /// The worlds that come of trying one goal.
    fn step(mut self, (goal, chosen): Pending, program: &Program) -> Vec<World> {
        let Operation::Call(callee) = goal.operation else {
            let outcome = self.primitive(&goal);
            return self.after((goal, chosen), outcome);
        };
        let predicate = &program.0[callee];
        if predicate.is_or && chosen.is_none() {
            let copy = |clause| {
                let mut world = World { idle: 0, ..self.clone() };
                world.goals.push_back((goal.clone(), Some(clause)));
                world
            };
            return (0..predicate.clauses.len()).map(copy).collect();
        }
        let clauses = chosen.map_or(&predicate.clauses[..], |n| &predicate.clauses[n..=n]);
        let outcome = self.reduce(&goal, clauses);
        self.after((goal, chosen), outcome)
    }

    fn after(mut self, goal: Pending, outcome: Result<(), Stop>) -> Vec<World> {
        match outcome {
            Ok(()) => self.idle = 0,
            Err(Stop::Fails) => return Vec::new(),
            Err(Stop::Waits) => {
                self.idle += 1;
                self.goals.push_back(goal);
            }
        }
        vec![self]
    }

    fn reduce(&mut self, goal: &Goal, clauses: &[Clause]) -> Result<(), Stop> {
        let mut stop = Stop::Fails;
        for clause in clauses {
            if clause.otherwise && matches!(stop, Stop::Waits) {
                break;
            }
            let base = self.values.len();
            self.values.resize(base + clause.variables, None);
            match self.commit(goal, clause, base) {
                Ok(()) => return Ok(()),
                Err(Stop::Waits) => stop = Stop::Waits,
                Err(Stop::Fails) => {}
            }
            self.values.truncate(base);
        }
        Err(stop)
    }

    fn commit(&mut self, goal: &Goal, clause: &Clause, base: usize) -> Result<(), Stop> {
        for (pattern, input) in clause.inputs.iter().zip(&goal.inputs) {
            self.matches(&rename(pattern, base), input)?;
        }
        if let Some(guard) = &clause.guard {
            self.primitive(&rename_goal(guard, base))?;
        }
        for (output, value) in goal.outputs.iter().zip(&clause.outputs) {
            self.bind(output, rename(value, base));
        }
        self.goals.extend(clause.body.iter().map(|goal| (rename_goal(goal, base), None)));
        Ok(())
    }

    fn matches(&mut self, pattern: &Term, input: &Term) -> Result<(), Stop> {
        if let Term::Var(_) = pattern {
            self.bind(pattern, input.clone());
            return Ok(());
        }
        match (pattern, self.value(input)?) {
            (Term::Cons(head, tail), Term::Cons(first, rest)) => {
                self.matches(head, &first).and_then(|()| self.matches(tail, &rest))
            }
            (Term::Int(wanted), Term::Int(found)) if *wanted == found => Ok(()),
            (Term::Nil, Term::Nil) => Ok(()),
            _ => Err(Stop::Fails),
        }
    }

    fn primitive(&mut self, Goal { operation, inputs, outputs }: &Goal) -> Result<(), Stop> {
        if let Operation::Unify | Operation::Delay(_) = operation {
            self.bind(&outputs[0], inputs[0].clone());
            return Ok(());
        }
        let (Term::Int(left), Term::Int(right)) =
            (self.value(&inputs[0])?, self.value(&inputs[1])?)
        else {
            panic!("arithmetic on a list");
        };
        match operation {
            Operation::Add => self.bind(&outputs[0], Term::Int((left + right) % 5)),
            Operation::Less if left < right => {}
            Operation::Differ if left != right => {}
            _ => return Err(Stop::Fails),
        }
        Ok(())
    }

    fn bind(&mut self, variable: &Term, value: Term) {
        let Term::Var(var) = variable else { panic!("an output that is no variable") };
        assert!(self.values[*var].replace(value).is_none(), "a second producer");
    }

    /// Variables that are defined as each other wait for ever.
    fn value(&self, term: &Term) -> Result<Term, Stop> {
        let next = |term: &&Term| {
            if let Term::Var(var) = term { self.values[*var].as_ref() } else { None }
        };
        let mut chain = std::iter::successors(Some(term), next).take(self.values.len() + 1);
        chain.find(|term| !matches!(term, Term::Var(_))).cloned().ok_or(Stop::Waits)
    }

    fn show(&self, term: &Term) -> Option<String> {
        let mut elements = Vec::new();
        let mut rest = self.value(term).ok()?;
        while let Term::Cons(head, tail) = rest {
            elements.push(self.value(&head).ok()?.to_string());
            rest = self.value(&tail).ok().filter(|_| elements.len() < 100)?;
        }
        Some(if let Term::Int(value) = rest {
            value.to_string()
        } else {
            format!("[{}]", elements.join(","))
        })
    }
}

fn rename(term: &Term, base: usize) -> Term {
    match term {
        Term::Var(var) => Term::Var(base + var),
        Term::Cons(head, tail) => Term::cons(rename(head, base), rename(tail, base)),
        Term::Int(_) | Term::Nil => term.clone(),
    }
}

fn rename_goal(goal: &Goal, base: usize) -> Goal {
    let all = |terms: &[Term]| terms.iter().map(|term| rename(term, base)).collect();
    Goal { operation: goal.operation, inputs: all(&goal.inputs), outputs: all(&goal.outputs) }
}

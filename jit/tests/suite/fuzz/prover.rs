//! A naive prover for pure TLLP, straight from the rules of the language. It has no slack and no
//! levels: `erase` tries every subset, and `&` proves both sides and compares what they left.

use std::collections::{BTreeMap, BTreeSet};

use super::case::Case;
use super::term::{Term, all, leaf, term};

#[derive(Clone, PartialEq)]
enum When {
    At(u32),
    From(u32),
}

#[derive(Clone, PartialEq)]
struct Resource {
    formula: Term,
    when: When,
    reusable: bool,
    consumed: bool,
}

#[derive(Clone, Default)]
struct State {
    /// Arguments are constants and variables, so a binding is a name.
    bindings: BTreeMap<String, String>,
    resources: Vec<Resource>,
}

struct Prover<'a> {
    case: &'a Case,
    steps_left: usize,
    variables: usize,
}

/// Beyond this a program is taken to recurse without end.
const DEPTH_LIMIT: usize = 40;

/// A line for each answer of a query, or nothing if the search is too big.
pub fn answers(case: &Case, query: &str) -> Option<String> {
    let clause = case.clauses.iter().find(|clause| clause.head.name == query)?;
    let mut prover = Prover { case, steps_left: 3000, variables: 0 };
    let whole = prover.renamed(&term(":-", [clause.head.args[0].clone(), clause.body.clone()]));
    let states = prover.prove(&whole.args[1], State::default(), 0, 0)?;
    let lines = states.iter().map(|state| state.show(&whole.args[0], &mut vec![]) + "\n");
    Some(lines.collect::<BTreeSet<_>>().into_iter().collect())
}

impl Prover<'_> {
    /// Every state in which a proof of `goal` can end.
    fn prove(&mut self, goal: &Term, state: State, now: u32, depth: usize) -> Option<Vec<State>> {
        self.steps_left = self.steps_left.checked_sub(1).filter(|_| depth < DEPTH_LIMIT)?;
        let depth = depth + 1;
        let mut ends = vec![];
        match goal.parts() {
            ("true", []) => ends.push(state),
            ("erase" | "top", []) => ends = self.erase(state, now)?,
            ("@", [later]) => ends = self.prove(later, state, now + 1, depth)?,
            ("@", [ticks, later]) => ends = self.prove(later, state, now + number(ticks), depth)?,
            ("exists", [binder]) => {
                let inner = instance(&binder.args[1], &binder.args[0], &self.fresh());
                ends = self.prove(&inner, state, now, depth)?;
            }
            ("forall", [binder]) => {
                let constant = leaf(format!("k{}", self.fresh()));
                let inner = instance(&binder.args[1], &binder.args[0], &constant);
                let outer = state.resources.iter().map(|it| it.formula.clone());
                let outer = all(outer.chain([goal.clone()]));
                let mut outer = outer.subterms();
                outer.retain(|it| it.is_variable() && state.value(it).is_variable());
                ends = self.prove(&inner, state, now, depth)?;
                ends.retain(|end| outer.iter().all(|variable| end.value(variable) != constant));
            }
            (";", alternatives) => {
                for alternative in alternatives {
                    ends.extend(self.prove(alternative, state.clone(), now, depth)?);
                }
            }
            (",", [first, second]) => {
                for middle in self.prove(first, state, now, depth)? {
                    ends.extend(self.prove(second, middle, now, depth)?);
                }
            }
            ("&", [first, second]) => {
                for left in self.prove(first, state.clone(), now, depth)? {
                    let again = State { bindings: left.bindings, ..state.clone() };
                    let rights = self.prove(second, again, now, depth)?;
                    ends.extend(
                        rights.into_iter().filter(|right| right.resources == left.resources),
                    );
                }
            }
            ("!", [inner]) => {
                let mut bare = state.clone();
                bare.resources.retain(|resource| resource.reusable);
                let proofs = self.prove(inner, bare, now, depth)?.into_iter();
                ends.extend(proofs.map(|end| State { bindings: end.bindings, ..state.clone() }));
            }
            ("=>", [formula, inner]) => {
                let scope = term("-<>", [term("!", [formula.clone()]), inner.clone()]);
                ends = self.prove(&scope, state, now, depth)?;
            }
            ("-<>", [resource, inner]) => {
                let (outer, mut state) = (state.resources.len(), state);
                state.add(resource, now);
                ends = self.prove(inner, state, now, depth)?;
                let settled = |added: Resource| added.consumed || added.reusable;
                ends.retain_mut(|end| end.resources.split_off(outer).into_iter().all(settled));
            }
            _ => {
                for (formula, mut state) in self.candidates(state, now) {
                    for (head, body) in self.rules(&formula) {
                        let bindings = state.bindings.clone();
                        if state.unify(&head, goal) {
                            ends.extend(self.prove(&body, state.clone(), now, depth)?);
                        }
                        state.bindings = bindings;
                    }
                }
            }
        }
        Some(ends)
    }

    fn erase(&mut self, state: State, now: u32) -> Option<Vec<State>> {
        let mut ends = vec![state.clone()];
        for (index, resource) in state.resources.iter().enumerate() {
            let usable = match resource.when {
                When::At(tick) => tick >= now,
                When::From(_) => true,
            };
            if usable && !resource.reusable && !resource.consumed {
                self.steps_left = self.steps_left.checked_sub(ends.len())?;
                ends.extend_from_within(..);
                let half = ends.len() / 2;
                ends[half..].iter_mut().for_each(|end| end.resources[index].consumed = true);
            }
        }
        Some(ends)
    }

    /// The resources usable now and the program's clauses, each with the state after picking it.
    fn candidates(&mut self, state: State, now: u32) -> Vec<(Term, State)> {
        let mut candidates = vec![];
        for (index, resource) in state.resources.iter().enumerate() {
            let due = match resource.when {
                When::At(tick) => tick == now,
                When::From(tick) => tick <= now,
            };
            if due && !resource.consumed {
                let mut after = state.clone();
                after.resources[index].consumed = !resource.reusable;
                candidates.push((resource.formula.clone(), after));
            }
        }
        for clause in self.case.clauses.iter().filter(|clause| !clause.is_query()) {
            let formula = term(":-", [clause.head.clone(), clause.body.clone()]);
            candidates.push((self.renamed(&formula), state.clone()));
        }
        candidates
    }

    /// The heads that a formula offers, each with its body.
    fn rules(&mut self, formula: &Term) -> Vec<(Term, Term)> {
        let mut guarded = |goal: Term, inner: &Term| {
            let rules = self.rules(inner).into_iter();
            rules.map(|(head, body)| (head, all([goal.clone(), body]))).collect()
        };
        match formula.parts() {
            ("-<>", [goal, inner]) | (":-", [inner, goal]) => guarded(goal.clone(), inner),
            ("=>", [goal, inner]) => guarded(term("!", [goal.clone()]), inner),
            ("&", sides) => sides.iter().flat_map(|side| self.rules(side)).collect(),
            ("forall", [binder]) => self.rules(&term("forall", binder.args.clone())),
            ("forall", [variable, inner]) => {
                let fresh = self.fresh();
                self.rules(&instance(inner, variable, &fresh))
            }
            _ => vec![(formula.clone(), leaf("true"))],
        }
    }

    fn fresh(&mut self) -> Term {
        self.variables += 1;
        leaf(format!("_{}", self.variables))
    }

    fn renamed(&mut self, clause: &Term) -> Term {
        let suffix = self.fresh();
        clause.replaced(&mut |old| {
            if old.name == "_" { self.fresh() } else { leaf(format!("{old}{suffix}")) }
        })
    }
}

fn instance(whole: &Term, variable: &Term, value: &Term) -> Term {
    whole.replaced(&mut |old| if old == variable { value.clone() } else { old.clone() })
}

fn number(ticks: &Term) -> u32 {
    ticks.name.parse().expect("a number of ticks")
}

impl State {
    fn add(&mut self, resource: &Term, tick: u32) {
        let (formula, when) = match resource.parts() {
            (",", both) => return both.iter().for_each(|part| self.add(part, tick)),
            ("@", [later]) => return self.add(later, tick + 1),
            ("@", [ticks, later]) => return self.add(later, tick + number(ticks)),
            ("true", []) => return,
            ("!" | "#", [formula]) => (formula, When::From(tick)),
            _ => (resource, When::At(tick)),
        };
        let reusable = resource.name == "!";
        self.resources.push(Resource { formula: formula.clone(), when, reusable, consumed: false });
    }

    fn value(&self, argument: &Term) -> Term {
        self.bindings.get(&argument.name).map_or(argument.clone(), |name| self.value(&leaf(name)))
    }

    fn unify(&mut self, left: &Term, right: &Term) -> bool {
        let (left, right) = (self.value(left), self.value(right));
        if left == right {
            true
        } else if left.is_variable() {
            self.bindings.insert(left.name, right.name).is_none()
        } else if right.is_variable() {
            self.unify(&right, &left)
        } else {
            left.name == right.name
                && left.args.iter().zip(&right.args).all(|(a, b)| self.unify(a, b))
        }
    }

    /// As `show/1` of `report.pl` writes it.
    fn show(&self, answer: &Term, variables: &mut Vec<Term>) -> String {
        let answer = self.value(answer);
        if answer.is_variable() {
            if !variables.contains(&answer) {
                variables.push(answer.clone());
            }
            let letter = variables.iter().zip('A'..).find(|(variable, _)| **variable == answer);
            return letter.map(|(_, letter)| letter).into_iter().collect();
        }
        let arguments: Vec<_> =
            answer.args.iter().map(|inner| self.show(inner, variables)).collect();
        if arguments.is_empty() {
            answer.name
        } else {
            format!("{}({})", answer.name, arguments.join(","))
        }
    }
}

//! Clause selection: a decision tree over arguments, their parts and guards, with chains of the
//! clauses that remain at its leaves.
//!
//! A clause's head and guard are lowered anew at each leaf, with what the tree has learnt. Code that
//! would be repeated too often is shared instead: whole chains, and the rest of each body.

use super::alternatives::Split;
use super::outlook::Outlook;
use super::state::Order;
use super::{Flow, Lowerer, State};
use crate::goal::{Clause, Goal, Pattern};
use crate::{Comparison, Expr, Key, Operand, Trailing, Type};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The rest of a body is repeated, rather than shared, up to this size.
const MAX_REPEATED_BODY: usize = 14;
/// How many unbound arguments the tree looks past, for one that is bound.
const MAX_UNBOUND_STEPS: usize = 4;
/// Trying this many clauses in turn costs no more than a switch, if they need no choice point.
const SHORT_CHAIN: usize = 3;
/// How often a clause is looked at, on average. Past that, the clauses that remain are tried in turn.
const SURVEYS_PER_CLAUSE: usize = 96;

struct Selector<'a> {
    lowerer: &'a mut Lowerer,
    clauses: &'a [Clause],
    /// Whether each clause has a cut right after its guard.
    commits: Vec<bool>,
    decisions_left: usize,
    surveys_left: usize,
    /// How many more leaves may have their own copy of each clause.
    copies_left: Vec<usize>,
    /// The edges into each shared chain, longest first: a chain leads only into shorter ones.
    chains: BTreeMap<(Reverse<usize>, Vec<usize>), Vec<State>>,
    /// The edges into each shared body.
    bodies: Vec<Vec<State>>,
}

/// What has been asked on the way to a node of the tree.
#[derive(Clone, Default)]
struct History {
    /// Terms that were switched on.
    switched: Vec<Operand>,
    unbound_steps: usize,
    asked_identity: bool,
}

enum Decision {
    Switch(Operand),
    HasType(Operand, Type),
    Identical([Operand; 2]),
    Guard(Comparison, [Expr<Operand>; 2]),
}

type Candidate<'c> = (usize, Outlook<'c>);

pub fn clauses(lowerer: &mut Lowerer, clauses: &[Clause], entry: State) {
    let count = clauses.len();
    let mut selector = Selector {
        lowerer,
        clauses,
        commits: clauses.iter().map(|clause| Split::of(&clause.body).commits()).collect(),
        decisions_left: 8 + 3 * count,
        surveys_left: SURVEYS_PER_CLAUSE * count,
        copies_left: vec![if count > 8 { 2 } else { 3 }; count],
        chains: BTreeMap::new(),
        bodies: vec![Vec::new(); count],
    };
    selector.select((0..count).collect(), entry, &History::default());
    selector.shared_chains();
    selector.shared_bodies();
}

impl<'a> Selector<'a> {
    /// The first `wanted` of the clauses that may apply.
    fn viable(&mut self, clauses: &[usize], state: &State, wanted: usize) -> Vec<Candidate<'a>> {
        let all = self.clauses;
        let (mut candidates, mut wakes_first) = (Vec::new(), Vec::new());
        let mut current = state.current;
        for &index in clauses {
            if candidates.len() == wanted {
                break;
            }
            self.surveys_left = self.surveys_left.saturating_sub(1);
            match Outlook::of(&all[index], state, current) {
                Ok(outlook) => {
                    // A clause that does not commit may change the program, and then fail.
                    current &= self.commits[index];
                    candidates.push((index, outlook));
                }
                Err(doomed) => wakes_first.extend(doomed.wakes_first),
            }
        }
        self.lowerer.exit_if_attributed(state, wakes_first, clauses);
        candidates
    }

    fn select(&mut self, mut clauses: Vec<usize>, mut state: State, history: &History) {
        loop {
            if self.surveys_left == 0 && clauses.len() > SHORT_CHAIN {
                return self.share(clauses, state);
            }
            let candidates = self.viable(&clauses, &state, usize::MAX);
            clauses = candidates.iter().map(|candidate| candidate.0).collect();
            if let Some(decision) = self.decide(&candidates, &state, history) {
                self.decisions_left -= 1;
                return self.branch(decision, &candidates, state, history.clone());
            }
            let Some((first, outlook)) = candidates.first() else { return };
            let Some(left) = self.copies_left[*first].checked_sub(1) else {
                return self.share(clauses, state);
            };
            self.copies_left[*first] = left;
            clauses.remove(0);
            let Some(next) = self.attempt(*first, outlook, state, &clauses) else {
                return;
            };
            state = next;
        }
    }

    /// The test that best tells the candidates apart, if any does.
    fn decide(
        &self,
        candidates: &[Candidate],
        state: &State,
        history: &History,
    ) -> Option<Decision> {
        let [(index, first), _, ..] = candidates else { return None };
        if self.decisions_left == 0 {
            return None;
        }
        let commits = self.commits[*index];
        let later = || candidates[1..].iter().map(|candidate| &candidate.1);
        let guard = |outlook: &Outlook| {
            outlook.comparison.clone().map(|(test, sides)| Decision::Guard(test, sides))
        };
        let switch = |useful: &dyn Fn(Operand) -> bool| {
            let terms =
                candidates.iter().flat_map(|candidate| &candidate.1.matches).map(|pair| pair.0);
            let mut terms: Vec<Operand> =
                terms.filter(|term| !history.switched.contains(term)).collect();
            terms.sort_by_key(|term| {
                (state.args.iter().position(|arg| arg == term).unwrap_or(usize::MAX), term.value())
            });
            terms.dedup();
            let found =
                terms.into_iter().find(|&term| useful(term) && is_affordable(candidates, term));
            found.filter(|_| history.unbound_steps < MAX_UNBOUND_STEPS).map(Decision::Switch)
        };
        let patterns = |term| {
            candidates
                .iter()
                .filter_map(|candidate| candidate.1.pattern_for(term))
                .collect::<Vec<_>>()
        };

        // A guard pays if it settles another clause too, or spares the undoing of bindings.
        let opposed = first.comparison.as_ref().is_some_and(|(possible, sides)| {
            let order = Order { sides: sides.clone(), possible: *possible };
            later().any(|other| {
                other.comparison.as_ref().is_some_and(|other| order.of(&other.1).is_some())
            })
        });
        let guard_pays = opposed || commits && first.may_bind;
        let short = commits && candidates.len() <= SHORT_CHAIN && !history.switched.is_empty();
        if guard_pays && (opposed || short) && first.comparison.is_some() {
            return guard(first);
        }
        let reveals_guard = |term| {
            (commits || later().any(|other| !other.wanted.is_empty()))
                && first
                    .pattern_for(term)
                    .is_some_and(|pattern| first.wanted.iter().any(|&var| pattern.mentions(var)))
        };
        if let Some(decision) =
            switch(&|term| !short && clash(&patterns(term)) || reveals_guard(term))
        {
            return Some(decision);
        }
        if commits {
            return guard(first).filter(|_| guard_pays);
        }
        // The first clause would leave a choice point, unless the others can be ruled out.
        let type_test = later().flat_map(|other| &other.type_tests).find_map(|&(term, ty)| {
            let known = state.ty(term).dereferenced();
            let test = if known.meets(Type::VAR) { Type::VAR } else { ty };
            (!known.within(test)).then_some(Decision::HasType(term, test))
        });
        let identity = later().find_map(|other| other.identity).filter(|_| !history.asked_identity);
        switch(&|term| later().any(|other| other.pattern_for(term).is_some()))
            .or(type_test)
            .or(identity.map(Decision::Identical))
            .or_else(|| later().find_map(guard))
            .or_else(|| later().find_map(|it| Some(Decision::HasType(it.integer?, Type::INT))))
    }

    fn branch(
        &mut self,
        decision: Decision,
        candidates: &[Candidate],
        state: State,
        mut history: History,
    ) {
        let all: Vec<usize> = candidates.iter().map(|candidate| candidate.0).collect();
        let (yes, no) = match decision {
            Decision::Switch(term) => return self.switch(term, candidates, state, history),
            Decision::HasType(term, ty) => self.lowerer.has_type(state, term, ty),
            Decision::Identical(terms) => {
                history.asked_identity = true;
                self.identical(state, terms)
            }
            Decision::Guard(comparison, sides) => {
                let [yes, no, unknown] = self.lowerer.guard(state, comparison, &sides);
                if let Some(unknown) = self.lowerer.unless_direct(Some(unknown)) {
                    self.share(all.clone(), unknown);
                }
                (Some(yes), Some(no))
            }
        };
        for state in yes.into_iter().chain(no) {
            self.select(all.clone(), state, &history);
        }
    }

    fn identical(&mut self, mut state: State, terms: [Operand; 2]) -> (Flow, Flow) {
        let [left, right] = terms.map(|term| self.lowerer.deref(&mut state, term));
        let (mut yes, no) = self.lowerer.identical(state, [left, right]);
        if let Some(state) = &mut yes {
            let (old, new) = if left.value().is_some() { (left, right) } else { (right, left) };
            state.substitute(old, new);
        }
        (yes, no)
    }

    fn switch(
        &mut self,
        term: Operand,
        candidates: &[Candidate],
        state: State,
        mut history: History,
    ) {
        let key_of = |candidate: &Candidate| candidate.1.pattern_for(term).and_then(Pattern::key);
        let keys: Vec<Option<Key>> = candidates.iter().map(key_of).collect();
        let mut distinct: Vec<Key> = keys.iter().flatten().copied().collect();
        distinct.sort_by_key(|&key| (key != Key::List, key));
        distinct.dedup();
        let those = |key: Option<Key>| {
            let fitting =
                candidates.iter().zip(&keys).filter(|(_, own)| own.is_none() || **own == key);
            fitting.map(|(candidate, _)| candidate.0).collect::<Vec<_>>()
        };

        let keyed = candidates.iter().zip(&keys).filter(|(_, key)| key.is_some());
        let wakes_first =
            keyed.flat_map(|(candidate, _)| &candidate.1.wakes_first).copied().collect();
        let all: Vec<usize> = candidates.iter().map(|candidate| candidate.0).collect();
        self.lowerer.exit_if_attributed(&state, wakes_first, &all);

        let switched = self.lowerer.switch(state, term, &distinct);
        history.switched.push(switched.term);
        for (&key, case) in distinct.iter().zip(switched.cases) {
            if let Some(mut state) = case {
                self.lowerer.unpack(&mut state, switched.term, key);
                self.select(those(Some(key)), state, &history);
            }
        }
        if let Some(state) = switched.default {
            self.select(those(None), state, &history);
        }
        if let Some(state) = switched.var {
            history.unbound_steps += 1;
            self.select(all, state, &history);
        }
    }

    fn share(&mut self, clauses: Vec<usize>, state: State) {
        if !clauses.is_empty() {
            self.chains.entry((Reverse(clauses.len()), clauses)).or_default().push(state);
        }
    }

    fn shared_chains(&mut self) {
        while let Some(((_, clauses), edges)) = self.chains.pop_first() {
            let Some(state) = self.lowerer.merge(edges) else { continue };
            let wanted = if self.surveys_left == 0 { 2 } else { usize::MAX };
            let candidates = self.viable(&clauses, &state, wanted);
            let Some(((first, outlook), rest)) = candidates.split_first() else { continue };
            let mut rest: Vec<usize> = rest.iter().map(|candidate| candidate.0).collect();
            if let (true, Some(&last)) = (candidates.len() == wanted, rest.last()) {
                rest.extend(&clauses[clauses.partition_point(|&index| index <= last)..]);
            }
            if let Some(next) = self.attempt(*first, outlook, state, &rest) {
                self.share(rest, next);
            }
        }
    }

    fn shared_bodies(&mut self) {
        for (index, edges) in std::mem::take(&mut self.bodies).into_iter().enumerate() {
            self.lowerer.clause = index as u32;
            if let Some(state) = self.lowerer.merge(edges) {
                self.finish(index, state);
            }
        }
    }

    fn finish(&mut self, index: usize, state: State) {
        self.lowerer.function.blocks[state.block].clause = index as u32;
        self.lowerer.finish(state, Split::of(&self.clauses[index].body).rest);
    }

    /// Tries one clause. Gives the state in which the next is tried, if there are `others`.
    fn attempt(
        &mut self,
        index: usize,
        outlook: &Outlook,
        mut state: State,
        others: &[usize],
    ) -> Flow {
        let clause = &self.clauses[index];
        let split = Split::of(&clause.body);
        self.lowerer.clause = index as u32;
        state.choice = None;
        let guard = |lowerer: &mut Lowerer, mut state: State, last: Trailing| {
            state.vars = vec![None; clause.var_count];
            state.vars[clause.barrier.index()] = Some(lowerer.get_choice(&mut state));
            let args = std::mem::take(&mut state.args);
            let (settled, tests) = split.guard.split_at(outlook.settled.min(split.guard.len()));
            let trailing =
                if tests.iter().all(Goal::is_checkpoint) { last } else { lowerer.trailing() };
            let mut state = lowerer.unify_all(state, &clause.head, args, trailing)?;
            for goal in settled {
                if let Goal::Checkpoint(checkpoint) = goal {
                    lowerer.checkpoint(&mut state, checkpoint);
                }
            }
            lowerer.guard_goals(state, tests, last)
        };
        let (passed, next) = if others.is_empty() {
            (guard(self.lowerer, state, Trailing::IfOlder), None)
        } else {
            self.lowerer.remaining_clauses.extend([index].iter().chain(others));
            let outcomes = self.lowerer.attempt(state, split.commits(), guard);
            self.lowerer.remaining_clauses.clear();
            outcomes
        };
        if let Some(state) = passed.and_then(|state| self.lowerer.goals(state, split.commit)) {
            if split.rest.iter().map(Goal::size).sum::<usize>() <= MAX_REPEATED_BODY {
                self.finish(index, state);
            } else {
                self.bodies[index].push(state);
            }
        }
        next
    }
}

/// Whether no term matches all the patterns, because their keys differ somewhere.
fn clash(patterns: &[&Pattern]) -> bool {
    let keyed: Vec<&Pattern> =
        patterns.iter().copied().filter(|pattern| pattern.key().is_some()).collect();
    let [first, _, ..] = keyed[..] else { return false };
    keyed.iter().any(|pattern| pattern.key() != first.key())
        || (0..first.args().len()).any(|index| {
            clash(&keyed.iter().filter_map(|pattern| pattern.args().get(index)).collect::<Vec<_>>())
        })
}

/// A clause that takes any term comes up again in every case of a switch on it.
fn is_affordable(candidates: &[Candidate], term: Operand) -> bool {
    let keyed =
        candidates.iter().filter(|candidate| candidate.1.pattern_for(term).is_some()).count();
    keyed * (candidates.len() - keyed) <= 4 * candidates.len() + 16
}

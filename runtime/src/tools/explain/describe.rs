//! Trouble with resources, in words.

use super::{Explainer, History};
use crate::tools::{goal_text, lifetime_text, place, place_text, resource_text};
use tllp_engine::resources::{Id, NEVER};
use tllp_engine::{Machine, slots};
use tllp_frontend::clause::Lifetime;
use tllp_frontend::{Diagnostic, Span, names};
use tllp_ir::PredId;
use tllp_store::Cell;

/// How many resources one message lists.
const MAX_LISTED: usize = 5;
/// How many resources the trouble at one place may look at: at first, and more each time. This keeps
/// a program that misses resources all the time, as in `\+ cell(I, J)`, linear.
const FIRST_CREDIT: usize = 1 << 22;
const MORE_CREDIT: usize = 16;

/// Why a resource is of no use to a goal that it matches, the most telling reason first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Obstacle {
    Hidden,
    /// It is still there, but off by this many ticks.
    OffTime(u64),
    UsedUp,
    /// It has been consumed, at a tick that is this many off.
    UsedUpOffTime(u64),
}

fn failure(span: Span, reason: String) -> Diagnostic {
    Diagnostic::note(span, format!("the goal failed: {reason}"))
}

pub fn other_reason(furthest: Option<Span>) -> Diagnostic {
    let diagnostic = failure(furthest.unwrap_or_default(), "no resource is to blame".into());
    match furthest {
        Some(span) => {
            diagnostic.with_label(span, "the furthest attempt failed here, or at a test after it")
        }
        None => diagnostic,
    }
}

impl Explainer {
    fn history(&self, id: Id) -> History {
        self.histories.get(&id).copied().unwrap_or_default()
    }

    /// `` `ticket(7)`, added at file:2, ``
    fn introduce(&self, m: &mut Machine, id: Id) -> String {
        format!("`{}`, added at {},", resource_text(m, id), place_text(m, self.history(id).added.0))
    }

    fn label_addition(&self, diagnostic: Diagnostic, m: &Machine, id: Id) -> Diagnostic {
        let (span, tick) = self.history(id).added;
        diagnostic
            .with_label(span, format!("added at tick {tick}, usable {}", lifetime_text(m, id)))
    }

    fn label_use(&self, diagnostic: Diagnostic, id: Id) -> Diagnostic {
        let (span, tick) = self.history(id).used;
        diagnostic.with_label(span, format!("consumed at tick {tick}"))
    }

    /// The newest `count` entries in scope, or as many as there is credit for.
    fn affordable(&mut self, m: &Machine, count: usize) -> Vec<Id> {
        let credit = self.credit.entry(place(m)).or_insert(FIRST_CREDIT);
        let entries: Vec<Id> = m.in_scope().take(count.min(*credit / 2)).collect();
        *credit = *credit + MORE_CREDIT - entries.len();
        entries
    }

    pub(super) fn left_over(
        &mut self,
        m: &mut Machine,
        count: usize,
        slack: i64,
    ) -> Option<Diagnostic> {
        let mut left = self.affordable(m, count);
        left.retain(|&id| {
            let entry = m.resources.entry(id);
            entry.is_available
                && entry.lifetime != Lifetime::Unlimited
                && !entry.is_covered(slack)
                && !entry.is_alternative
        });
        let (&first, others) = left.split_first()?;
        let mut reason = format!("{} was left unconsumed", self.introduce(m, first));
        if !others.is_empty() {
            reason += &format!(
                ", and so {} {}",
                ["were", "was"][usize::from(others.len() == 1)],
                listed(m, others)
            );
        }
        let diagnostic =
            self.label_addition(failure(self.history(first).added.0, reason), m, first);
        Some(diagnostic.with_help(match slack {
            NEVER => "the goal after `-<>` must consume it, or let it go with `erase`".to_owned(),
            tick => format!("`erase` ran at tick {tick}, too late for it; with `#` it would last"),
        }))
    }

    pub(super) fn unbalanced(&self, m: &mut Machine, id: Id) -> Diagnostic {
        let resource = self.introduce(m, id);
        let reason = format!(
            "the sides of `&` differ: {resource} was consumed by the left side but not by the right"
        );
        let diagnostic = self.label_use(failure(self.history(id).used.0, reason), id);
        self.label_addition(diagnostic, m, id).with_help(BOTH_SIDES)
    }

    pub(super) fn missed(
        &mut self,
        m: &mut Machine,
        pred: PredId,
        goal: Cell,
    ) -> Option<Diagnostic> {
        let functor = m.program[pred].functor;
        let mut kin = self.affordable(m, usize::MAX);
        kin.retain(|&id| {
            m.resources.entry(id).head.as_callable().is_some_and(|it| it.functor() == functor)
        });
        let mut matching = kin.clone();
        matching.retain(|&id| m.store.unifiable(goal, m.resources.entry(id).head));
        let nearest = matching.into_iter().map(|id| (obstacle(m, id), id)).min_by_key(|it| it.0);
        if nearest.is_none() && m.program[pred].clause_count() > 0 {
            return None;
        }
        let (place, now, goal) = (place(m), m.now(), goal_text(m, goal));
        let caller = format!("`{goal}` at {}", place_text(m, place));
        let fail =
            |reason| failure(place, reason).with_label(place, format!("wanted at tick {now}"));
        let Some((obstacle, id)) = nearest else {
            kin.retain(|&id| m.resources.entry(id).is_available);
            let diagnostic = fail(format!("{caller} found no resource that matches it"));
            return Some(match kin.len() {
                0 => diagnostic,
                _ => diagnostic.with_help(format!("in scope and unconsumed: {}", listed(m, &kin))),
            });
        };
        let resource = self.introduce(m, id);
        let diagnostic = match obstacle {
            Obstacle::UsedUp => {
                let reason = format!("{caller} found its resource used up: {resource} was already consumed");
                self.label_use(fail(reason), id)
            }
            Obstacle::OffTime(_) | Obstacle::UsedUpOffTime(_) => {
                let due = m.resources.entry(id).time;
                let reason = format!("{caller} ran at tick {now}, but {resource} is due at tick {due}");
                fail(reason).with_help(if due < now { "without `#`, a resource is usable only at its own tick" } else { "`@ Goal` proves a goal one tick later" })
            }
            Obstacle::Hidden => match self.hidden_by(m, id) {
                Some(consumed) => fail(format!("the sides of `&` differ: {resource} is wanted by the right side, but the left side consumed {}", if consumed.is_empty() { "nothing".to_owned() } else { format!("only {}", listed(m, &consumed)) })).with_help(BOTH_SIDES),
                None => fail(format!("{caller} is under `!`, which hides {resource} from it")).with_help("`! Goal`, and the condition of a `=>` rule, cannot use once-only resources from outside"),
            },
        };
        Some(self.label_addition(diagnostic, m, id))
    }

    /// If it is the right side of `&` that hides an entry, what the left side consumed.
    fn hidden_by(&self, m: &Machine, id: Id) -> Option<Vec<Id>> {
        let entry = m.resources.entry(id);
        let open = m
            .store
            .slot(slots::FILTERS)
            .elements()
            .position(|it| !entry.is_covered(it.int_value()))?;
        let level = Cell::int(m.store.slot(slots::LEVEL).int_value() - open as i64);
        let mut levels =
            m.store.slot(self.levels).elements().filter_map(|it| it.args_of(names::MINUS));
        let [_, consumed] = levels.find(|[it, _]| *it == level)?;
        (consumed != names::CUT.into()).then(|| consumed.elements().map(Id::from_cell).collect())
    }
}

const BOTH_SIDES: &str =
    "both sides must consume the same resources; `erase` makes up a difference";

fn obstacle(m: &Machine, id: Id) -> Obstacle {
    let (entry, now) = (m.resources.entry(id), m.now());
    let is_off_time = entry.time > now || entry.time < now && entry.lifetime == Lifetime::Exact;
    match (entry.is_available, is_off_time) {
        (true, true) => Obstacle::OffTime(entry.time.abs_diff(now)),
        (true, false) => Obstacle::Hidden,
        (false, true) => Obstacle::UsedUpOffTime(entry.time.abs_diff(now)),
        (false, false) => Obstacle::UsedUp,
    }
}

fn listed(m: &mut Machine, resources: &[Id]) -> String {
    let shown = resources.iter().take(MAX_LISTED);
    let mut texts: Vec<String> = shown.map(|&id| format!("`{}`", resource_text(m, id))).collect();
    texts.dedup();
    texts.extend((resources.len() > MAX_LISTED).then(|| "others".to_owned()));
    texts.join(", ")
}

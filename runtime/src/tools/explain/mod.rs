//! Why a goal failed: the trouble with resources on the attempt that got furthest.
//!
//! The program runs once. An attempt's *progress* is the number of goals that it has started and of
//! resources that it has used. Trouble is described when it happens, since backtracking destroys the
//! evidence, and is forgotten when a goal around it is proved after all, as `\+ ticket` is.

mod describe;

use crate::loader;
use crate::tools::{add_to_slot, clauses_of, new_counter, place, review_observers, tools};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use tllp_engine::observer::Event;
use tllp_engine::resources::Id;
use tllp_engine::{Machine, slots};
use tllp_frontend::{Diagnostic, Span, names};
use tllp_store::{Cell, Result, Slot};

/// How many findings are kept, in case the ones that got further are forgotten.
const MAX_FINDINGS: usize = 64;

pub(super) struct Explainer {
    /// The progress of the current attempt.
    progress: Slot,
    /// `Level-Consumed` for the right sides of `&`, and `Level-(!)` for `!G`, innermost first.
    levels: Slot,
    /// Counts steps, and is never set back.
    clock: i64,
    /// How many more resources the trouble at each place may look at.
    credit: FxHashMap<Span, usize>,
    histories: FxHashMap<Id, History>,
    /// Each got further than the one before.
    findings: VecDeque<Finding<Diagnostic>>,
    /// The same for the goals that were started, whatever became of them.
    frontier: VecDeque<Finding<Span>>,
}

/// Where, and at which tick, a resource was added and last used.
#[derive(Clone, Copy, Default)]
struct History {
    added: (Span, i64),
    used: (Span, i64),
}

struct Finding<T> {
    progress: i64,
    clock: i64,
    what: T,
}

fn is_furthest<T>(findings: &VecDeque<Finding<T>>, progress: i64) -> bool {
    findings.back().is_none_or(|furthest| furthest.progress < progress)
}

fn keep<T>(findings: &mut VecDeque<Finding<T>>, finding: Finding<T>) {
    if findings.len() == MAX_FINDINGS {
        // The oldest stays, as the likeliest to outlive a long goal that is proved.
        findings.remove(1);
    }
    findings.push_back(finding);
}

fn forget_after<T>(findings: &mut VecDeque<Finding<T>>, clock: i64) {
    while findings.pop_back_if(|finding| finding.clock > clock).is_some() {}
}

impl Explainer {
    pub(super) fn note(&mut self, m: &mut Machine, event: Event) {
        let here = (place(m), m.now());
        match event {
            Event::Added(id) => _ = self.histories.insert(id, History { added: here, used: here }),
            Event::Used(id, _) => {
                clauses_of(m, id)
                    .into_iter()
                    .for_each(|id| self.histories.entry(id).or_default().used = here);
                add_to_slot(m, self.progress, 1);
            }
            Event::Released(_) | Event::Tried(..) | Event::Reached => {}
            Event::Bang => self.enter_level(m, names::CUT.into()),
            Event::RightSide(consumed) => self.enter_level(m, consumed),
            Event::Missed(pred, goal) => self.trouble(m, 0, |it, m| it.missed(m, pred, goal)),
            // To reach the end of a scope is to get further than any goal in it.
            Event::LeftOver { count, slack } => {
                self.trouble(m, 2, |it, m| it.left_over(m, count, slack))
            }
            Event::Unbalanced(id) => self.trouble(m, 2, |it, m| Some(it.unbalanced(m, id))),
        }
    }

    fn trouble(
        &mut self,
        m: &mut Machine,
        bonus: i64,
        describe: impl FnOnce(&mut Self, &mut Machine) -> Option<Diagnostic>,
    ) {
        let progress = m.store.slot(self.progress).int_value() + bonus;
        if is_furthest(&self.findings, progress)
            && let Some(what) = describe(self, m)
        {
            self.clock += 1;
            keep(&mut self.findings, Finding { progress, clock: self.clock, what });
        }
    }

    fn enter_level(&mut self, m: &mut Machine, kind: Cell) {
        let level = m.store.slot(slots::LEVEL);
        let mut outer = m.store.slot(self.levels);
        while let Some((innermost, rest)) = outer.as_cons()
            && innermost
                .args_of(names::MINUS)
                .is_some_and(|[it, _]| it.int_value() >= level.int_value())
        {
            outer = rest;
        }
        let entry = m.store.compound(names::MINUS, &[level, kind]);
        let levels = m.store.cons(entry, outer);
        m.store.set_slot(self.levels, levels);
    }
}

/// Counts the start of a goal.
pub(super) fn step(m: &mut Machine) {
    let Some(slot) = tools(m).explainer.as_ref().map(|it| it.progress) else { return };
    let (progress, what) = (add_to_slot(m, slot, 1), place(m));
    let Some(explainer) = &mut tools(m).explainer else { return };
    explainer.clock += 1;
    if is_furthest(&explainer.frontier, progress) {
        keep(&mut explainer.frontier, Finding { progress, clock: explainer.clock, what });
    }
}

/// A term that holds the time at which a goal starts, until it is first proved.
pub(super) fn attempt(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    let clock = tools(m).explainer.as_ref().map_or(0, |it| it.clock);
    Ok(Some(m.store.compound(names::NEXT, &[Cell::int(clock)])))
}

/// Forgets the trouble inside a goal. After its first proof, trouble may also come from later goals.
pub(super) fn proved(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some(attempt) = args[0].as_compound() else { return Ok(true) };
    if let (Some(clock), Some(explainer)) = (attempt.arg(0).as_int(), &mut tools(m).explainer) {
        forget_after(&mut explainer.findings, clock);
        // The goal's own start is one step after the clock was read.
        forget_after(&mut explainer.frontier, clock + 1);
        m.store.set_arg(attempt, 0, Cell::NIL, false)?;
    }
    Ok(true)
}

/// Starts to collect the evidence for [`explain_failure`].
pub fn start_explaining(m: &mut Machine) {
    tools(m).explainer = Some(Box::new(Explainer {
        progress: new_counter(m),
        levels: m.store.new_slot(),
        clock: 0,
        credit: FxHashMap::default(),
        histories: FxHashMap::default(),
        findings: VecDeque::new(),
        frontier: VecDeque::new(),
    }));
    review_observers(m);
}

/// Drops the evidence about earlier goals.
pub(crate) fn forget_trouble(m: &mut Machine) {
    if let Some(explainer) = &mut tools(m).explainer {
        explainer.findings.clear();
        explainer.frontier.clear();
    }
}

/// Reports why the goal that has just failed did so, if evidence is being collected.
pub fn explain_failure(m: &mut Machine) {
    let Some(explainer) = &mut tools(m).explainer else { return };
    let finding = explainer.findings.pop_back();
    let frontier = explainer.frontier.pop_back();
    let further =
        frontier.filter(|goal| finding.as_ref().is_none_or(|it| it.progress < goal.progress));
    let diagnostic = match (finding, further) {
        (Some(finding), None) => finding.what,
        (Some(finding), Some(goal)) => finding.what.with_label(
            goal.what,
            "an attempt got as far as this goal, and then failed for another reason",
        ),
        (None, goal) => describe::other_reason(goal.map(|goal| goal.what)),
    };
    loader::report(m, diagnostic);
}

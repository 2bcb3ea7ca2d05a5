//! Watching a program run: `trace/0`, the explanation of a failure, and the timeline of resources.
//!
//! The resource machine reports [`Event`]s, if there is a tool to hear them. Code that is
//! compiled with [`Features::places`] also says where it is, and with [`Features::ports`] sends its
//! calls through `library/tracer.pl`. What belongs to the current branch of the search is kept in
//! [`Slot`]s, so that backtracking restores it.

mod explain;
mod statistics;
mod text;
mod timeline;
mod trace;

pub(crate) use explain::forget_trouble;
pub use explain::{explain_failure, start_explaining};
use rustc_hash::FxHashMap;
pub use statistics::{start_counting, statistics};
pub use text::place_text;
use text::{abridged, clause_text, goal_text, lifetime_text, resource_text};
use timeline::record_proof;
pub use timeline::{Fate, MAX_NAMED_ROWS, Row, Timeline, start_timeline, timeline};
use trace::trace_event;

use std::time::Instant;
use tllp_engine::builtin::{Builtin, control, det, function};
use tllp_engine::observer::Event;
use tllp_engine::resources::Id;
use tllp_engine::{Machine, slots};
use tllp_frontend::{FileId, Span, names};
use tllp_ir::Features;
use tllp_store::{Cell, Result, Slot};

pub const BUILTINS: &[Builtin] = &[
    control(
        "trace",
        |m| trace::switch(m, true),
        "From now on, writes each call, exit, redo and failure on standard error, with its depth \
         and its tick, and each resource that is added, consumed or left over.",
    ),
    control("notrace", |m| trace::switch(m, false), "Ends the trace."),
    det("$tracing", |m, _| Ok(tools(m).tracing), "").pure(),
    det("$port(+Port, +Goal, +Descent)", trace::port, ""),
    control("$call_untraced(+Goal, +Module)", trace::call_untraced, ""),
    det("$place(+Span)", set_place, ""),
    function("$attempt(-Attempt)", explain::attempt, ""),
    det("$proved(+Attempt)", explain::proved, ""),
];

/// The tools that are watching.
#[derive(Default)]
struct Tools {
    tracing: bool,
    /// The clauses of each resource that has several, by the first.
    clauses: FxHashMap<Id, Vec<Id>>,
    explainer: Option<Box<explain::Explainer>>,
    recorder: Option<Box<timeline::Recorder>>,
    /// When the counting for `--stats` started, if it has.
    counting_since: Option<Instant>,
}

fn tools(m: &mut Machine) -> &mut Tools {
    m.extension()
}

#[cold]
fn tell_observers(m: &mut Machine, event: Event) {
    let event = match event {
        Event::Reached => return record_proof(m),
        Event::Tried(id, goal) => match used_goal(m, id, goal) {
            Some(used) => Event::Used(id, used),
            None => return,
        },
        Event::Added(id) => {
            note_addition(m, id);
            event
        }
        event => event,
    };
    if tools(m).tracing {
        trace_event(m, event);
    }
    if let Some(mut explainer) = tools(m).explainer.take() {
        explainer.note(m, event);
        tools(m).explainer = Some(explainer);
    }
    if let Some(mut recorder) = tools(m).recorder.take() {
        recorder.note(m, event);
        tools(m).recorder = Some(recorder);
    }
}

/// A short copy of a goal as a resource would bind it, if the two match. It has to be a copy, since the
/// tools' own slots must outlast those bindings.
fn used_goal(m: &mut Machine, id: Id, goal: Cell) -> Option<Cell> {
    let mark = m.store.trail_mark();
    let matches = m.store.unify_trailing_all(goal, m.resources.entry(id).head);
    let used = matches.then(|| abridged(m, goal));
    m.store.undo_bindings(mark);
    used
}

/// Compiles code for the observers that there are now.
pub(crate) fn review_observers(m: &mut Machine) {
    let observers = &mut tools(m);
    let ports = observers.tracing;
    let places = observers.explainer.is_some() || observers.recorder.is_some();
    if !ports && !places {
        observers.clauses.clear();
    }
    m.set_observer((ports || places).then_some(tell_observers));
    m.set_features(Features { ports, places, ..m.program.features });
}

/// The goal of the program that is running, or that has called the library that is.
pub(crate) fn place(m: &Machine) -> Span {
    let numbers = m.store.slot(slots::PLACE).args_of(names::NEXT);
    let [file, start, end, line] =
        numbers.map_or([0; 4], |numbers| numbers.map(|number| number.int_value() as u32));
    Span { file: FileId(file), start, end, line }
}

/// Adds to the count in a slot, and gives the sum.
pub(crate) fn add_to_slot(m: &mut Machine, slot: Slot, amount: i64) -> i64 {
    let sum = m.store.slot(slot).int_value() + amount;
    m.store.set_slot(slot, Cell::int(sum));
    sum
}

pub(crate) fn new_counter(m: &mut Machine) -> Slot {
    let slot = m.store.new_slot();
    m.store.set_slot_untrailed(slot, Cell::int(0));
    slot
}

/// The clauses of a resource, in the order of their addition.
fn clauses_of(m: &Machine, id: Id) -> Vec<Id> {
    let known = m
        .find_extension::<Tools>()
        .and_then(|tools| tools.clauses.get(&m.resources.first_clause(id)));
    known.cloned().unwrap_or_else(|| vec![id])
}

fn note_addition(m: &mut Machine, id: Id) {
    match m.resources.first_clause(id) {
        first if first == id => drop(tools(m).clauses.remove(&id)),
        first => tools(m).clauses.entry(first).or_insert_with(|| vec![first]).push(id),
    }
}

fn set_place(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.store.set_slot(slots::PLACE, args[0]);
    explain::step(m);
    Ok(true)
}

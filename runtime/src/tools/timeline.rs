//! Recording when each resource of a proof was added, used and let go.
//!
//! The log holds the current branch of the search: its length is in a slot, so what backtracking has
//! undone is written over.

use super::{
    add_to_slot, clause_text, clauses_of, new_counter, place, place_text, review_observers, tools,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use tllp_engine::Machine;
use tllp_engine::observer::Event;
use tllp_engine::resources::Id;
use tllp_frontend::clause::Lifetime;
use tllp_ir::PredId;
use tllp_store::{Cell, Slot};

/// How many resources of a branch are recorded with their text, and how many at all.
pub const MAX_NAMED_ROWS: usize = 2000;
const MAX_ROWS: i64 = 500_000;
/// How long the log may be for a use of an unlimited resource to be added, and for a further one at tick 0.
const MAX_ENTRIES: usize = 20_000;
const MAX_ENTRIES_FOR_STEPS: usize = 4000;

pub struct Timeline {
    pub rows: Vec<Row>,
    /// Whether this is the proof of an answer, rather than the attempt that did most.
    pub is_proof: bool,
    /// How many resources were added, which is more than the rows if the record was cut short.
    pub resources: usize,
    /// Whether some uses of unlimited resources are missing.
    pub lacks_uses: bool,
    pub last_tick: i64,
    /// Whether no tick passes, so that each "tick" here is a step: an addition, a use or a release.
    pub counts_steps: bool,
}

/// One clause of a resource.
#[derive(Clone)]
pub struct Row {
    /// Empty after the first [`MAX_NAMED_ROWS`] rows, as `place` is.
    pub term: String,
    pub predicate: Arc<str>,
    /// Where it was added, as `file:line`.
    pub place: String,
    pub lifetime: Lifetime,
    pub added: i64,
    /// Its first usable tick.
    pub due: i64,
    /// The ticks at which it was used, in order.
    pub uses: Vec<i64>,
    pub fate: Fate,
    /// The tick at which it was consumed, or the last one that its scope saw an event at.
    pub ended: Option<i64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// It was still there when the run ended.
    Open,
    Consumed,
    /// Another clause of the same resource was consumed.
    PassedOver,
    /// It left its scope unconsumed: it was unlimited, or `erase` took it.
    Released,
}

#[derive(Clone)]
enum Entry {
    Added(Arc<Row>),
    Used { row: usize, tick: i64 },
    Ended { row: usize, fate: Fate, tick: i64 },
}

/// A copy of the log as it once was.
#[derive(Default)]
struct Snapshot {
    entries: Vec<Entry>,
    /// How many of them the log still starts with.
    shared: usize,
    resources: i64,
}

pub(super) struct Recorder {
    log: Vec<Entry>,
    /// The length of the log, and the number of resources, on this branch.
    length: Slot,
    resources: Slot,
    /// The row of each entry that has one, and where in the log its last use is.
    rows: FxHashMap<Id, (usize, usize)>,
    names: FxHashMap<PredId, Arc<str>>,
    proof: Snapshot,
    longest: Snapshot,
}

impl Entry {
    fn is_at_start(&self) -> bool {
        match *self {
            Entry::Added(ref row) => row.due == 0,
            Entry::Used { tick, .. } | Entry::Ended { tick, .. } => tick == 0,
        }
    }

    /// This entry with the number of its step for a tick. `steps` counts those before it.
    fn at_step(&self, steps: &mut i64) -> Entry {
        let tick = *steps;
        let (entry, ends_step) = match *self {
            Entry::Added(ref row) => {
                (Entry::Added(Arc::new(Row { added: tick, due: tick, ..Row::clone(row) })), true)
            }
            Entry::Used { row, .. } => (Entry::Used { row, tick }, true),
            Entry::Ended { row, fate: fate @ Fate::Consumed, .. } => {
                (Entry::Ended { row, fate, tick: tick - 1 }, false)
            }
            Entry::Ended { row, fate, .. } => {
                (Entry::Ended { row, fate, tick }, fate == Fate::Released)
            }
        };
        *steps += i64::from(ends_step);
        entry
    }
}

impl Snapshot {
    fn update(&mut self, log: &[Entry], resources: i64) {
        let shared = self.shared.min(log.len());
        self.entries.truncate(shared);
        self.entries.extend_from_slice(&log[shared..]);
        (self.shared, self.resources) = (log.len(), resources);
    }

    fn timeline(&self, is_proof: bool) -> Timeline {
        let mut rows: Vec<Row> = Vec::new();
        // For each row, the latest tick from its addition to the next one's. A scope ends after those
        // inside it, and hands its latest tick on to the row before.
        let mut open: Vec<(usize, i64)> = Vec::new();
        let mut last_tick = 0;
        let (counts_steps, mut steps) = (self.entries.iter().all(Entry::is_at_start), 0);
        for entry in &self.entries {
            let entry = if counts_steps { entry.at_step(&mut steps) } else { entry.clone() };
            let tick = match entry {
                Entry::Added(ref row) => {
                    open.push((rows.len(), row.added));
                    rows.push(Row::clone(row));
                    row.added
                }
                Entry::Used { row, tick } => {
                    rows[row].uses.push(tick);
                    tick
                }
                Entry::Ended { row, fate: Fate::Released, mut tick } => {
                    while let Some((_, latest)) = open.pop_if(|inner| inner.0 >= row) {
                        tick = tick.max(latest);
                    }
                    (rows[row].fate, rows[row].ended) = (Fate::Released, Some(tick));
                    tick
                }
                Entry::Ended { row, fate, tick } => {
                    (rows[row].fate, rows[row].ended) = (fate, Some(tick));
                    tick
                }
            };
            if let Some((_, latest)) = open.last_mut() {
                *latest = tick.max(*latest);
            }
            last_tick = last_tick.max(tick);
        }
        for row in &mut rows {
            row.uses.sort_unstable();
            row.uses.dedup();
        }
        let limit = if counts_steps { MAX_ENTRIES_FOR_STEPS } else { MAX_ENTRIES };
        let lacks_uses = self.entries.len() >= limit
            && rows.iter().any(|row| row.lifetime == Lifetime::Unlimited);
        let resources = self.resources as usize;
        Timeline { rows, is_proof, resources, lacks_uses, last_tick, counts_steps }
    }
}

impl Recorder {
    pub(super) fn note(&mut self, m: &mut Machine, event: Event) {
        self.log.truncate(m.store.slot(self.length).int_value() as usize);
        for snapshot in [&mut self.proof, &mut self.longest] {
            snapshot.shared = snapshot.shared.min(self.log.len());
        }
        match event {
            Event::Added(id) => self.add(m, id),
            Event::Used(id, _) if m.resources.entry(id).lifetime == Lifetime::Unlimited => {
                if self.log.len() < MAX_ENTRIES {
                    self.use_at(id, m.now());
                }
            }
            Event::Used(id, _) => {
                clauses_of(m, id)
                    .into_iter()
                    .filter(|&other| other != id)
                    .for_each(|other| self.end(other, Fate::PassedOver, m.now()));
                self.use_at(id, m.now());
                self.end(id, Fate::Consumed, m.now());
            }
            Event::Released(id) => self.end(id, Fate::Released, m.now()),
            _ => return,
        }
        m.store.set_slot(self.length, Cell::int(self.log.len() as i64));
        let resources = m.store.slot(self.resources).int_value();
        if (self.log.len(), resources) > (self.longest.entries.len(), self.longest.resources) {
            self.longest.update(&self.log, resources);
        }
    }

    fn add(&mut self, m: &mut Machine, id: Id) {
        let row = add_to_slot(m, self.resources, 1) - 1;
        if row >= MAX_ROWS {
            self.rows.remove(&id);
            return;
        }
        self.rows.insert(id, (row as usize, usize::MAX));
        let entry = m.resources.entry(id);
        let name = self.names.entry(entry.pred).or_insert_with(|| m.pred_name(entry.pred).into());
        let (term, place) = if row < MAX_NAMED_ROWS as i64 {
            (clause_text(m, id), place_text(m, place(m)))
        } else {
            Default::default()
        };
        self.log.push(Entry::Added(Arc::new(Row {
            term,
            predicate: name.clone(),
            place,
            lifetime: entry.lifetime,
            added: m.now(),
            due: entry.time,
            uses: Vec::new(),
            fate: Fate::Open,
            ended: None,
        })));
    }

    fn use_at(&mut self, id: Id, now: i64) {
        let Some((own, last_use)) = self.rows.get_mut(&id) else { return };
        let last = self.log.get(*last_use);
        let is_repeated =
            matches!(last, Some(&Entry::Used { row, tick }) if (row, tick) == (*own, now));
        if !is_repeated || now == 0 && self.log.len() < MAX_ENTRIES_FOR_STEPS {
            *last_use = self.log.len();
            self.log.push(Entry::Used { row: *own, tick: now });
        }
    }

    fn end(&mut self, id: Id, fate: Fate, tick: i64) {
        self.log.extend(self.rows.get(&id).map(|&(row, _)| Entry::Ended { row, fate, tick }));
    }
}

/// Starts to record what [`timeline`] gives.
pub fn start_timeline(m: &mut Machine) {
    tools(m).recorder = Some(Box::new(Recorder {
        log: Vec::new(),
        length: new_counter(m),
        resources: new_counter(m),
        rows: FxHashMap::default(),
        names: FxHashMap::default(),
        proof: Snapshot::default(),
        longest: Snapshot::default(),
    }));
    review_observers(m);
}

/// Keeps the current branch, which has reached an answer or `halt/0`.
#[cold]
pub(super) fn record_proof(m: &mut Machine) {
    let Some(mut recorder) = tools(m).recorder.take() else { return };
    let length = m.store.slot(recorder.length).int_value() as usize;
    if length > 0 {
        let resources = m.store.slot(recorder.resources).int_value();
        recorder.proof.update(&recorder.log[..length], resources);
    }
    tools(m).recorder = Some(recorder);
}

/// The resources of the last answer. If the run has not `succeeded`, or if backtracking has undone
/// them all, those of the attempt that did most.
pub fn timeline(m: &mut Machine, succeeded: bool) -> Option<Timeline> {
    let Recorder { proof, longest, .. } = &**tools(m).recorder.as_ref()?;
    let is_proof = succeeded && (!proof.entries.is_empty() || longest.entries.is_empty());
    Some(if is_proof { proof } else { longest }.timeline(is_proof))
}

//! What the machine was doing when it ran out of memory.

use crate::Machine;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use tllp_ir::PredId;

/// How many of the newest frames, and of the newest choice points, show a recursion.
const SAMPLED: usize = 3000;
/// A predicate counts as recursing if it has this many of them.
const MIN_SHARE: usize = SAMPLED / 30;

#[derive(Clone, Default)]
pub struct Exhaustion {
    /// The bytes that each kind of data took, most first.
    pub usage: Vec<(&'static str, usize)>,
    /// The predicates that fill the top of the stack, those with most of it first.
    pub recursing: Vec<PredId>,
    /// The predicate that was being called, if that is known.
    pub running: Option<PredId>,
}

impl Machine {
    /// Takes stock, before the stack is unwound.
    #[cold]
    pub(super) fn note_exhaustion(&mut self) {
        let store = &self.store;
        let answers =
            self.control.bags.iter().map(|bag| bag.size() * size_of::<u64>()).sum::<usize>();
        let (resources, tables) = (self.resources.bytes(), self.tables.bytes);
        let mut usage = vec![
            ("terms", store.heap_bytes()),
            ("the stack", store.stack_bytes()),
            ("the trail", store.trail_bytes()),
            ("atoms", store.atoms.bytes()),
            ("collected answers", answers),
            ("resources", resources),
            ("tables", tables),
            ("clauses", store.external_bytes().saturating_sub(answers + resources + tables)),
        ];
        usage.sort_by_key(|&(_, bytes)| Reverse(bytes));

        let mut shares = FxHashMap::<u32, usize>::default();
        for pred in store.waiting_predicates(SAMPLED) {
            *shares.entry(pred).or_default() += 1;
        }
        let mut shares: Vec<_> =
            shares.into_iter().filter(|&(_, share)| share >= MIN_SHARE).collect();
        shares.sort_by_key(|&(pred, share)| (Reverse(share / MIN_SHARE), pred));
        let written = |pred: PredId| self.program[pred].owner.unwrap_or(pred);
        let mut recursing: Vec<_> =
            shares.into_iter().map(|(pred, _)| written(PredId::from_u32(pred))).collect();
        recursing.dedup();
        let running = self.control.checked_at.take().map(written);
        self.control.exhaustion = Some(Exhaustion { usage, recursing, running });
    }

    /// What is known of the last time that memory ran out.
    pub fn exhaustion(&self) -> Option<&Exhaustion> {
        self.control.exhaustion.as_ref()
    }
}

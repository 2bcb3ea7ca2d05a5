//! Code for a clause set. An asserted rule is interpreted at first, and gets bytecode of its own if it is used
//! often. A small set that is called often without changing is compiled whole, as a static predicate is.
//!
//! That code has the clauses as they were, which is just what a running call has to see. A change drops it.

use super::clauses::Body;
use crate::Machine;
use crate::execute::Next;
use crate::program::Precompiled;
use tllp_frontend::{Atom, Term};
use tllp_ir::{Features, PredId};

/// A rule with more nodes than this is always interpreted.
const MAX_COMPILED_NODES: usize = 20_000;
/// How often an asserted rule is interpreted.
const COLD_USES: u32 = 32;
/// The most clauses, and nodes in each, of a set that is compiled whole.
const MAX_WHOLE: (usize, usize) = (64, 2_000);
/// How many calls, for each clause and for the set, pay for that. It doubles each time.
const CALLS_PER_CLAUSE: u32 = 200;
const CALLS_PER_SET: u32 = 1_000;

impl Machine {
    /// The code of a rule, made now if it has none that is current and it is worth having.
    #[inline]
    pub(super) fn compiled_clause(&mut self, pred: PredId, slot: u32) -> Option<Next> {
        let (epoch, patience) = (self.code.epoch, self.code.patience(COLD_USES));
        let is_plain = self.program.features == Features::default();
        let clause = self.clause_set(pred).clause_mut(slot);
        match &mut clause.body {
            Body::Flat | Body::Fact | Body::Interpreted => None,
            Body::Compiled(unit) if unit.epoch == epoch => Some(Next::Emulate(unit.entry())),
            // Only code knows the places of a rule that comes from a file, and has the probes of the tools.
            Body::Uncompiled(uses) if *uses < patience && clause.span.line == 0 && is_plain => {
                *uses += 1;
                None
            }
            Body::Compiled(_) | Body::Uncompiled(_) => {
                self.compile_clause(pred, slot);
                self.compiled_clause(pred, slot)
            }
        }
    }

    #[cold]
    fn compile_clause(&mut self, pred: PredId, slot: u32) {
        let source = self.clause_source(pred, slot, MAX_COMPILED_NODES);
        let unit =
            source.and_then(|(module, term)| self.compile_single_clause(pred, module, &term));
        let body = unit.map_or(Body::Interpreted, Body::Compiled);
        if let Body::Compiled(old) =
            std::mem::replace(&mut self.clause_set(pred).clause_mut(slot).body, body)
        {
            self.retire(old);
        }
    }

    fn clause_source(&mut self, pred: PredId, slot: u32, max_nodes: usize) -> Option<(Atom, Term)> {
        let clause = self.clause_set(pred).clause(slot);
        let (module, span) = (clause.module, clause.span);
        let heap_mark = self.store.heap_mark();
        let term = self.load_clause(pred, slot);
        let converted = self.store.term_from_heap(term, span, max_nodes);
        self.store.discard_terms_since(heap_mark);
        let (term, _) = converted?;
        self.store.atoms.pin(module);
        self.note_floats(&term);
        Some((module, term))
    }

    /// Counts a call of a set, and says whether the set has now been compiled whole.
    #[inline]
    pub(crate) fn compile_if_settled(&mut self, pred: PredId) -> bool {
        let set = self.clause_set(pred);
        if !(1..=MAX_WHOLE.0).contains(&set.len()) {
            return false;
        }
        set.quiet_calls = set.quiet_calls.saturating_add(1);
        let (calls, wanted) = (
            set.quiet_calls.unbounded_shr(set.compilations),
            CALLS_PER_SET + CALLS_PER_CLAUSE * set.len() as u32,
        );
        calls >= self.code.patience(wanted) && self.compile_whole(pred).is_some()
    }

    #[cold]
    fn compile_whole(&mut self, pred: PredId) -> Option<()> {
        let set = self.clause_set(pred);
        (set.quiet_calls, set.compilations) = (0, set.compilations + 1);
        let slots: Vec<u32> =
            set.slots().filter(|&slot| set.clause(slot).died == u64::MAX).collect();
        if self.program.features != Features::default()
            || matches!(self.code.precompiled, Some(Precompiled::Record(_)))
        {
            return None;
        }
        let clauses: Vec<_> = slots
            .into_iter()
            .map(|slot| self.clause_source(pred, slot, MAX_WHOLE.1))
            .collect::<Option<_>>()?;
        self.compile_clauses(pred, clauses.iter().map(|(module, term)| (*module, term)).collect())
            .ok()
    }

    #[inline]
    pub(super) fn note_set_change(&mut self, pred: PredId) {
        self.clause_set(pred).quiet_calls = 0;
        if self.program[pred].is_compiled() {
            self.drop_unit(pred);
            // A loop in native code calls itself directly, until its heap check fails.
            self.store.request_attention();
        }
    }
}

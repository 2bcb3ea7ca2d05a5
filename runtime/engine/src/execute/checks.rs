//! What happens when code stops at a heap check: a collection, new native code, or a signal.

use crate::Machine;
use crate::program::Definition;
use tllp_store::{LiveContinuations, Result, Signal};

impl Machine {
    /// Does what a failed heap check asks for.
    ///
    /// # Safety
    /// Code has stopped at a heap check, where its first `live` registers hold terms. No goal is due.
    #[cold]
    pub(crate) unsafe fn handle_check(&mut self, live: usize) -> Result<()> {
        let mut collected = Ok(());
        if self.store.is_collection_due() {
            // The consumers of an open table hold atoms, and may return into code, that the stack does not show.
            let is_settled = self.tables.depth() == 0;
            let frees_code =
                is_settled && (!self.code.retired.is_empty() || self.code.has_too_much());
            let frees_atoms =
                is_settled && !self.is_observed() && self.store.is_atom_collection_due();
            if frees_atoms {
                self.store.request_full_collection();
            }
            let mut on_stack = frees_code.then(LiveContinuations::default);
            // SAFETY: at a heap check, compiled code keeps terms only where the collector finds them.
            unsafe { self.store.collect(live, &mut self.resources, on_stack.as_mut()) };
            self.account_for_resources();
            if let Some(on_stack) = &on_stack {
                self.evict_cold_code(on_stack);
                self.free_retired_code(on_stack);
            }
            if frees_atoms {
                self.collect_atoms(live);
            }
            collected = self.store.check_memory(self.resources.bytes());
        }
        if self.store.take_signal(Signal::Compiled) {
            self.collect_native_code();
        }
        self.store.resume_after_check().and(collected)
    }

    /// Follows a full collection. The holders of atoms that are not listed here pin them.
    fn collect_atoms(&mut self, live: usize) {
        let mut atoms = self.store.live_atoms(live);
        for (_, pred) in self.program.preds() {
            if let Definition::Indexed(set) = &pred.definition {
                set.keep_atoms(&mut atoms);
            }
        }
        self.control
            .bags
            .iter()
            .chain([&self.control.orphaned_cleanups])
            .for_each(|terms| atoms.add_buffer(terms));
        self.tables.keep_atoms(&mut atoms);
        self.streams.keep_atoms(&mut atoms);
        self.store.sweep_atoms(&atoms);
    }
}

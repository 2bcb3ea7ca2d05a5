//! What happens when code stops at a heap check: a collection, new native code, or a signal.

use crate::Machine;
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
            // The consumers of an open table may return into code that is not on the stack.
            let frees_code = !self.code.retired.is_empty() && self.tables.depth() == 0;
            let mut on_stack = frees_code.then(LiveContinuations::default);
            // SAFETY: at a heap check, compiled code keeps terms only where the collector finds them.
            unsafe { self.store.collect(live, &mut self.resources, on_stack.as_mut()) };
            self.account_for_resources();
            on_stack.iter().for_each(|on_stack| self.free_retired_code(on_stack));
            collected = self.store.check_memory(self.resources.bytes());
        }
        if self.store.take_signal(Signal::Compiled) {
            self.collect_native_code();
        }
        self.store.resume_after_check().and(collected)
    }
}

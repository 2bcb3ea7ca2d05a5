//! Getting a running machine's attention, from another thread or a signal handler.
//!
//! Code compares the heap's top with a limit at each call, to see whether a collection is due. A signal
//! sets that limit to zero, so it needs no test of its own.

use crate::{Exception, Result, Stop, Store};
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicPtr, AtomicU32, AtomicUsize};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Signal {
    Interrupt = 1,
    TimeLimit = 2,
    /// Native code is ready.
    Compiled = 4,
    /// The time of `call_with_time_limit/2` is up.
    Alarm = 8,
}

#[derive(Default)]
struct Shared {
    pending: AtomicU32,
    /// The machine's heap limit, or null once the machine is gone.
    heap_limit: AtomicPtr<AtomicUsize>,
    /// How many callers are using `heap_limit`.
    users: AtomicU32,
    /// How many time limits are running.
    deadlines: AtomicU32,
}

/// A handle that signals one machine. It may outlive the machine.
#[derive(Clone, Default)]
pub struct Interrupter(Arc<Shared>);

/// The machine's own end.
#[derive(Default)]
pub(crate) struct Signals(Interrupter);

impl Interrupter {
    /// Safe to call from a signal handler.
    pub fn raise(&self, signal: Signal) {
        self.0.pending.fetch_or(signal as u32, SeqCst);
        self.0.users.fetch_add(1, SeqCst);
        // SAFETY: the machine nulls the pointer, and waits for its users, before it is freed.
        if let Some(limit) = unsafe { self.0.heap_limit.load(SeqCst).as_ref() } {
            limit.store(0, SeqCst);
        }
        self.0.users.fetch_sub(1, SeqCst);
    }

    /// Withdraws a signal that the machine has not seen yet, and says whether there was one.
    pub fn cancel(&self, signal: Signal) -> bool {
        self.0.pending.fetch_and(!(signal as u32), SeqCst) & signal as u32 != 0
    }

    /// Whether a signal that ends a query or throws has come, and has not been seen.
    pub fn is_stopping(&self) -> bool {
        self.0.pending.load(SeqCst) & !(Signal::Compiled as u32) != 0
    }

    /// Counts a time limit in or out, for [`Self::has_deadline`].
    pub fn count_deadline(&self, change: i32) {
        self.0.deadlines.fetch_add(change.cast_unsigned(), Relaxed);
    }

    /// Whether a signal may come that does not break into a system call.
    pub fn has_deadline(&self) -> bool {
        self.0.deadlines.load(Relaxed) > 0
    }

    pub fn is_for_same_machine(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        let shared = &self.0.0;
        shared.heap_limit.store(std::ptr::null_mut(), SeqCst);
        while shared.users.load(SeqCst) > 0 {
            std::hint::spin_loop();
        }
    }
}

impl Store {
    /// Lets the [`Self::interrupter`] reach running code.
    ///
    /// # Safety
    /// The store does not move from now on.
    pub unsafe fn connect_signals(&mut self) {
        self.signals.0.0.heap_limit.store(&raw mut self.regs.heap_limit, SeqCst);
    }

    /// Whether a heap check fails.
    #[inline]
    pub fn needs_attention(&self) -> bool {
        self.regs.heap_top as usize > self.regs.heap_limit.load(Relaxed)
    }

    /// Has the next heap check fail.
    pub fn request_attention(&self) {
        self.regs.heap_limit.store(0, Relaxed);
    }

    /// Takes a signal, and says whether there was one.
    pub fn take_signal(&self, signal: Signal) -> bool {
        self.signals.0.cancel(signal)
    }

    pub fn interrupter(&self) -> Interrupter {
        self.signals.0.clone()
    }

    /// Raises the exception for Ctrl-C or the time limit, for a built-in that may take long.
    pub fn check_interrupt(&mut self) -> Result<()> {
        let signals = &self.signals.0;
        if signals.0.pending.load(SeqCst) == 0 {
            Ok(())
        } else if signals.cancel(Signal::Interrupt) {
            Err(Exception::Stop(Stop::Interrupt))
        } else if signals.cancel(Signal::TimeLimit) {
            Err(Exception::Stop(Stop::TimeLimit))
        } else if signals.cancel(Signal::Alarm) {
            Err(Exception::Ball(self.atom("time_limit_exceeded")))
        } else {
            Ok(())
        }
    }

    /// Lets heap checks pass again, and raises the exception of any signal that has come.
    pub fn resume_after_check(&mut self) -> Result<()> {
        // The limit is restored before the last look at the signals, so that none is lost.
        self.regs.heap_limit.store(self.collector.heap_threshold(), SeqCst);
        let interrupted = self.check_interrupt();
        if self.signals.0.0.pending.load(SeqCst) != 0 {
            self.regs.heap_limit.store(0, SeqCst);
        }
        interrupted
    }
}

//! The JIT driver: code in this process's memory, made at once or on a thread of its own.

mod module;

pub use module::{InMemory, check_executable_memory};

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use tllp_engine::Machine;
use tllp_engine::execute::Stubs;
use tllp_engine::program::{Compiler, Job, NativeFunction, Tier};
use tllp_store::{Interrupter, Signal};

/// How many calls, returns and retries make a predicate worth compiling in the background.
const HOT: u32 = 5_000;

/// How long the first hot predicate waits. Setting up the compiler and compiling a small predicate
/// take about as long, so a run that ends sooner would pay for code that it never used.
const GRACE: Duration = Duration::from_millis(8);

/// The tier that starts in the emulator, and compiles what gets hot while that goes on.
pub const AUTO: Tier = Tier::WhenHot { threshold: HOT, wait: false };

/// Gives a machine native code. With `perf_map`, its functions are listed for `perf`.
pub fn attach(machine: &mut Machine, tier: Tier, perf_map: bool) {
    let shared = Shared {
        code: Mutex::new(InMemory::new(perf_map)),
        finished: Mutex::default(),
        interrupter: machine.store.interrupter(),
    };
    machine.set_compiler(Box::new(Jit { shared: Arc::new(shared), worker: None }), tier);
}

struct Jit {
    shared: Arc<Shared>,
    worker: Option<(Sender<Job>, JoinHandle<()>)>,
}

struct Shared {
    code: Mutex<InMemory>,
    finished: Mutex<Finished>,
    interrupter: Interrupter,
}

#[derive(Default)]
struct Finished {
    functions: Vec<NativeFunction>,
    /// The addresses of the stubs, once there is any code.
    stubs: [usize; 5],
    /// Whether the machine is gone, so that the jobs still queued are of no use.
    abandoned: bool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    /// A job that cannot be compiled, as when executable memory is refused, stays in the emulator.
    fn compile(&self, job: &Job) {
        if let Ok((function, stubs)) = lock(&self.code).compile(job) {
            let mut finished = lock(&self.finished);
            finished.functions.push(function);
            finished.stubs = stubs;
        }
    }
}

impl Jit {
    fn spawn(&self) -> Option<(Sender<Job>, JoinHandle<()>)> {
        let ((sender, jobs), shared) = (mpsc::channel(), self.shared.clone());
        let work = move || {
            thread::park_timeout(GRACE);
            for job in jobs.iter().take_while(|_| !lock(&shared.finished).abandoned) {
                shared.compile(&job);
                shared.interrupter.raise(Signal::Compiled);
            }
        };
        Some((
            sender,
            thread::Builder::new().name("tllp-jit".into()).stack_size(16 << 20).spawn(work).ok()?,
        ))
    }
}

impl Compiler for Jit {
    fn compile(&mut self, job: Job) -> Vec<NativeFunction> {
        self.shared.compile(&job);
        self.take_finished()
    }

    fn submit(&mut self, job: Job) {
        if self.worker.is_none() {
            self.worker = self.spawn();
        }
        if let Some((jobs, _)) = &self.worker {
            let _ = jobs.send(job);
        }
    }

    fn take_finished(&mut self) -> Vec<NativeFunction> {
        let functions = std::mem::take(&mut lock(&self.shared.finished).functions);
        module::synchronise_instructions();
        functions
    }

    fn stubs(&mut self) -> Stubs {
        let [enter, call, proceed, fail, meta_call] =
            lock(&self.shared.finished).stubs.map(std::ptr::with_exposed_provenance);
        Stubs { enter, call, proceed, fail, meta_call }
    }
}

impl Drop for Jit {
    fn drop(&mut self) {
        lock(&self.shared.finished).abandoned = true;
        if let Some((jobs, worker)) = self.worker.take() {
            drop(jobs);
            worker.thread().unpark();
            let _ = worker.join();
        }
    }
}

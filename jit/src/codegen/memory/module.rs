//! A module in this process's memory.

use crate::codegen;
use crate::codegen::{Generator, Links, Listing, Result};
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{ModuleError, default_libcall_names};
use std::fs::File;
use std::io::Write;
use tllp_engine::program::{Job, NativeFunction};
use tllp_runtime::process;

/// All code lies in one reservation, so that direct jumps reach: AArch64's go 128 MiB.
const ARENA_BYTES: usize = if cfg!(target_arch = "aarch64") { 120 << 20 } else { 1 << 30 };

/// Made on first use, so that a program that never gets hot pays nothing.
pub struct InMemory {
    generator: Option<Generator<JITModule>>,
    perf_map: Option<File>,
}

impl InMemory {
    pub fn new(perf_map: bool) -> Self {
        // `perf` looks for just this path.
        let open = || {
            File::options()
                .create(true)
                .append(true)
                .open(format!("/tmp/perf-{}.map", std::process::id()))
                .ok()
        };
        Self { generator: None, perf_map: perf_map.then(open).flatten() }
    }

    fn generator(&mut self) -> Result<&mut Generator<JITModule>> {
        let generator = match self.generator.take() {
            Some(generator) => generator,
            None => {
                let unsupported =
                    |message: String| ModuleError::Backend(std::io::Error::other(message).into());
                let host =
                    cranelift_native::builder().map_err(|message| unsupported(message.into()))?;
                let mut builder =
                    JITBuilder::with_isa(codegen::target(host, false)?, default_libcall_names());
                check_executable_memory().map_err(|error| unsupported(error.to_string()))?;
                let bytes = process::address_space_left()
                    .map_or(ARENA_BYTES, |left| ARENA_BYTES.min(left / 4));
                let arena = ArenaMemoryProvider::new_with_size(bytes)
                    .map_err(|error| unsupported(error.to_string()))?;
                builder.symbols(codegen::runtime_symbols()).memory_provider(Box::new(arena));
                Generator::new(JITModule::new(builder))?
            }
        };
        Ok(self.generator.insert(generator))
    }

    /// Gives a job's code, and the addresses of the stubs.
    pub fn compile(&mut self, job: &Job) -> Result<(NativeFunction, [usize; 5])> {
        let generator = self.generator()?;
        let defined = generator.define(job, Links::Absolute)?;
        generator.module.finalize_definitions()?;
        let address = |id| generator.module.get_finalized_function(id).expose_provenance();
        let resumptions = defined.resumptions.into_iter().map(|id| id.map(address)).collect();
        let function = NativeFunction {
            pred: job.function.pred,
            ticket: job.ticket,
            entry: address(defined.entry),
            resumptions,
        };
        let stubs = [
            generator.stubs.enter,
            generator.stubs.call,
            generator.stubs.proceed,
            generator.stubs.fail,
            generator.stubs.meta_call,
        ]
        .map(address);
        let log: Vec<_> =
            generator.log.drain(..).map(|(id, size, name)| (address(id), size, name)).collect();
        if let Some(file) = &mut self.perf_map {
            let lines: String = log
                .iter()
                .map(|(address, size, name)| format!("{address:x} {size:x} {name}\n"))
                .collect();
            let _ = file.write_all(lines.as_bytes());
        }
        Ok((function, stubs))
    }

    /// The text of a job's code.
    pub fn list(&mut self, job: &Job, listing: Listing) -> Result<String> {
        let generator = self.generator()?;
        generator.listing = Some((listing, String::new()));
        generator.define(job, Links::Absolute)?;
        Ok(generator.listing.take().map(|listing| listing.1).unwrap_or_default())
    }
}

impl Drop for InMemory {
    fn drop(&mut self) {
        if let Some(generator) = self.generator.take() {
            // SAFETY: the machine that ran this code owns the compiler, and is being dropped.
            unsafe { generator.module.free_memory() };
        }
    }
}

/// Has this core fetch the instructions that another has just written.
pub fn synchronise_instructions() {
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a barrier changes nothing that Rust can see.
    unsafe {
        std::arch::asm!("isb", options(nostack, preserves_flags));
    }
}

/// Finds out whether the system lets this process make code. Cranelift would find out by a panic.
pub fn check_executable_memory() -> std::io::Result<()> {
    memmap2::MmapMut::map_anon(1)?.make_exec().map(drop)
}

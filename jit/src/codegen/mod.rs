//! IR to Cranelift, against any [`Module`]. The JIT and object files differ only in their drivers,
//! which are `memory` and `object`.
//!
//! A predicate becomes several *routines*: one for its entry, one for each return and alternative, and
//! one for code that these share. They reach each other, and other predicates, only by tail calls,
//! with the machine in the pinned register and the heap's top and the first arguments in registers.

mod additions;
mod arithmetic;
mod builtins;
mod chains;
mod control;
mod direct;
mod emitter;
mod exits;
mod floats;
mod layout;
pub mod memory;
mod meta_call;
#[cfg(feature = "cli")]
pub mod object;
mod partition;
mod pickups;
mod routine;
mod scopes;
mod stubs;
mod terms;
mod unifier;
mod unreached;

pub use stubs::{StubIds, runtime_symbols};

use cranelift_codegen::Context;
use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{DataId, FuncId, Linkage, Module, ModuleError};
use emitter::Emitter;
use partition::Partition;
use routine::Unit;
use std::fmt::Write;
use tllp_engine::program::Job;

pub type Result<T> = std::result::Result<T, Box<ModuleError>>;

/// Finishes a target for this code generator. Code for an object file is position-independent.
pub fn target(builder: isa::Builder, for_object: bool) -> Result<OwnedTargetIsa> {
    let mut flags = settings::builder();
    let settings = [
        ("opt_level", "speed"),
        ("log2_min_function_alignment", "5"),
        ("enable_pinned_reg", "true"),
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
        ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
        ("is_pic", if for_object { "true" } else { "false" }),
    ];
    for (name, value) in settings {
        flags.set(name, value).map_err(ModuleError::from)?;
    }
    Ok(builder.finish(settings::Flags::new(flags)).map_err(ModuleError::from)?)
}

/// How a predicate's code refers to what is outside it.
#[derive(Clone, Copy)]
pub enum Links<'a> {
    /// By the addresses in its job.
    Absolute,
    /// By symbols: its entry has this one, and the continuation of each resumption is one of these
    /// data objects. Shared constants are read from the machine's table.
    Object { symbol: &'a str, continuations: &'a [DataId] },
}

/// The functions of a predicate that the runtime has to know.
pub struct Defined {
    pub entry: FuncId,
    /// Each that has native code.
    pub resumptions: Vec<Option<FuncId>>,
}

/// Which text of each function to keep, for `dump`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    Clif,
    Assembly,
}

pub struct Generator<M> {
    pub module: M,
    pub stubs: StubIds,
    /// If set, the text of each function that is defined is added to it.
    pub listing: Option<(Listing, String)>,
    /// Each function defined since this was last emptied, with its size and name.
    pub log: Vec<(FuncId, usize, String)>,
    context: Context,
    builder: FunctionBuilderContext,
}

impl<M: Module> Generator<M> {
    /// Defines the stubs in `module`.
    pub fn new(mut module: M) -> Result<Self> {
        let stubs = StubIds::declare(&mut module)?;
        let (context, builder) = (module.make_context(), FunctionBuilderContext::new());
        let mut generator =
            Self { module, stubs, listing: None, log: Vec::new(), context, builder };
        generator.define_stubs()?;
        Ok(generator)
    }

    pub fn define(&mut self, job: &Job, links: Links) -> Result<Defined> {
        let members = self.define_direct(job, links)?;
        let mut partition = Partition::of(&job.function, job.coverage.as_ref());
        for routine in &mut partition.routines {
            let signature = layout::routine_signature(routine.register_inputs());
            routine.id = self.declare(job, links, &routine.part(), &signature)?;
        }
        for routine in &partition.routines {
            let unit = Unit {
                job,
                links,
                function: &job.function,
                partition: &partition,
                members: &members,
            };
            self.build(routine.id, format!("{}{}", job.name, routine.part()), |emitter| {
                routine::translate(emitter, unit, routine)
            })?;
        }
        let resumptions = job.function.resumptions().map(|(block, _)| partition.rooted_at(block));
        Ok(Defined {
            entry: partition.routines[0].id,
            resumptions: resumptions.map(|routine| Some(routine?.id)).collect(),
        })
    }

    /// Defines the members of a predicate's direct form.
    fn define_direct(&mut self, job: &Job, links: Links) -> Result<Vec<FuncId>> {
        let (functions, part) =
            (job.function.direct_form(), |index: usize| format!(".direct{index}"));
        let declare = |(index, function): (usize, &tllp_ir::Function)| {
            self.declare(job, links, &part(index), &direct::signature(function.arity()))
        };
        let members = functions.iter().enumerate().map(declare).collect::<Result<Vec<_>>>()?;
        for (index, function) in functions.iter().enumerate() {
            let partition = Partition::whole(function, members[index]);
            let unit = Unit { job, links, function, partition: &partition, members: &members };
            self.build(members[index], format!("{}{}", job.name, part(index)), |emitter| {
                routine::translate(emitter, unit, &partition.routines[0])
            })?;
        }
        Ok(members)
    }

    /// Declares a part of a predicate. In memory, the ticket tells its versions apart.
    fn declare(
        &mut self,
        job: &Job,
        links: Links,
        part: &str,
        signature: &Signature,
    ) -> Result<FuncId> {
        let name = match links {
            Links::Object { symbol, .. } => format!("{symbol}{part}"),
            Links::Absolute => format!("{}{part} #{}.{}", job.name, job.ticket, job.version),
        };
        Ok(self.module.declare_function(&name, Linkage::Local, signature)?)
    }

    /// Defines a declared function by what `emit` puts in it.
    fn build(
        &mut self,
        id: FuncId,
        name: String,
        emit: impl FnOnce(&mut Emitter) -> Result<()>,
    ) -> Result<()> {
        self.module.clear_context(&mut self.context);
        self.context.func.signature =
            Signature::clone(&self.module.declarations().get_function_decl(id).signature);
        let builder = FunctionBuilder::new(&mut self.context.func, &mut self.builder);
        let mut emitter = Emitter::new(builder, &mut self.module, &self.stubs);
        emit(&mut emitter)?;
        emitter.finish();
        self.context.set_disasm(matches!(self.listing, Some((Listing::Assembly, _))));
        self.module.define_function(id, &mut self.context)?;
        let code = self.context.compiled_code();
        if let Some((listing, text)) = &mut self.listing {
            let _ = match listing {
                Listing::Clif => writeln!(text, "; {name}\n{}", self.context.func.display()),
                Listing::Assembly => writeln!(
                    text,
                    "; {name}\n{}",
                    code.and_then(|code| code.vcode.as_deref()).unwrap_or_default()
                ),
            };
        }
        self.log.push((id, code.map_or(0, |code| code.code_buffer().len()), name));
        Ok(())
    }
}

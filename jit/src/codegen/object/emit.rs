//! A frozen program as a relocatable object.

use super::Result;
use crate::codegen::{Generator, Links};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature, Type};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module, default_libcall_names};
use cranelift_object::{ObjectBuilder, ObjectModule};
use std::mem::offset_of;
use tllp_engine::Machine;
use tllp_engine::program::Job;
use tllp_runtime::image::{Frozen, LinkedProgram, VERSION};
use tllp_store::{Continuation, Kind};

/// The symbol that `tllp.h` declares.
pub const PROGRAM_SYMBOL: &str = "tllp_program";

const POINTER: usize = size_of::<u64>();

/// The object for a program that `machine` has frozen. Its [`LinkedProgram`] is called `symbol`.
pub fn emit(
    machine: &Machine,
    program: &Frozen,
    isa: OwnedTargetIsa,
    symbol: &str,
) -> Result<Vec<u8>> {
    let module = ObjectModule::new(ObjectBuilder::new(isa, symbol, default_libcall_names())?);
    let mut object = Object(Generator::new(module)?);
    let mut entries = Record::new(program.pred_count * POINTER);
    for job in &program.jobs {
        let entry = object.predicate(job, machine.continuations(job.function.pred))?;
        entries.functions.push((job.function.pred.as_u32() as usize * POINTER, entry));
    }
    let linked = object.linked_program(symbol, &program.image, entries)?;
    object.main(linked)?;
    Ok(object.0.module.finish().emit()?)
}

/// A predicate's symbol, such as `tllp_append_3_p17`. Its number keeps it apart from all others, so
/// the name can lose what an assembler would not take.
fn symbol(job: &Job) -> String {
    let plain = job.name.chars().take(120).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
    format!("tllp_{}_p{}", plain.collect::<String>(), job.function.pred.as_u32())
}

/// Constant data, with the offsets of the pointers in it. Both targets lay out a `repr(C)` type as
/// the host does.
#[derive(Default)]
struct Record {
    bytes: Vec<u8>,
    functions: Vec<(usize, FuncId)>,
    /// Each points this many bytes into its data object.
    data: Vec<(usize, DataId, usize)>,
}

impl Record {
    fn new(size: usize) -> Self {
        Self::of(vec![0; size])
    }

    fn of(bytes: impl Into<Vec<u8>>) -> Self {
        Self { bytes: bytes.into(), ..Self::default() }
    }

    fn put(&mut self, offset: usize, bytes: &[u8]) {
        self.bytes[offset..][..bytes.len()].copy_from_slice(bytes);
    }

    /// The emulator's continuation `place` as the native one `id`. Its live slots follow it.
    fn continuation(id: DataId, place: &Continuation, code: FuncId) -> Self {
        let &Continuation {
            live_count,
            saved,
            pred,
            is_alternative,
            has_frame,
            closes_scope,
            mobility,
            frame_slots,
            ..
        } = place;
        let mut record = Self::new(size_of::<Continuation>());
        record.functions.push((offset_of!(Continuation, native), code));
        record.data.push((offset_of!(Continuation, live), id, size_of::<Continuation>()));
        record.put(offset_of!(Continuation, live_count), &live_count.to_le_bytes());
        record.put(offset_of!(Continuation, saved), &saved.to_le_bytes());
        record.put(offset_of!(Continuation, pred), &pred.to_le_bytes());
        record.put(offset_of!(Continuation, kind), &[Kind::Native as u8]);
        record.put(offset_of!(Continuation, is_alternative), &[is_alternative.into()]);
        record.put(offset_of!(Continuation, has_frame), &[has_frame.into()]);
        record.put(offset_of!(Continuation, closes_scope), &[closes_scope.into()]);
        record.put(offset_of!(Continuation, mobility), &[mobility as u8]);
        record.put(offset_of!(Continuation, frame_slots), &frame_slots.to_le_bytes());
        // SAFETY: the continuation is that of a predicate whose code is installed.
        let live = unsafe { place.live_slots() };
        record.bytes.extend(live.iter().flat_map(|slot| slot.to_le_bytes()));
        record
    }
}

struct Object(Generator<ObjectModule>);

impl Object {
    /// Gives the predicate's entry.
    fn predicate(&mut self, job: &Job, places: &[Continuation]) -> Result<FuncId> {
        let continuations = places.iter().map(|_| self.declare()).collect::<Result<Vec<_>>>()?;
        let links = Links::Object { symbol: &symbol(job), continuations: &continuations };
        let defined = self.0.define(job, links);
        let defined = defined.map_err(|error| format!("cannot compile {}: {error}", job.name))?;
        for ((id, place), code) in
            continuations.into_iter().zip(places).zip(defined.resumptions.into_iter().flatten())
        {
            self.define(id, Record::continuation(id, place, code))?;
        }
        Ok(defined.entry)
    }

    fn linked_program(&mut self, symbol: &str, image: &[u8], entries: Record) -> Result<DataId> {
        let (mut record, stubs) = (Record::new(size_of::<LinkedProgram>()), &self.0.stubs);
        record.put(offset_of!(LinkedProgram, image_size), &(image.len() as u64).to_le_bytes());
        record.functions.extend([
            (offset_of!(LinkedProgram, stubs.enter), stubs.enter),
            (offset_of!(LinkedProgram, stubs.call), stubs.call),
            (offset_of!(LinkedProgram, stubs.proceed), stubs.proceed),
            (offset_of!(LinkedProgram, stubs.fail), stubs.fail),
            (offset_of!(LinkedProgram, stubs.meta_call), stubs.meta_call),
        ]);
        for (offset, part) in [
            (offset_of!(LinkedProgram, version), Record::of(format!("{VERSION}\0"))),
            (offset_of!(LinkedProgram, image), Record::of(image)),
            (offset_of!(LinkedProgram, entries), entries),
        ] {
            let id = self.declare()?;
            self.define(id, part)?;
            record.data.push((offset, id, 0));
        }
        let id = self.0.module.declare_data(symbol, Linkage::Export, false, false)?;
        self.define(id, record).map(|()| id)
    }

    /// A weak `main`, so that the object makes an executable by itself, but yields to a host's.
    fn main(&mut self, program: DataId) -> Result {
        let module = &mut self.0.module;
        let signature = |params: &[Type]| Signature {
            params: params.iter().copied().map(AbiParam::new).collect(),
            returns: vec![AbiParam::new(I32)],
            call_conv: module.isa().default_call_conv(),
        };
        let (own, callee) = (signature(&[I32, I64]), signature(&[I64, I32, I64]));
        let main = module.declare_function("main", Linkage::Preemptible, &own)?;
        let callee = module.declare_function("tllp_main", Linkage::Import, &callee)?;
        let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
        context.func.signature = own;
        let callee = module.declare_func_in_func(callee, &mut context.func);
        let program = module.declare_data_in_func(program, &mut context.func);
        let mut b = FunctionBuilder::new(&mut context.func, &mut scratch);
        let block = b.create_block();
        b.append_block_params_for_function_params(block);
        b.switch_to_block(block);
        let args = [&[b.ins().symbol_value(I64, program)], b.block_params(block)].concat();
        let call = b.ins().call(callee, &args);
        let status = b.inst_results(call)[0];
        b.ins().return_(&[status]);
        Ok(module.define_function(main, &mut context)?)
    }

    fn declare(&mut self) -> Result<DataId> {
        Ok(self.0.module.declare_anonymous_data(false, false)?)
    }

    fn define(&mut self, id: DataId, record: Record) -> Result {
        let (module, mut description) = (&mut self.0.module, DataDescription::new());
        description.define(record.bytes.into());
        description.set_align(POINTER as u64);
        for (offset, function) in record.functions {
            let function = module.declare_func_in_data(function, &mut description);
            description.write_function_addr(offset as u32, function);
        }
        for (offset, data, addend) in record.data {
            let data = module.declare_data_in_data(data, &mut description);
            description.write_data_addr(offset as u32, data, addend as i64);
        }
        Ok(module.define_data(id, &description)?)
    }
}

//! The entry of `call/N`. A goal that the engine has cached goes straight to its predicate.

use super::emitter::Emitter;
use super::layout::{WORD, cached_call, machine};
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use tllp_engine::execute::native::REGISTER_ARGS;
use tllp_engine::execute::{CALL_CACHE_BITS, CALL_CACHE_FACTOR};
use tllp_frontend::names;
use tllp_ir::Type;
use tllp_store::{Functor, Tag};

pub fn emit(e: &mut Emitter) {
    let args = e.params[1..].to_vec();
    e.set_heap_top(e.params[0]);
    let (miss, (look_up, [module, goal, key, own_bytes])) = (e.cold_block(), e.block_with());
    let ((strip, [outer, term, is_stripped]), no_structure, qualified) =
        (e.block_with(), e.block(), e.block());
    let user = e.cell(names::USER.into());
    let none = e.word(0);
    e.jump(strip, &[user, args[0], none]);

    e.enter(strip);
    let term = e.deref(term, Type::ANY);
    let lacks = e.lacks_tag(term, Tag::Struct);
    e.exit_if(lacks, no_structure, &[]);
    let header = e.field(term, Tag::Struct, 0);
    let is_qualified = e.equals(header, Functor::new(names::COLON, 2).header_bits());
    e.exit_if(is_qualified, qualified, &[]);
    let arity = e.arity_of(header);
    let bytes = e.b.ins().imul_imm_s(arity, i64::from(WORD));
    e.jump(look_up, &[outer, term, header, bytes]);

    e.enter(no_structure);
    let lacks = e.lacks_tag(term, Tag::Atom);
    e.exit_if(lacks, miss, &[]);
    e.jump(look_up, &[outer, term, term, none]);

    // A second qualifier is left to the engine.
    e.enter(qualified);
    let [name, inner] = [1, 2].map(|index| e.field(term, Tag::Struct, index));
    let name = e.deref(name, Type::ANY);
    let lacks = e.lacks_tag(name, Tag::Atom);
    e.exit_if(lacks, miss, &[]);
    e.exit_if(is_stripped, miss, &[]);
    e.jump(strip, &[name, inner, name]);

    e.enter(look_up);
    let pred = cached_pred(e, module, key, miss);
    spread_arguments(e, goal, own_bytes, &args[1..]);
    let number = e.b.ins().ireduce(I32, pred);
    e.set(machine::CALLEE, number);
    let entries = e.get(machine::ENTRIES);
    let entry = e.element(entries, pred, WORD);
    let code = e.load(entry, 0);
    let passed: Vec<_> = (0..REGISTER_ARGS).map(|index| e.get(machine::register(index))).collect();
    e.tail_call_address(code, &passed);

    e.enter(miss);
    e.tail_call(e.stubs.entry_check, &args);
}

fn cached_pred(e: &mut Emitter, module: Value, key: Value, miss: Block) -> Value {
    let base = e.machine();
    let call = e.b.ins().uload32(MemFlagsData::trusted(), base, machine::CALLEE);
    let call = e.b.ins().ishl_imm_s(call, 32);
    let context = e.b.ins().iadd(module, call);
    let sum = e.b.ins().iadd(key, context);
    let spread = e.b.ins().imul_imm_s(sum, CALL_CACHE_FACTOR as i64);
    let place = e.b.ins().ushr_imm_s(spread, i64::from(u64::BITS - CALL_CACHE_BITS));
    let cached = e.element(base, place, cached_call::SIZE);
    for (field, wanted) in [(cached_call::GOAL, key), (cached_call::CONTEXT, context)] {
        let found = e.load(cached, machine::CALLS + field);
        let is_wanted = e.equal(found, wanted);
        e.exit_unless(is_wanted, miss, &[]);
    }
    e.load(cached, machine::CALLS + cached_call::PRED)
}

/// Puts the goal's own arguments in the machine's registers, and the `extra` ones after them.
fn spread_arguments(e: &mut Emitter, goal: Value, own_bytes: Value, extra: &[Value]) {
    let base = e.machine();
    let after_own = e.b.ins().iadd(base, own_bytes);
    extra
        .iter()
        .enumerate()
        .for_each(|(index, &arg)| e.store(after_own, machine::register(index), arg));
    let ((copy, [end]), done) = (e.block_with(), e.block());
    e.b.ins().brif(own_bytes, copy, &[own_bytes.into()], done, &[]);
    e.enter(copy);
    let (source, target) = (e.b.ins().iadd(goal, end), e.b.ins().iadd(base, end));
    let arg = e.field(source, Tag::Struct, 0);
    e.store(target, machine::register(0) - WORD, arg);
    let rest = e.add(end, -WORD);
    e.b.ins().brif(rest, copy, &[rest.into()], done, &[]);
    e.enter(done);
}

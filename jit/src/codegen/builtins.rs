//! Calls of deterministic built-ins, and inline code for the usual cases of those that take terms
//! apart.

use super::emitter::Emitter;
use super::layout::{WORD, machine};
use super::routine::Translator;
use super::stubs::Helper;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use tllp_engine::execute::native;
use tllp_engine::execute::native::{FAILED, Reason};
use tllp_frontend::names;
use tllp_ir::{BuiltinId, Operand, Site, Trailing, Type};
use tllp_store::{Cell, Tag};

/// The most arguments of a term that `functor/3` makes in line: it has no heap check of its own.
const MAX_INLINE_ARITY: u64 = 32;

/// Gives a built-in's value from its dereferenced arguments, or [`FAILED`], or goes to the block that calls it.
type FastPath = fn(&mut Emitter, &[Value], Block) -> Value;

fn fast_path(name: &str) -> Option<FastPath> {
    Some(match name {
        "arg" => arg,
        "$name" => name_of,
        "$arity" => arity_of,
        "$skeleton" => skeleton,
        "$order" => order,
        "@<" => |e, args, slow| precedes(e, args, slow, IntCC::SignedLessThan),
        "@>" => |e, args, slow| precedes(e, args, slow, IntCC::SignedGreaterThan),
        "@=<" => |e, args, slow| precedes(e, args, slow, IntCC::SignedLessThanOrEqual),
        "@>=" => |e, args, slow| precedes(e, args, slow, IntCC::SignedGreaterThanOrEqual),
        "nb_setarg" => set_immediate,
        _ => return None,
    })
}

impl Translator<'_, '_> {
    /// Gives what the built-in returns, for the block where it has succeeded.
    pub fn builtin(
        &mut self,
        id: BuiltinId,
        args: &[Operand],
        trailing: Trailing,
        site: Site,
        [yes, no]: [Block; 2],
    ) -> Value {
        let mut args: Vec<Value> = args.iter().map(|&arg| self.operand(arg)).collect();
        let builtin = tllp_runtime::CATALOGUE.builtin(id);
        let (fast_path, (done, [result])) = (fast_path(builtin.name()), self.e.block_with());
        if let Some(fast_path) = fast_path {
            args.iter_mut().for_each(|arg| *arg = self.e.deref(*arg, Type::ANY));
            let slow = self.e.cold_block();
            let value = fast_path(self.e, &args, slow);
            if !builtin.returns() {
                let has_failed = self.e.equals(value, FAILED);
                self.e.exit_if(has_failed, no, &[]);
            }
            self.e.jump(done, &[value]);
            self.e.enter(slow);
        }
        let [call, site] =
            [native::builtin_call(id, args.len(), trailing), site.0].map(|word| self.e.word(word));
        self.e.set(machine::input(native::SITE_INPUT), site);
        let is_rare = fast_path.is_some() && !is_often_slow(builtin.name());
        let status = self.e.lending_heap(|e| call_builtin(e, call, &args, is_rare));
        let (succeeded, raised) = (self.e.block(), self.exit(Reason::Throw));
        self.branch_on_status(status, [succeeded, no, raised]);
        self.e.enter(succeeded);
        self.e.jump(done, &[status]);
        self.e.enter(done);
        self.e.jump(yes, &[]);
        result
    }
}

fn call_builtin(e: &mut Emitter, call: Value, args: &[Value], is_rare: bool) -> Value {
    let by_count = [Helper::Builtin1, Helper::Builtin2, Helper::Builtin3, Helper::Builtin4];
    if !is_rare && let Some(&helper) = by_count.get(args.len().wrapping_sub(1)) {
        return e.call_runtime(helper, &[&[call], args].concat());
    }
    args.iter().enumerate().for_each(|(index, &arg)| e.set(machine::operand(index), arg));
    let make_call = if is_rare { Emitter::call_preserving } else { Emitter::call_runtime };
    make_call(e, Helper::Builtin, &[call])
}

fn require_tag(e: &mut Emitter, term: Value, tag: Tag, slow: Block) {
    let lacks = e.lacks_tag(term, tag);
    e.exit_if(lacks, slow, &[]);
}

/// A value of a structure's header, or another for a list cell.
fn by_shape(
    e: &mut Emitter,
    term: Value,
    slow: Block,
    of_list: Cell,
    of_header: fn(&mut Emitter, Value) -> Value,
) -> Value {
    let ((done, [result]), no_structure) = (e.block_with(), e.block());
    require_tag(e, term, Tag::Struct, no_structure);
    let header = e.field(term, Tag::Struct, 0);
    let value = of_header(e, header);
    e.jump(done, &[value]);
    e.enter(no_structure);
    require_tag(e, term, Tag::List, slow);
    let value = e.cell(of_list);
    e.jump(done, &[value]);
    e.enter(done);
    result
}

fn name_of(e: &mut Emitter, args: &[Value], slow: Block) -> Value {
    by_shape(e, args[0], slow, names::DOT.into(), |e, header| {
        let name = e.b.ins().ushr_imm_s(header, i64::from(Cell::NAME_SHIFT));
        let shifted = e.b.ins().ishl_imm_s(name, i64::from(Cell::ATOM_SHIFT));
        e.add(shifted, Tag::Atom as i32)
    })
}

fn arity_of(e: &mut Emitter, args: &[Value], slow: Block) -> Value {
    by_shape(e, args[0], slow, Cell::int(2), |e, header| {
        let arity = e.arity_of(header);
        e.b.ins().ishl_imm_s(arity, i64::from(Cell::TAG_BITS))
    })
}

/// Whether the fast path leaves usual cases to the runtime, for which keeping every register costs too much.
fn is_often_slow(name: &str) -> bool {
    name == "$order" || name.starts_with('@')
}

fn require_integers(e: &mut Emitter, args: &[Value], slow: Block) {
    let both = e.b.ins().bor(args[0], args[1]);
    require_tag(e, both, Tag::Int, slow);
}

fn order(e: &mut Emitter, args: &[Value], slow: Block) -> Value {
    require_integers(e, args, slow);
    let [less, equal, greater] =
        [names::LESS, names::UNIFY, names::GREATER].map(|name| e.cell(name.into()));
    let is_less = e.b.ins().icmp(IntCC::SignedLessThan, args[0], args[1]);
    let unequal = e.b.ins().select(is_less, less, greater);
    let is_equal = e.equal(args[0], args[1]);
    e.b.ins().select(is_equal, equal, unequal)
}

fn precedes(e: &mut Emitter, args: &[Value], slow: Block, condition: IntCC) -> Value {
    require_integers(e, args, slow);
    let holds = e.b.ins().icmp(condition, args[0], args[1]);
    let (yes, no) = (e.cell(Cell::NIL), e.word(FAILED));
    e.b.ins().select(holds, yes, no)
}

/// An atom or a small integer needs no copy. A constant, which must not change, lies outside the heap.
fn set_immediate(e: &mut Emitter, args: &[Value], slow: Block) -> Value {
    let is_pointer = e.b.ins().band_imm_s(args[2], Cell::POINTER_MASK as i64);
    e.exit_if(is_pointer, slow, &[]);
    let address = argument_address(e, args, slow);
    let (start, top) = (e.get(machine::HEAP_START), e.heap_top());
    let (offset, size) = (e.b.ins().isub(address, start), e.b.ins().isub(top, start));
    let is_in_heap = e.below(offset, size);
    e.exit_unless(is_in_heap, slow, &[]);
    e.store(address, 0, args[2]);
    e.cell(Cell::NIL)
}

fn arg(e: &mut Emitter, args: &[Value], slow: Block) -> Value {
    let address = argument_address(e, args, slow);
    e.load(address, 0)
}

/// A small integer is also the size in bytes of that many cells.
fn argument_address(e: &mut Emitter, args: &[Value], slow: Block) -> Value {
    let (number, term) = (args[0], args[1]);
    require_tag(e, number, Tag::Int, slow);
    let (arity, offset) = (arity_of(e, &[term], slow), e.add(number, -WORD));
    let within = e.below(offset, arity);
    e.exit_unless(within, slow, &[]);
    // The tags of a list cell and a structure differ in their last bit, and the latter has a header.
    let (start, headers) =
        (e.b.ins().band_imm_s(term, !Cell::TAG_MASK as i64), e.b.ins().band_imm_s(term, 1));
    let skipped = e.b.ins().ishl_imm_s(headers, i64::from(Cell::TAG_BITS));
    let first = e.b.ins().iadd(start, skipped);
    e.b.ins().iadd(first, offset)
}

fn skeleton(e: &mut Emitter, args: &[Value], slow: Block) -> Value {
    let (name, bytes) = (args[0], args[1]);
    require_tag(e, name, Tag::Atom, slow);
    require_tag(e, bytes, Tag::Int, slow);
    let may_be_list = e.equals(name, Cell::atom(names::DOT).bits());
    e.exit_if(may_be_list, slow, &[]);
    let (last, most) = (e.add(bytes, -WORD), e.word(MAX_INLINE_ARITY * WORD as u64));
    let within = e.below(last, most);
    e.exit_unless(within, slow, &[]);

    let name = e.b.ins().ushr_imm_s(name, i64::from(Cell::ATOM_SHIFT));
    let name = e.b.ins().ishl_imm_s(name, i64::from(Cell::NAME_SHIFT));
    let arity = e.b.ins().ishl_imm_s(bytes, i64::from(Cell::ARITY_SHIFT - Cell::TAG_BITS));
    let header = e.b.ins().bor(name, arity);
    let (header, start) = (e.add(header, Cell::HEADER as i32), e.allocate(1));
    e.store(start, 0, header);
    let (first, (fill, [place])) = (e.heap_top(), e.block_with());
    let end = e.b.ins().iadd(first, bytes);
    e.jump(fill, &[first]);
    e.enter(fill);
    let var = e.add(place, Tag::Ref as i32);
    e.store(place, 0, var);
    let next = e.add(place, WORD);
    let more = e.below(next, end);
    e.exit_if(more, fill, &[next]);
    e.set_heap_top(end);
    e.add(start, Tag::Struct as i32)
}

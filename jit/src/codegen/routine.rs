//! Translating the instructions of one routine.

use super::emitter::Emitter;
use super::layout::{WORD, frame, machine};
use super::partition::{Partition, Routine};
use super::stubs::Helper;
use super::terms::Boundary;
use super::{Links, Result};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use cranelift_frontend::Variable;
use cranelift_module::FuncId;
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_engine::execute::native::{FAILED, RAISED, Reason};
use tllp_engine::program::Job;
use tllp_ir::{
    Block, ConstId, Function, Inst, Key, Operand, Piece, Terminator, Test, Trailing, Type, Value,
};
use tllp_store::{Cell, Functor, Tag};

/// What the routines of a function share.
#[derive(Clone, Copy)]
pub struct Unit<'t> {
    pub job: &'t Job,
    pub links: Links<'t>,
    /// The job's function, or a member of its direct form.
    pub function: &'t Function,
    pub partition: &'t Partition,
    pub members: &'t [FuncId],
}

pub struct Translator<'t, 'e> {
    pub e: &'t mut Emitter<'e>,
    pub job: &'t Job,
    pub links: Links<'t>,
    pub function: &'t Function,
    pub partition: &'t Partition,
    pub members: &'t [FuncId],
    pub routine: &'t Routine,
    pub blocks: FxHashMap<Block, clif::Block>,
    pub values: FxHashMap<Value, clif::Value>,
    /// The current frame.
    pub frame: Variable,
    /// The choice point that an alternative has backtracked to.
    pub popped: Variable,
    /// The entry that the last pick-up has found, and its cursor.
    pub found: Variable,
    pub cursor: [Variable; 2],
    /// Blocks that leave for the dispatcher, or with no reason bail out. They are filled in last.
    exits: Vec<(Option<Reason>, clif::Block)>,
    /// Blocks that go on to another routine, which are filled in after the current terminator.
    pub crossings: Vec<(Block, clif::Block)>,
    pub current: Block,
    /// In direct code, blocks before which the native stack and the signals have been checked.
    pub checked: FxHashSet<Block>,
    /// The blocks at whose end the choice point that the routine has popped is still as it was.
    pub intact: FxHashSet<Block>,
}

pub fn translate(e: &mut Emitter, unit: Unit, routine: &Routine) -> Result<()> {
    let Unit { job, links, function, partition, members } = unit;
    let (frame, current) = (e.b.declare_var(I64), routine.root);
    let [popped, found, cursor @ ..] = [(); 4].map(|()| e.b.declare_var(I64));
    let (blocks, values, exits, crossings, checked) = Default::default();
    let mut t = Translator {
        e,
        job,
        links,
        function,
        partition,
        members,
        routine,
        blocks,
        values,
        frame,
        popped,
        found,
        cursor,
        exits,
        crossings,
        current,
        checked,
        intact: routine.keeping_choice(function),
    };
    for &block in &routine.blocks {
        t.e.cold = partition.cold[block];
        let own = t.e.block();
        let params =
            if block == routine.root { &routine.inputs } else { &function.blocks[block].params };
        t.values.extend(params.iter().map(|&param| (param, t.e.b.append_block_param(own, I64))));
        t.blocks.insert(block, own);
    }
    t.start();
    for &block in &routine.blocks {
        let data = &function.blocks[block];
        t.e.cold = partition.cold[block];
        t.e.enter(t.blocks[&block]);
        t.current = block;
        if t.hand_over(block) {
            continue;
        }
        if block == routine.root {
            t.resume(&data.kind);
        }
        data.insts.iter().try_for_each(|inst| t.inst(inst))?;
        t.terminator(&data.terminator)?;
        t.cross();
    }
    for (reason, block) in std::mem::take(&mut t.exits) {
        t.e.enter(block);
        let Some(reason) = reason else {
            t.bail();
            continue;
        };
        if reason == Reason::Emulate {
            t.set_callee(function.pred);
        }
        let reason = t.e.word(reason as u64);
        t.e.tail_call(t.e.stubs.leave, &[reason]);
    }
    Ok(())
}

impl Translator<'_, '_> {
    pub fn value(&mut self, value: Value) -> clif::Value {
        match self.partition.home(value) {
            Some(register) => self.e.get(machine::register(register)),
            None => self.values[&value],
        }
    }

    pub fn operand(&mut self, operand: Operand) -> clif::Value {
        match operand {
            Operand::Value(value) => self.value(value),
            Operand::Slot(slot, _) => {
                let frame = self.e.b.use_var(self.frame);
                self.e.load(frame, frame::slot(slot))
            }
            Operand::Atom(atom) => self.e.cell(atom.into()),
            Operand::Int(value) => self.e.cell(Cell::int(value)),
        }
    }

    /// The block that leaves for the dispatcher.
    pub fn exit(&mut self, reason: Reason) -> clif::Block {
        self.exit_for(Some(reason))
    }

    pub fn bail_block(&mut self) -> clif::Block {
        self.exit_for(None)
    }

    fn exit_for(&mut self, reason: Option<Reason>) -> clif::Block {
        if let Some(exit) = self.exits.iter().find(|exit| exit.0 == reason) {
            return exit.1;
        }
        self.exits.push((reason, self.e.cold_block()));
        self.exit_for(reason)
    }

    pub fn is_direct(&self) -> bool {
        self.function.mode.is_some()
    }

    fn inst(&mut self, inst: &Inst) -> Result<()> {
        match *inst {
            Inst::Deref { dst, src } => {
                let term = self.operand(src);
                let term = self.deref(term);
                self.values.insert(dst, term);
            }
            Inst::Unpack { src, key, ref fields } => {
                let (term, first) = (self.operand(src), u32::from(key != Key::List));
                self.values.extend(fields.iter().map(|&(index, dst)| {
                    (dst, self.e.field(term, Tag::of(key.ty()), first + index))
                }));
            }
            Inst::Build { dst, ty, ref cells } => {
                let term = self.build(Tag::of(ty), cells);
                self.values.insert(dst, term);
            }
            Inst::Constant { dst, id, .. } => {
                let term = self.constant(id);
                self.values.insert(dst, term);
            }
            Inst::Bind { var, value, trailing } => {
                let (var, value, next) = (self.operand(var), self.operand(value), self.e.block());
                let boundary = trailing.get(self.e);
                self.e.bind(var, value, boundary, next);
                self.e.enter(next);
            }
            Inst::Eval { dst, ref expr, site } => {
                let number = self.eval(expr, site)?;
                self.values.insert(dst, number);
            }
            Inst::Mark { trail, heap } => {
                self.values.insert(heap, self.e.heap_top());
                self.values.insert(trail, self.e.get(machine::TRAIL_TOP));
            }
            Inst::Undo { trail, heap } => {
                self.e.undo(self.values[&trail], Emitter::undo_preserving);
                self.e.set_heap_top(self.values[&heap]);
            }
            Inst::GetChoice { dst } => {
                self.values.insert(dst, self.e.get(machine::CHOICE));
            }
            Inst::Cut { choice } => {
                let choice = self.operand(choice);
                self.e.cut(choice);
            }
            Inst::Blame { site } => {
                let site = self.e.word(site.0);
                self.e.set(machine::SITE, site);
            }
            Inst::Count { counter } => {
                let count = self.e.get(machine::counter(counter));
                let count = self.e.b.ins().iadd_imm_s(count, 1);
                self.e.set(machine::counter(counter), count);
            }
            Inst::Allocate { slots } => self.push_frame(slots),
            Inst::Store { slot, src } => {
                let (frame, value) = (self.e.b.use_var(self.frame), self.value(src));
                self.e.store(frame, frame::slot(slot), value);
            }
            Inst::CheckHeap => self.check_heap(),
            Inst::Exit(ref exit) => self.side_exit(exit),
            Inst::AddResource { pred, entry, flags, arity } => {
                let entry = self.operand(entry);
                self.e.add_resource(pred, entry, flags, arity)
            }
            Inst::Found { dst } => _ = self.values.insert(dst, self.e.b.use_var(self.found)),
            Inst::Consume { entry } => {
                let entry = self.operand(entry);
                self.e.consume(entry, Trailing::IfOlder);
            }
            Inst::OpenScope => self.e.open_scope(),
            Inst::Advance { ticks } => {
                let ticks = self.operand(ticks);
                self.e.advance(ticks);
            }
        }
        Ok(())
    }

    /// Follows references. Direct code bails out at an unbound variable.
    fn deref(&mut self, term: clif::Value) -> clif::Value {
        if !self.is_direct() {
            return self.e.deref(term, Type::ANY);
        }
        let ((unbound, [_]), bail) = (self.e.block_with(), self.bail_block());
        let (bound, next) = (self.e.deref_or(term, Type::ANY, unbound), self.e.block());
        self.e.jump(next, &[]);
        self.e.enter(unbound);
        self.e.jump(bail, &[]);
        self.e.enter(next);
        bound
    }

    fn build(&mut self, tag: Tag, cells: &[Piece]) -> clif::Value {
        let start = self.e.allocate(cells.len());
        let pointer = |e: &mut Emitter, tag: Tag, position: u32| {
            e.add(start, position as i32 * WORD + tag as i32)
        };
        for (position, &piece) in (0..).zip(cells) {
            let cell = match piece {
                Piece::Operand(operand) => self.operand(operand),
                Piece::Functor(name, arity) => self.e.word(Functor { name, arity }.header_bits()),
                Piece::List(inner) => pointer(self.e, Tag::List, inner),
                Piece::Struct(inner) => pointer(self.e, Tag::Struct, inner),
                Piece::Fresh(dst) => {
                    let var = pointer(self.e, Tag::Ref, position);
                    self.values.extend(dst.map(|dst| (dst, var)));
                    var
                }
            };
            self.e.store(start, position as i32 * WORD, cell);
        }
        pointer(self.e, tag, 0)
    }

    fn constant(&mut self, id: ConstId) -> clif::Value {
        match (self.job.constants.get(&id), self.links) {
            (Some(&bits), Links::Absolute) => self.e.word(bits),
            (Some(_), Links::Object { .. }) => {
                let table = self.e.get(machine::CONSTANTS);
                self.e.load(table, id.as_u32() as i32 * WORD)
            }
            (None, _) => {
                let id = self.e.word(id.as_u32().into());
                let status = self.e.lending_heap(|e| e.call_preserving(Helper::Constant, &[id]));
                let (has_raised, raised) =
                    (self.e.equals(status, RAISED), self.exit(Reason::Throw));
                self.e.exit_if(has_raised, raised, &[]);
                status
            }
        }
    }

    fn terminator(&mut self, terminator: &Terminator) -> Result<()> {
        match *terminator {
            Terminator::Jump { target, ref args } => {
                let args: Vec<_> = args.iter().map(|&arg| self.operand(arg)).collect();
                self.jump(target, &args);
            }
            Terminator::Branch { test: Test::Invoke { member, ref args, result, .. }, yes, no } => {
                self.invoke(member, args, result, [yes, no])
            }
            Terminator::Branch { ref test, yes, no } => {
                let (yes, no) = (self.target(yes), self.target(no));
                self.test(test, yes, no)?;
            }
            Terminator::Switch { src, dst, var, ref cases, default } => {
                let cases: Vec<_> =
                    cases.iter().map(|&(key, block)| (key, self.target(block))).collect();
                let (term, var, default) =
                    (self.operand(src.operand), self.target(var), self.target(default));
                self.values.insert(dst, self.e.switch(term, src.ty, &cases, var, default));
            }
            Terminator::Guard { comparison, ref sides, yes, no, unknown } => {
                let outcomes = [yes, no, unknown].map(|block| self.target(block));
                self.guard(comparison, sides, outcomes)?;
            }
            Terminator::Pickup { pred, ref args, only, several, none } => {
                let outcomes = [only, several, none].map(|block| self.target(block));
                self.pickup(pred, args, outcomes);
            }
            Terminator::Try { mark, next, alternative } => {
                self.push_choice(mark, alternative);
                self.jump(next, &[]);
            }
            Terminator::Call { pred, ref args, next } => self.call(pred, args, Some(next), false),
            Terminator::Execute { pred, ref args, pop } => self.call(pred, args, None, pop),
            Terminator::Proceed { pop, wake } => self.proceed(pop, wake),
            Terminator::Fail if self.is_direct() => self.give(FAILED),
            Terminator::Fail => self.fail(),
            Terminator::Return { value } => {
                let value = self.operand(value);
                self.e.b.ins().return_(&[value]);
            }
            Terminator::Bail => self.bail(),
        }
        Ok(())
    }

    fn test(&mut self, test: &Test, yes: clif::Block, no: clif::Block) -> Result<()> {
        match *test {
            Test::HasType { value, ty } => {
                let term = self.operand(value.operand);
                let holds = self.e.has_type(term, value.ty, ty);
                self.e.branch(holds, yes, no);
            }
            Test::Unify { left, right, trailing } => {
                let terms = [left, right].map(|side| self.operand(side.operand));
                if self.is_direct() {
                    self.unify_directly(terms, [left.ty, right.ty], yes, no);
                } else {
                    self.e.unify(terms, [left.ty, right.ty], trailing, yes, no);
                }
            }
            Test::Identical { left, right } => {
                let terms = [left, right].map(|side| self.operand(side.operand));
                self.e.identical(terms, [left.ty, right.ty], yes, no);
            }
            Test::Compare { comparison, ref sides, site } => {
                self.compare(comparison, sides, site, yes, no)?
            }
            Test::Builtin { id, ref args, result, trailing, site } => {
                let value = self.builtin(id, args, trailing, site, [yes, no]);
                self.values.extend(result.map(|result| (result, value)));
            }
            Test::FirstResource { pred, ref args, trailing, usage } => {
                self.first_resource(pred, args, trailing, usage, [yes, no])
            }
            Test::CloseScope => self.e.close_scope(yes, no),
            Test::ReturnsToClose { in_frame } => self.returns_to_close(in_frame, yes, no),
            Test::Invoke { .. } => unreachable!("an invocation needs its blocks"),
        }
        Ok(())
    }

    /// Branches on whether a call of the runtime gave a term, failed or raised an exception.
    pub fn branch_on_status(
        &mut self,
        status: clif::Value,
        [term, failed, raised]: [clif::Block; 3],
    ) {
        let past_header = self.e.add(status, -(Cell::HEADER as i32));
        let is_term = self.e.b.ins().band_imm_s(past_header, Cell::HEADER_MASK as i64);
        self.e.exit_if(is_term, term, &[]);
        let has_failed = self.e.equals(status, FAILED);
        self.e.b.ins().brif(has_failed, failed, &[], raised, &[]);
    }
}

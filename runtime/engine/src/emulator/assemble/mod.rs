//! From the IR to bytecode.

mod terminators;

use super::coverage::NO_ENTRANCE;
use super::op::{Arithmetic, Dst, Exit, Jump, Op, Piece, Src, Step};
use super::places::{allocate_registers, continuations, slot};
use super::{OwnConstants, Unit};
use crate::Machine;
use crate::execute::Postfix;
use crate::program::{Constant, ExitsId, Stage};
use rustc_hash::FxHashSet;
use tllp_ir::{
    self as ir, Block, BlockKind, Comparison, Condition, Expr, Function, Inst, Key, Operand, Site,
    Terminator, TooComplex, Typed, Value,
};
use tllp_store::{Cell, Continuation, Functor, Tag};

const POOL_CHUNK: usize = 16;
/// How deep the stack of [`Step`]s may grow.
pub(super) const MAX_STEP_DEPTH: usize = 8;

struct Assembler<'a> {
    machine: &'a mut Machine,
    function: &'a Function,
    exits: Option<ExitsId>,
    constants: Option<&'a OwnConstants>,
    registers: Vec<u32>,
    /// A register for what nothing reads, and for breaking a cycle of moves.
    scratch: Dst,
    ops: Vec<Op>,
    pool: Vec<Box<[Cell]>>,
    pool_used: usize,
    continuations: Vec<(Block, *const Continuation)>,
    /// The blocks whose first instruction is a part of the switch that leads to them.
    fused: FxHashSet<Block>,
}

impl Unit {
    /// The code of a single clause comes with its own `constants`. It never becomes native code, so its
    /// IR is dropped.
    pub(crate) fn assemble(
        machine: &mut Machine,
        mut function: Function,
        constants: Option<OwnConstants>,
    ) -> Result<Box<Self>, TooComplex> {
        let (live, mut continuations) = continuations(&function, machine.catalogue);
        let (registers, scratch) = allocate_registers(&function)?;
        let exits = function
            .exits
            .take()
            .map(|exits| machine.add_exits(function.pred, *exits, constants.clone()));
        let addresses = function
            .resumptions()
            .zip(&continuations)
            .map(|((block, _), it)| (block, std::ptr::from_ref(it)));
        let mut assembler = Assembler {
            scratch: Dst(&raw mut machine.store.regs.x[scratch]),
            continuations: addresses.collect(),
            machine,
            function: &function,
            exits,
            constants: constants.as_ref(),
            registers,
            ops: Vec::new(),
            pool: Vec::new(),
            pool_used: POOL_CHUNK,
            fused: FxHashSet::default(),
        };
        let starts = assembler.blocks();
        let entrance = |block: Block| {
            let target = Block::from_u32(assembler.target(block) as u32);
            let is_closed = block == Function::ENTRY
                || assembler.fused.contains(&target)
                || function.blocks[block].is_failure();
            if is_closed { NO_ENTRANCE } else { starts[target.as_u32() as usize] as u32 }
        };
        let entrances = function.blocks.keys().map(entrance).collect();
        let Assembler { ops, pool, .. } = assembler;
        let ops: Box<[Op]> = ops.into();
        for ((block, _), continuation) in function.resumptions().zip(&mut continuations) {
            continuation.bytecode =
                std::ptr::from_ref(&ops[starts[block.as_u32() as usize]]).cast();
            continuation.use_stubs(machine.code.stubs.proceed, machine.code.stubs.fail);
        }
        machine.code.next_ticket += 1;
        let (ticket, epoch) = (machine.code.next_ticket, machine.code.epoch);
        let function = constants.is_none().then(|| function.into());
        Ok(Box::new(Unit {
            function,
            ops,
            pool,
            continuations,
            live,
            native: None,
            stage: Stage::Cold,
            starts: entrances,
            ticket,
            exits,
            epoch,
        }))
    }
}

impl Assembler<'_> {
    /// Assembles every block, and gives the position of each.
    fn blocks(&mut self) -> Vec<usize> {
        let mut starts = Vec::new();
        for (block, data) in self.function.blocks.iter() {
            starts.push(self.ops.len());
            if self.target(block) != block.as_u32() as Jump {
                continue;
            }
            if let BlockKind::Retry { ref saved, pickup, .. } = data.kind {
                let saved = saved.iter().map(|&value| self.dst(value)).collect();
                self.ops.push(if pickup { Op::RetryPickup { saved } } else { Op::Trust { saved } });
            }
            for inst in &data.insts[usize::from(self.fused.contains(&block))..] {
                let op = self.inst(inst, block);
                self.ops.push(op);
            }
            let following = (block.as_u32() as Jump + 1..self.function.blocks.len() as Jump)
                .find(|&next| self.target(Block::from_u32(next as u32)) == next);
            let target = self.terminator(&data.terminator).map(|next| self.target(next));
            if let Some(target) = target.filter(|&target| Some(target) != following) {
                self.ops.push(Op::Jump { target });
            }
        }
        for (position, op) in self.ops.iter_mut().enumerate() {
            op.jumps_mut()
                .into_iter()
                .for_each(|jump| *jump = starts[*jump as usize] as Jump - position as Jump);
        }
        starts
    }

    /// The number of a block, or of where it leads if it does nothing but jump there.
    fn target(&self, mut block: Block) -> Jump {
        while let ir::BlockData {
            kind: BlockKind::Plain,
            insts,
            terminator: Terminator::Jump { target, args },
            ..
        } = &self.function.blocks[block]
            && insts.is_empty()
            && args.is_empty()
        {
            block = *target;
        }
        block.as_u32() as Jump
    }

    fn register(&self, index: usize) -> Dst {
        Dst(std::ptr::from_ref(&self.machine.store.regs.x[index]).cast_mut())
    }

    fn dst(&self, value: Value) -> Dst {
        self.register(self.registers[value.as_u32() as usize] as usize)
    }

    fn value(&self, value: Value) -> Src {
        Src(self.dst(value).0 as usize)
    }

    fn constant(&mut self, cell: Cell) -> Src {
        if self.pool_used == POOL_CHUNK {
            self.pool.push([Cell::NIL; POOL_CHUNK].into());
            self.pool_used = 0;
        }
        let chunks = self.pool.len();
        let place = &mut self.pool[chunks - 1][self.pool_used];
        self.pool_used += 1;
        *place = cell;
        Src(std::ptr::from_ref(place) as usize)
    }

    fn src(&mut self, operand: Operand) -> Src {
        match operand {
            Operand::Value(value) => self.value(value),
            Operand::Slot(number, _) => slot(number),
            Operand::Atom(atom) => self.constant(atom.into()),
            Operand::Int(value) => self.constant(Cell::int(value)),
        }
    }

    fn continuation(&self, block: Block) -> *const Continuation {
        self.continuations[self.continuations.partition_point(|entry| entry.0 < block)].1
    }

    fn inst(&mut self, inst: &Inst, block: Block) -> Op {
        match *inst {
            Inst::Deref { dst, src } => Op::Deref { dst: self.dst(dst), src: self.src(src) },
            Inst::Unpack { src, key, ref fields } => {
                let fields = fields
                    .iter()
                    .map(|&(index, value)| (index + u32::from(key != Key::List), self.dst(value)));
                Op::Unpack { fields: fields.collect(), src: self.src(src) }
            }
            Inst::Build { dst, ty, ref cells } => Op::Put {
                dst: self.dst(dst),
                tag: Tag::of(ty),
                cells: cells.iter().map(|&cell| self.piece(cell)).collect(),
            },
            Inst::Constant { dst, id, .. } => {
                let number = id.as_u32() as usize;
                let constant = match self.constants {
                    Some(own) => &own.items[number - own.first],
                    None => &self.machine.code.constants[number],
                };
                match constant.clone() {
                    Constant::Shared(cell) => {
                        Op::Move { moves: [(self.dst(dst), self.constant(cell))].into() }
                    }
                    Constant::Copied(term) => Op::Copy { dst: self.dst(dst), term },
                }
            }
            Inst::Bind { var, value, trailing } => {
                Op::Bind { var: self.src(var), value: self.src(value), trailing }
            }
            Inst::Eval { dst, ref expr, site } => Op::Eval {
                dst: self.dst(dst),
                arithmetic: self.arithmetic(std::slice::from_ref(expr), None, site),
            },
            Inst::Mark { trail, heap } => Op::Mark { trail: self.dst(trail), heap: self.dst(heap) },
            Inst::Undo { trail, heap } => {
                Op::Undo { trail: self.value(trail), heap: self.value(heap) }
            }
            Inst::GetChoice { dst } => Op::GetLevel { dst: self.dst(dst) },
            Inst::Cut { choice } => Op::Cut { choice: self.src(choice) },
            Inst::Blame { site } => Op::Blame { site },
            Inst::Count { counter } => Op::Count { counter },
            Inst::Allocate { slots } => Op::Allocate { slots },
            Inst::Store { slot, src } => Op::Store { slot, src: self.value(src) },
            Inst::CheckHeap => {
                let entered = (block == Function::ENTRY).then_some(self.function.pred);
                Op::CheckHeap { live: self.function.blocks[block].params.len() as u32, entered }
            }
            Inst::Exit(ref exit) => self.exit(exit),
            Inst::AddResource { pred, entry, flags, .. } => {
                Op::AddResource { pred, entry: self.src(entry), flags }
            }
            Inst::Found { dst } => Op::Found { dst: self.dst(dst) },
            Inst::Consume { entry } => Op::Consume { entry: self.src(entry) },
            Inst::OpenScope => Op::OpenScope,
            Inst::Advance { ticks } => Op::Advance { ticks: self.src(ticks) },
        }
    }

    fn exit(&mut self, exit: &ir::Exit) -> Op {
        let ir::Exit { ref condition, number, ref args, undo, pop } = *exit;
        let exit = Box::new(Exit {
            exits: self.exits.expect("a function says what is behind its exits"),
            number,
            count: args.len(),
            moves: self.arguments(args),
            undo: undo.map(|(trail, heap)| (self.value(trail), self.value(heap))),
            pop,
        });
        match condition {
            Condition::Due => Op::ExitIfDue { exit },
            Condition::Outdated => Op::ExitIfOutdated { exit },
            Condition::Attributed(terms) => Op::ExitIfAttributed {
                terms: terms.iter().map(|&term| self.src(term)).collect(),
                exit,
            },
        }
    }

    fn piece(&mut self, piece: ir::Piece) -> Piece {
        match piece {
            ir::Piece::Operand(operand) => Piece::Copy(self.src(operand)),
            ir::Piece::Fresh(value) => {
                Piece::Fresh(value.map_or(self.scratch, |value| self.dst(value)))
            }
            ir::Piece::Functor(name, arity) => {
                // SAFETY: the cell is only copied to the heap, as a header.
                let header = unsafe { Cell::from_bits(Functor { name, arity }.header_bits()) };
                Piece::Copy(self.constant(header))
            }
            ir::Piece::List(start) => Piece::Inner(Tag::List, start),
            ir::Piece::Struct(start) => Piece::Inner(Tag::Struct, start),
        }
    }

    fn arithmetic(
        &mut self,
        exprs: &[Expr<Typed>],
        comparison: Option<Comparison>,
        site: Site,
    ) -> Box<Arithmetic> {
        let (mut leaves, mut steps) = (Vec::new(), Vec::new());
        exprs
            .iter()
            .for_each(|expr| expr.each_leaf(&mut |leaf| leaves.push(self.src(leaf.operand))));
        if exprs
            .iter()
            .enumerate()
            .try_for_each(|(depth, expr)| self.steps(expr, depth, &mut steps))
            .is_none()
        {
            steps.clear();
        }
        Box::new(Arithmetic {
            steps: steps.into(),
            postfix: Postfix::encode(exprs, comparison, site),
            leaves: leaves.into(),
        })
    }

    /// Appends the steps of an expression that has `depth` values under it, if it has any.
    fn steps(&mut self, expr: &Expr<Typed>, depth: usize, steps: &mut Vec<Step>) -> Option<()> {
        let step = match expr {
            Expr::Leaf(leaf) => Step::Push(self.src(leaf.operand)),
            Expr::Int(value) => Step::Push(self.src(Operand::Int(*value))),
            Expr::Float(_) => return None,
            Expr::Apply(function, args) => {
                let op = function.inline.filter(|op| op.is_integral())?;
                args.iter()
                    .enumerate()
                    .try_for_each(|(index, arg)| self.steps(arg, depth + index, steps))?;
                match steps.pop_if(|last| args.len() == 2 && matches!(last, Step::Push(_))) {
                    Some(Step::Push(right)) => Step::With(op, right),
                    _ if args.len() == 2 => Step::Binary(op),
                    _ => Step::Unary(op),
                }
            }
        };
        steps.push(step);
        (depth < MAX_STEP_DEPTH).then_some(())
    }
}

//! The verifier. It runs after each pass in debug builds, and holds the IR to these invariants:
//!
//! - Every edge leads to a later block, and only the first block is an entry.
//! - Only jumps lead to a block with several predecessors, unless it does nothing but fail. A jump
//!   gives as many arguments as its target has parameters.
//! - A call leads to a return block and a choice point to a retry block, and nothing else does.
//! - Each value is defined once, and on every path to its uses.
//! - The type that an operand claims follows from its definition and the tests on the way. Only an
//!   unbound variable is bound, only a compound is unpacked, and tests get dereferenced values.
//! - Once frames are laid out: every call has a frame, each path pushes one at most and pops it on
//!   leaving, a slot is read only after it is stored, and no register is used after a call.

use crate::{
    Block, BlockKind, Function, Inst, Operand, Piece, Terminator, Test, Type, Typed, Usage, Value,
    entry,
};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

type Check = Result<(), String>;

#[derive(Clone, Default)]
struct Known {
    types: FxHashMap<Value, Type>,
    /// The values in registers.
    held: FxHashSet<Value>,
    /// The values in slots, if there is a frame.
    frame: Option<FxHashMap<u32, Value>>,
}

struct Verifier<'f> {
    function: &'f Function,
    has_frames: bool,
    defined: EntitySet<Value>,
    incoming: SecondaryMap<Block, Option<Known>>,
}

fn ensure(condition: bool, message: &str) -> Check {
    if condition { Ok(()) } else { Err(message.to_string()) }
}

pub fn verify(function: &Function) -> Check {
    let has_frames = function
        .blocks
        .values()
        .flat_map(|data| &data.insts)
        .any(|inst| matches!(inst, Inst::Allocate { .. }));
    let mut verifier =
        Verifier { function, has_frames, defined: EntitySet::new(), incoming: SecondaryMap::new() };
    let mut entry = Known::default();
    for (index, &param) in function.blocks[Function::ENTRY].params.iter().enumerate() {
        entry.define(param, function.mode.as_ref().map_or(Type::ANY, |mode| mode.inputs[index].1));
    }
    verifier.incoming[Function::ENTRY] = Some(entry);
    function.blocks.keys().try_for_each(|block| {
        verifier.block(block).map_err(|message| format!("{block}: {message}"))
    })
}

impl Known {
    fn define(&mut self, value: Value, ty: Type) {
        self.types.insert(value, ty);
        self.held.insert(value);
    }

    fn ty(&self, operand: Operand) -> Type {
        match operand {
            Operand::Atom(_) => Type::ATOM,
            Operand::Int(_) => Type::INT,
            Operand::Value(value) | Operand::Slot(_, value) => {
                self.types.get(&value).copied().unwrap_or(Type::ANY)
            }
        }
    }

    fn narrowed(mut self, operand: Operand, ty: Type) -> Self {
        if let Some(known) = operand.value().and_then(|value| self.types.get_mut(&value)) {
            *known = *known & ty;
        }
        self
    }

    fn note_binding(&mut self) {
        self.types.values_mut().for_each(|ty| *ty = ty.after_binding());
    }

    fn available(&self, operand: Operand) -> bool {
        match operand {
            Operand::Value(value) => self.held.contains(&value),
            Operand::Slot(slot, value) => {
                self.frame.as_ref().is_some_and(|frame| frame.get(&slot) == Some(&value))
            }
            Operand::Atom(_) | Operand::Int(_) => true,
        }
    }

    /// Undoing makes variables unbound again, which this does not follow, so a claim that a
    /// reference is unbound is taken on trust.
    fn supports(&self, claim: Typed) -> Check {
        let known = self.ty(claim.operand);
        ensure(
            known.within(claim.ty) || known == Type::ANY && claim.ty.meets(Type::VAR),
            "a type is claimed without proof",
        )
    }

    fn meet(&mut self, other: &Known) -> Check {
        self.types
            .retain(|value, ty| other.types.get(value).map(|&also| *ty = *ty | also).is_some());
        self.held.retain(|value| other.held.contains(value));
        ensure(self.frame.is_some() == other.frame.is_some(), "only some edges have a frame")?;
        if let (Some(frame), Some(also)) = (&mut self.frame, &other.frame) {
            frame.retain(|slot, value| also.get(slot) == Some(value));
        }
        Ok(())
    }
}

impl Verifier<'_> {
    fn block(&mut self, block: Block) -> Check {
        let data = &self.function.blocks[block];
        ensure((data.kind == BlockKind::Entry) == (block == Function::ENTRY), "misplaced entry")?;
        if data.is_failure() {
            return Ok(());
        }
        let mut known = self.incoming[block].take().ok_or("unreachable")?;
        let defs = data.insts.iter().flat_map(Inst::defs).chain(data.terminator.def());
        for value in data.params.iter().copied().chain(defs) {
            ensure(self.defined.insert(value), "a value is defined twice")?;
        }
        data.insts.iter().try_for_each(|inst| inst_effect(self.function, inst, &mut known))?;
        let mut available = true;
        data.terminator.each_use(&mut |value| available &= known.held.contains(&value));
        data.terminator.each_operand(&mut |&operand| available &= known.available(operand));
        ensure(available, "the terminator uses a value that is not there")?;
        self.terminator(block, &data.terminator, known)
    }

    fn terminator(&mut self, block: Block, terminator: &Terminator, mut known: Known) -> Check {
        let edges = match terminator {
            Terminator::Jump { target, args } => {
                let params = &self.function.blocks[*target].params;
                ensure(params.len() == args.len(), "a jump has the wrong number of arguments")?;
                params
                    .iter()
                    .zip(args)
                    .for_each(|(&param, &arg)| known.define(param, known.ty(arg)));
                vec![(*target, known)]
            }
            Terminator::Branch { test, yes, no } => {
                [*yes, *no].into_iter().zip(outcomes(test, known)?).collect()
            }
            Terminator::Switch { src, dst, var, cases, default } => {
                known.supports(*src)?;
                known.define(*dst, src.ty.dereferenced());
                let list = cases
                    .iter()
                    .find(|case| case.0.ty() == Type::LIST)
                    .map_or(Type::NONE, |_| Type::LIST);
                let arms = cases.iter().map(|&(key, block)| (block, key.ty()));
                let arms = arms.chain([(*var, Type::VAR), (*default, Type::NONVAR - list)]);
                arms.map(|(block, ty)| (block, known.clone().narrowed(Operand::Value(*dst), ty)))
                    .collect()
            }
            Terminator::Guard { sides, yes, no, unknown, .. } => {
                let leaves = dereferenced_leaves(sides, &known)?;
                let numbers = leaves.iter().fold(known.clone(), |known, leaf| {
                    known.narrowed(leaf.operand, self.function.number_type())
                });
                vec![(*yes, numbers.clone()), (*no, numbers), (*unknown, known)]
            }
            Terminator::Pickup { args, only, several, none, .. } => {
                dereferenced(args, &known)?;
                [*only, *several, *none].map(|block| (block, known.clone())).into()
            }
            Terminator::Try { next, alternative, .. } => {
                let mut retried = known.clone();
                if self.has_frames {
                    let saved = self.function.saved(*alternative);
                    ensure(
                        saved.iter().all(|&value| known.held.contains(&value)),
                        "a saved value is not there",
                    )?;
                    retried.held = saved.iter().copied().collect();
                }
                vec![(*next, known), (*alternative, retried)]
            }
            Terminator::Call { next, .. } => {
                if self.has_frames {
                    ensure(known.frame.is_some(), "a call has no frame")?;
                    known.held.clear();
                }
                known.note_binding();
                vec![(*next, known)]
            }
            Terminator::Execute { pop, .. } | Terminator::Proceed { pop, .. } => {
                return ensure(*pop == known.frame.is_some(), "the frame is not popped exactly");
            }
            Terminator::Fail | Terminator::Return { .. } | Terminator::Bail => Vec::new(),
        };
        edges
            .into_iter()
            .try_for_each(|(target, known)| self.edge(block, terminator, target, known))
    }

    fn edge(
        &mut self,
        source: Block,
        terminator: &Terminator,
        target: Block,
        known: Known,
    ) -> Check {
        ensure(target > source, "an edge leads backward")?;
        let data = &self.function.blocks[target];
        let fits = match (terminator, &data.kind) {
            (Terminator::Call { .. }, kind) => matches!(kind, BlockKind::Return { .. }),
            (Terminator::Try { alternative, .. }, kind) if *alternative == target => {
                matches!(kind, BlockKind::Retry { .. })
            }
            (_, kind) => *kind == BlockKind::Plain,
        };
        ensure(fits, "an edge leads to the wrong kind of block")?;
        match &mut self.incoming[target] {
            _ if data.is_failure() => Ok(()),
            Some(earlier) => {
                ensure(matches!(terminator, Terminator::Jump { .. }), "a branch leads to a join")?;
                earlier.meet(&known)
            }
            vacant => {
                *vacant = Some(known);
                Ok(())
            }
        }
    }
}

fn dereferenced_leaves(exprs: &[crate::Expr<Typed>], known: &Known) -> Result<Vec<Typed>, String> {
    let mut leaves = Vec::new();
    exprs.iter().for_each(|expr| expr.each_leaf(&mut |&leaf| leaves.push(leaf)));
    dereferenced(&leaves, known).map(|()| leaves)
}

fn dereferenced(values: &[Typed], known: &Known) -> Check {
    values.iter().try_for_each(|&value| known.supports(value))?;
    ensure(values.iter().all(|value| !value.ty.meets(Type::REF)), "a value is not dereferenced")
}

/// What is known where a test holds, and where it does not.
fn outcomes(test: &Test, mut known: Known) -> Result<[Known; 2], String> {
    match test {
        Test::HasType { value, ty } => {
            dereferenced(&[*value], &known)?;
            let arm = |ty| known.clone().narrowed(value.operand, value.ty & ty);
            return Ok([arm(*ty), arm(Type::DEREFERENCED - *ty)]);
        }
        Test::Identical { left, right } => dereferenced(&[*left, *right], &known)?,
        Test::Compare { sides, .. } => drop(dereferenced_leaves(sides, &known)?),
        Test::Unify { left, right, .. } => {
            known.supports(*left).and(known.supports(*right))?;
            known.note_binding();
        }
        Test::CloseScope => {}
        Test::ReturnsToClose { in_frame } => {
            ensure(*in_frame == known.frame.is_some(), "the continuation is not there")?
        }
        Test::FirstResource { args, usage, .. } => {
            dereferenced(args, &known)?;
            let missed = known.clone();
            if *usage != Usage::Probe && !args.is_empty() {
                known.note_binding();
            }
            return Ok([known, missed]);
        }
        Test::Invoke { result, ty, .. } => known.define(*result, *ty),
        Test::Builtin { result, .. } => {
            known.note_binding();
            result.iter().for_each(|&result| known.define(result, Type::ANY));
        }
    }
    Ok([known.clone(), known])
}

fn inst_effect(function: &Function, inst: &Inst, known: &mut Known) -> Check {
    let mut available = true;
    inst.each_use(&mut |value| available &= known.held.contains(&value));
    inst.defs().into_iter().for_each(|value| known.define(value, Type::ANY));
    inst.each_operand(&mut |&operand| available &= known.available(operand));
    ensure(available, "an instruction uses a value that is not there")?;
    match inst {
        Inst::Deref { dst, .. } => known.define(*dst, function.dereferenced_type()),
        Inst::Unpack { src, key, fields } => {
            known.supports(Typed { operand: *src, ty: key.ty() })?;
            // Code takes the head of an entry only if that has arguments.
            let heads =
                fields.iter().filter(|field| *key == entry::KEY && field.0 as usize == entry::HEAD);
            heads.for_each(|&(_, head)| known.define(head, Type::STRUCT));
        }
        Inst::Found { dst } => known.define(*dst, Type::STRUCT),
        Inst::AddResource { entry, .. } | Inst::Consume { entry } => {
            known.supports(Typed { operand: *entry, ty: Type::STRUCT })?
        }
        Inst::Build { dst, ty, cells } => {
            known.define(*dst, *ty);
            let fresh = cells
                .iter()
                .filter_map(|cell| if let Piece::Fresh(var) = cell { *var } else { None });
            fresh.for_each(|var| known.define(var, Type::VAR));
        }
        Inst::Constant { dst, ty, .. } => known.define(*dst, *ty),
        Inst::Bind { var, value, .. } => {
            known.supports(Typed { operand: *var, ty: Type::VAR })?;
            known.supports(Typed { operand: *value, ty: Type::NONVAR })?;
            known.note_binding();
        }
        Inst::Eval { dst, expr, .. } => {
            dereferenced_leaves(std::slice::from_ref(expr), known)?;
            known.define(*dst, function.number_type());
        }
        Inst::GetChoice { dst } => known.define(*dst, Type::INT),
        Inst::Allocate { .. } => {
            ensure(known.frame.replace(FxHashMap::default()).is_none(), "a second frame")?
        }
        Inst::Store { slot, src } => {
            known.frame.as_mut().ok_or("a store has no frame")?.insert(*slot, *src);
        }
        Inst::Exit(exit) => {
            ensure(exit.pop == known.frame.is_some(), "an exit does not pop exactly")?
        }
        Inst::Mark { .. }
        | Inst::Undo { .. }
        | Inst::Cut { .. }
        | Inst::Blame { .. }
        | Inst::Count { .. }
        | Inst::OpenScope
        | Inst::Advance { .. }
        | Inst::CheckHeap => {}
    }
    Ok(())
}

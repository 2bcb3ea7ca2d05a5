//! The bytecode that ends a block: jumps, tests, switches and calls.

use super::Assembler;
use crate::emulator::op::{BuiltinCall, Dst, Jump, Moves, Op, Src};
use tllp_ir::{Block, Inst, Key, Operand, Site, Terminator, Test, Value};
use tllp_store::{Cell, Tag};

impl Assembler<'_> {
    /// Orders moves so that none overwrites what a later one reads.
    fn moves(&mut self, targets: Vec<Dst>, sources: &[Operand]) -> Moves {
        let mut pending: Vec<(Dst, Src)> =
            targets.into_iter().zip(sources).map(|(dst, &src)| (dst, self.src(src))).collect();
        pending.retain(|(dst, src)| dst.0 as usize != src.0);
        let mut ordered = Vec::new();
        while let Some(&(first, _)) = pending.first() {
            let blocked = Src(first.0 as usize);
            match pending
                .iter()
                .position(|(dst, _)| pending.iter().all(|other| other.1.0 != dst.0 as usize))
            {
                Some(free) => ordered.push(pending.swap_remove(free)),
                None => {
                    ordered.push((self.scratch, blocked));
                    pending
                        .iter_mut()
                        .filter(|entry| entry.1 == blocked)
                        .for_each(|entry| entry.1 = Src(self.scratch.0 as usize));
                }
            }
        }
        ordered.into()
    }

    pub(super) fn arguments(&mut self, args: &[Operand]) -> Moves {
        self.moves((0..args.len()).map(|index| self.register(index)).collect(), args)
    }

    /// Appends a terminator, and gives the block that it falls through to.
    pub(super) fn terminator(&mut self, terminator: &Terminator) -> Option<Block> {
        let (op, next) = match *terminator {
            Terminator::Jump { target, ref args } => {
                let params = self.function.blocks[target]
                    .params
                    .iter()
                    .map(|&param| self.dst(param))
                    .collect();
                let moves = self.moves(params, args);
                self.ops.extend((!moves.is_empty()).then_some(Op::Move { moves }));
                return Some(target);
            }
            Terminator::Branch { ref test, yes, no } => {
                (self.test(test, self.target(no)), Some(yes))
            }
            Terminator::Switch { src, dst, var, ref cases, default } => {
                self.switch(src.operand, dst, cases, [var, default])
            }
            Terminator::Guard { comparison, ref sides, yes, no, unknown } => {
                let arithmetic = self.arithmetic(sides, Some(comparison), Site::NONE);
                (
                    Op::Guard {
                        comparison,
                        arithmetic,
                        no: self.target(no),
                        unknown: self.target(unknown),
                    },
                    Some(yes),
                )
            }
            Terminator::Try { mark, next, alternative } => {
                let saved = self
                    .function
                    .saved(alternative)
                    .iter()
                    .map(|&value| self.value(value))
                    .collect();
                let mark =
                    mark.map(|(trail, heap)| Box::new((self.value(trail), self.value(heap))));
                let (is_pickup, alternative) =
                    (self.function.is_pickup(alternative), self.continuation(alternative));
                (
                    if is_pickup {
                        Op::TryPickup { alternative, saved }
                    } else {
                        Op::Try { alternative, saved, mark }
                    },
                    Some(next),
                )
            }
            Terminator::Pickup { pred, ref args, only, several, none } => {
                let args = args.iter().map(|arg| self.src(arg.operand)).collect();
                (
                    Op::Pickup {
                        pred,
                        args,
                        several: self.target(several),
                        none: self.target(none),
                    },
                    Some(only),
                )
            }
            Terminator::Call { pred, ref args, next } => (
                Op::Call { pred, moves: self.arguments(args), next: self.continuation(next) },
                None,
            ),
            Terminator::Execute { pred, ref args, pop } => {
                (Op::Execute { pred, moves: self.arguments(args), pop }, None)
            }
            Terminator::Proceed { pop, .. } => (Op::Proceed { pop }, None),
            Terminator::Fail => (Op::Fail, None),
            Terminator::Return { .. } | Terminator::Bail => {
                unreachable!("direct code is never emulated")
            }
        };
        self.ops.push(op);
        next
    }

    fn switch(
        &mut self,
        src: Operand,
        term: Value,
        cases: &[(Key, Block)],
        others: [Block; 2],
    ) -> (Op, Option<Block>) {
        let (src, dst, [var, default]) =
            (self.src(src), self.dst(term), others.map(|block| self.target(block)));
        if let [(Key::List, list)] = *cases
            && let Some(Inst::Unpack { src: Operand::Value(unpacked), fields, .. }) =
                self.function.blocks[list].insts.first()
            && *unpacked == term
        {
            let field = |index| {
                fields
                    .iter()
                    .find(|field| field.0 == index)
                    .map_or(self.scratch, |field| self.dst(field.1))
            };
            let op = Op::GetList { src, dst, head: field(0), tail: field(1), var, default };
            self.fused.insert(list);
            return (op, Some(list));
        }
        let mut cases: Vec<(u64, Jump)> = cases
            .iter()
            .map(|&(key, block)| (Cell::bits_of_key(key), self.target(block)))
            .collect();
        cases.sort_unstable();
        (Op::Switch { src, dst, cases: cases.into(), var, default }, None)
    }

    fn test(&mut self, test: &Test, no: Jump) -> Op {
        match *test {
            Test::CloseScope => Op::CloseScope { no },
            Test::ReturnsToClose { in_frame } => Op::ReturnsToClose { in_frame, no },
            Test::FirstResource { pred, ref args, trailing, usage } => Op::FirstResource {
                pred,
                args: args.iter().map(|arg| self.src(arg.operand)).collect(),
                trailing,
                usage,
                no,
            },
            Test::Invoke { .. } => unreachable!("direct code is never emulated"),
            Test::HasType { value, ty } => {
                Op::HasTag { src: self.src(value.operand), tags: Tag::set_of(ty), no }
            }
            Test::Unify { left, right, trailing } => Op::Unify {
                left: self.src(left.operand),
                right: self.src(right.operand),
                trailing,
                no,
            },
            Test::Identical { left, right } => {
                Op::Identical { left: self.src(left.operand), right: self.src(right.operand), no }
            }
            Test::Compare { comparison, ref sides, site } => Op::Compare {
                comparison,
                arithmetic: self.arithmetic(sides, Some(comparison), site),
                no,
            },
            Test::Builtin { id, ref args, result, trailing, site } => {
                let args = args.iter().map(|&arg| self.src(arg)).collect();
                let call = Box::new(BuiltinCall {
                    builtin: self.machine.catalogue.builtin(id),
                    args,
                    trailing,
                    site,
                });
                Op::Builtin { call, dst: result.map_or(self.scratch, |value| self.dst(value)), no }
            }
        }
    }
}

//! What each instruction reads and defines, and where each terminator leads.

use crate::{Block, Condition, Inst, Key, Operand, Piece, Terminator, Test, Value};
use smallvec::{SmallVec, smallvec};

/// Defines a visitor of operands twice: for reading, and for rewriting.
macro_rules! operand_visitors {
    ($name:ident, $leaves:ident, $($mutable:ident)?) => {
        impl Inst {
            /// Visits the operands that may live in the frame.
            pub fn $name(&$($mutable)? self, visit: &mut impl FnMut(&$($mutable)? Operand)) {
                match self {
                    Inst::Deref { src, .. } | Inst::Unpack { src, .. } | Inst::Cut { choice: src } => visit(src),
                    Inst::AddResource { entry: src, .. } | Inst::Consume { entry: src } | Inst::Advance { ticks: src } => visit(src),
                    Inst::Build { cells, .. } => {
                        for cell in cells {
                            if let Piece::Operand(operand) = cell {
                                visit(operand);
                            }
                        }
                    }
                    Inst::Bind { var, value, .. } => [var, value].into_iter().for_each(visit),
                    Inst::Exit(exit) => {
                        if let Condition::Attributed(terms) = &$($mutable)? exit.condition {
                            terms.into_iter().for_each(&mut *visit);
                        }
                        (&$($mutable)? exit.args).into_iter().for_each(visit);
                    }
                    Inst::Eval { expr, .. } => expr.$leaves(&mut |leaf| visit(&$($mutable)? leaf.operand)),
                    _ => {}
                }
            }
        }

        impl Terminator {
            /// Visits the operands that may live in the frame.
            pub fn $name(&$($mutable)? self, visit: &mut impl FnMut(&$($mutable)? Operand)) {
                use Terminator::*;
                match self {
                    Jump { args, .. }
                    | Call { args, .. }
                    | Execute { args, .. }
                    | Branch { test: Test::Builtin { args, .. } |  Test::Invoke { args, .. }, .. } => args.into_iter().for_each(visit),
                    Switch { src, .. } | Branch { test: Test::HasType { value: src, .. }, .. } => {
                        visit(&$($mutable)? src.operand)
                    }
                    Branch { test: Test::Unify { left, right, .. } | Test::Identical { left, right }, .. } => {
                        visit(&$($mutable)? left.operand);
                        visit(&$($mutable)? right.operand);
                    }
                    Guard { sides, .. } | Branch { test: Test::Compare { sides, .. }, .. } => {
                        for side in sides {
                            side.$leaves(&mut |leaf| visit(&$($mutable)? leaf.operand));
                        }
                    }
                    Pickup { args, .. } | Branch { test: Test::FirstResource { args, .. }, .. } => {
                        args.into_iter().for_each(|arg| visit(&$($mutable)? arg.operand))
                    }
                    Return { value } => visit(value),
                    Branch { test: Test::CloseScope | Test::ReturnsToClose { .. }, .. } => {}
                    Try { .. } | Proceed { .. } | Fail | Bail => {}
                }
            }
        }
    };
}

operand_visitors!(each_operand, each_leaf,);
operand_visitors!(each_operand_mut, each_leaf_mut, mut);

impl Inst {
    /// The values that it reads from registers, other than those that it defines itself.
    pub fn each_use(&self, visit: &mut impl FnMut(Value)) {
        if let Inst::Exit(exit) = self
            && let Some((trail, heap)) = exit.undo
        {
            [trail, heap].into_iter().for_each(&mut *visit);
        }
        match *self {
            Inst::Undo { trail, heap } => [trail, heap].into_iter().for_each(visit),
            Inst::Store { src, .. } => visit(src),
            Inst::Build { .. } => {
                let own = self.defs();
                self.each_operand(&mut |operand| match *operand {
                    Operand::Value(value) if !own.contains(&value) => visit(value),
                    _ => {}
                });
            }
            _ => self.each_operand(&mut |operand| {
                if let Operand::Value(value) = *operand {
                    visit(value);
                }
            }),
        }
    }

    pub fn defs(&self) -> SmallVec<[Value; 4]> {
        match self {
            Inst::Deref { dst, .. }
            | Inst::Constant { dst, .. }
            | Inst::Eval { dst, .. }
            | Inst::GetChoice { dst }
            | Inst::Found { dst } => smallvec![*dst],
            Inst::Unpack { fields, .. } => fields.iter().map(|field| field.1).collect(),
            Inst::Build { dst, cells, .. } => {
                let mut defs = SmallVec::new();
                for cell in cells {
                    if let Piece::Fresh(Some(var)) = cell {
                        defs.push(*var);
                    }
                }
                defs.push(*dst);
                defs
            }
            Inst::Mark { trail, heap } => smallvec![*trail, *heap],
            _ => SmallVec::new(),
        }
    }
}

impl Terminator {
    /// The values that it reads from registers, other than those that a choice point saves.
    pub fn each_use(&self, visit: &mut impl FnMut(Value)) {
        if let Terminator::Try { mark: Some((trail, heap)), .. } = *self {
            [trail, heap].into_iter().for_each(&mut *visit);
        }
        self.each_operand(&mut |operand| {
            if let Operand::Value(value) = *operand {
                visit(value);
            }
        });
    }

    pub fn def(&self) -> Option<Value> {
        match self {
            Terminator::Switch { dst, .. }
            | Terminator::Branch { test: Test::Invoke { result: dst, .. }, .. } => Some(*dst),
            Terminator::Branch { test: Test::Builtin { result, .. }, .. } => *result,
            _ => None,
        }
    }

    /// The likeliest comes first.
    #[inline]
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = Block> + Clone {
        let none = Block::from_u32(0);
        let (cases, others, count): (&[(Key, Block)], _, _) = match *self {
            Terminator::Jump { target: next, .. } | Terminator::Call { next, .. } => {
                (&[], [next, none, none], 1)
            }
            Terminator::Branch { yes, no, .. } => (&[], [yes, no, none], 2),
            Terminator::Switch { var, ref cases, default, .. } => (cases, [var, default, none], 2),
            Terminator::Guard { yes, no, unknown, .. } => (&[], [yes, no, unknown], 3),
            Terminator::Try { next, alternative, .. } => (&[], [next, alternative, none], 2),
            Terminator::Pickup { only, several, none, .. } => (&[], [only, several, none], 3),
            Terminator::Execute { .. }
            | Terminator::Proceed { .. }
            | Terminator::Return { .. }
            | Terminator::Fail
            | Terminator::Bail => (&[], [none; 3], 0),
        };
        (0..cases.len() + count).map(move |index| {
            cases.get(index).map_or_else(|| others[index - cases.len()], |case| case.1)
        })
    }

    pub fn retarget(&mut self, new: impl Fn(Block) -> Block) {
        let change = |target: &mut Block| *target = new(*target);
        match self {
            Terminator::Jump { target: next, .. } | Terminator::Call { next, .. } => change(next),
            Terminator::Branch { yes: first, no: second, .. }
            | Terminator::Try { next: first, alternative: second, .. } => {
                [first, second].into_iter().for_each(change)
            }
            Terminator::Switch { var, cases, default, .. } => {
                cases.iter_mut().map(|case| &mut case.1).chain([var, default]).for_each(change)
            }
            Terminator::Guard { yes, no, unknown, .. } => {
                [yes, no, unknown].into_iter().for_each(change)
            }
            Terminator::Pickup { only, several, none, .. } => {
                [only, several, none].into_iter().for_each(change)
            }
            Terminator::Execute { .. }
            | Terminator::Proceed { .. }
            | Terminator::Return { .. }
            | Terminator::Fail
            | Terminator::Bail => {}
        }
    }
}

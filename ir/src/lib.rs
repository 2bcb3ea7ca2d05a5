//! Clauses to a typed control-flow IR, with its analyses, passes, verifier and printer.
//!
//! Internal to `tllp-jit`: its interface may change in any release.

#![forbid(unsafe_code)]

mod expr;
mod function;
mod goal;
mod inst;
pub mod liveness;
mod lower;
mod passes;
mod print;
mod program;
mod resolve;
mod types;
mod verify;

pub use expr::{Comparison, Evaluable, Expr, InlineOp};
pub use function::{Block, BlockData, BlockKind, Function, Value};
pub use inst::{Counter, Inst, Operand, Piece, Terminator, Test, Trailing, Typed};
pub use print::{Names, atom_text};
pub use program::*;
pub use types::{Key, SMALL_INTS, Type};
pub use verify::verify;

/// The code of a predicate, and of the rule resources in its clauses.
pub struct Compiled {
    pub function: Function,
    pub closures: Vec<Function>,
}

/// A predicate is too large or too deeply nested to compile, and has to be interpreted.
#[derive(Clone, Copy, Debug)]
pub struct TooComplex;

/// Compiles a predicate.
pub fn compile(source: &Source, program: &mut dyn Program) -> Result<Compiled, TooComplex> {
    let resolved = resolve::predicate(source, program)?;
    let optimise = |predicate| {
        let mut function = optimise(predicate);
        if program.features().counts {
            passes::count(&mut function);
        }
        function
    };
    Ok(Compiled {
        function: optimise(&resolved.predicate),
        closures: resolved.closures.iter().map(optimise).collect(),
    })
}

fn optimise(predicate: &goal::Predicate) -> Function {
    let mut function = lower::predicate(predicate);
    for pass in [passes::order, passes::prune, passes::frames, passes::heap_checks] {
        pass(&mut function);
        debug_assert_eq!(verify(&function), Ok(()));
    }
    function
}

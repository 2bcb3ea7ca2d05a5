//! Clauses to a typed control-flow IR, with its analyses, passes, verifier and printer.
//!
//! Internal to `tllp-jit`: its interface may change in any release.

#![forbid(unsafe_code)]

mod direct;
pub mod entry;
mod exits;
mod expr;
mod function;
mod goal;
mod inst;
pub mod liveness;
mod lower;
mod mobility;
mod passes;
mod print;
mod program;
mod resolve;
mod speculate;
mod types;
mod uses;
mod verify;

pub use direct::Mode;
pub use exits::Exits;
pub use expr::{Comparison, Evaluable, Expr, InlineOp};
pub use function::{Block, BlockData, BlockKind, Function, Value};
pub use inst::{
    Condition, Counter, Exit, Inst, Operand, Piece, Terminator, Test, Trailing, Typed, Usage,
};
pub use mobility::Mobility;
pub use print::{Names, atom_text};
pub use program::*;
pub use types::{Key, SMALL_INTS, Type};
pub use verify::verify;

/// The code of a predicate, and of the rule resources and goal arguments in its clauses.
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
    let general = |predicate| general(predicate, program.features());
    let mut function = general(resolved.predicate);
    function.direct = resolved.direct;
    Ok(Compiled { function, closures: resolved.closures.into_iter().map(general).collect() })
}

/// Compiles the careful code behind an exit, as the predicate `pred`. It takes the exit's values, and
/// then a list of the goals that are due. The exit's own code is current while the program is in `epoch`.
pub fn compile_exit(
    exits: &Exits,
    exit: u32,
    pred: PredId,
    epoch: i64,
    program: &mut dyn Program,
) -> Function {
    general(exits::careful_predicate(exits, exit, pred, epoch, program), program.features())
}

fn general(predicate: goal::Predicate, features: Features) -> Function {
    let (mut function, targets) = lower::predicate(&predicate, None);
    function.exits = (!targets.is_empty()).then(|| Box::new(Exits { predicate, targets }));
    let function =
        run(function, &[passes::order, passes::prune, passes::frames, passes::heap_checks]);
    if features.counts { run(function, &[passes::count]) } else { function }
}

impl Function {
    /// How its direct form is called, if it has one.
    pub fn direct_mode(&self) -> Option<&Mode> {
        self.direct.first().map(|member| &member.mode)
    }

    /// Compiles the members of its direct form. Only native code needs them, and most predicates never get that.
    pub fn direct_form(&self) -> Vec<Function> {
        let lower =
            |member: &direct::Member| lower::predicate(&member.predicate, Some(&member.mode)).0;
        let passes = [passes::order, passes::prune, passes::bail_out];
        self.direct.iter().map(|member| run(lower(member), &passes)).collect()
    }
}

fn run(mut function: Function, passes: &[fn(&mut Function)]) -> Function {
    for pass in passes {
        pass(&mut function);
        debug_assert_eq!(verify(&function), Ok(()));
    }
    function
}

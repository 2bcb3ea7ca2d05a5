//! The built-ins whose meaning differs in `--compat swi`.

use tllp_engine::builtin::Builtin;

pub const BUILTINS: &[Builtin] = &[];

//! The primitives of `library(nets)`.

use tllp_engine::builtin::Builtin;

pub const BUILTINS: &[Builtin] = &[];

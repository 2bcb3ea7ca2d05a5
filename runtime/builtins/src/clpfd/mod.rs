//! The primitives of `library(clpfd)`.

use tllp_engine::builtin::Builtin;

pub const BUILTINS: &[Builtin] = &[];

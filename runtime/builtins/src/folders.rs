//! Folders and file names.

use tllp_engine::builtin::Builtin;

pub const BUILTINS: &[Builtin] = &[];

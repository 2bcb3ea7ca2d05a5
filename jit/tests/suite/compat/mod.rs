//! The modes of `--compat`.

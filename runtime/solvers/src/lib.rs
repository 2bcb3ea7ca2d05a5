//! Constraint solvers, on types of their own. They know nothing of terms or of the machine: the
//! built-ins translate for them, and keep them in step with backtracking.
//!
//! Internal to `tllp-jit`: its interface may change in any release.

#![deny(unsafe_code)]

pub mod finite;
pub mod linear;

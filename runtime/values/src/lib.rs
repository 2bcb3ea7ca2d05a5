//! What terms mean as values: arithmetic, text, writing, and the streams that text goes through.
//!
//! This layer builds and reads terms in a [`tllp_store::Store`]. It knows nothing of control: no
//! function here calls a goal or leaves a choice point.
//!
//! Internal to `tllp-jit`: its interface may change in any release.

#![deny(unsafe_code)]

pub mod arith;
#[allow(unsafe_code, reason = "it asks the C library for the processor time")]
pub mod clock;
pub mod flags;
pub mod streams;
pub mod text;
pub mod writer;

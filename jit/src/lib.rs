//! The compiler.

#[doc(hidden)]
pub mod codegen;
#[doc(hidden)]
pub mod native;

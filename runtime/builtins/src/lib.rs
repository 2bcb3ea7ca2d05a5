//! The built-in predicates: those written in Rust, and the [`LIBRARY`] of those written in Prolog.
//!
//! Each one in Rust is declared once, in the `BUILTINS` table of the module for its topic. Both engines,
//! `help/1` and the reference manual are driven by these tables. Predicates that call goals or have
//! several answers are written in Prolog, under `library/`, on top of internal ones whose names start
//! with `$`.
//!
//! Internal to `tllp-jit`: its interface may change in any release.

#![forbid(unsafe_code)]

pub mod arithmetic;
pub mod attributes;
pub mod clpfd;
pub mod clpq;
pub mod comparison;
pub mod control;
pub mod database;
pub mod dates;
pub mod dicts;
pub mod flags;
pub mod folders;
pub mod formats;
pub mod globals;
pub mod hashes;
pub mod io;
pub mod nets;
pub mod patterns;
pub mod predicates;
pub mod references;
pub mod resources;
pub mod signature;
pub mod sorting;
pub mod strings;
pub mod swi;
pub mod system;
pub mod terms;
pub mod text;
pub mod types;

use tllp_engine::{Library, LibraryFile};

include!(concat!(env!("OUT_DIR"), "/library.rs"));

pub static LIBRARY: Library = Library { files: FILES, exports: EXPORTS };

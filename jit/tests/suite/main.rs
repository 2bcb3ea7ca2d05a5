//! Black-box tests of the `tllp-jit` executable, in one binary because linking is slow.
//! `docs/testing.md` says how to add a test and how to run the random ones for longer.

mod andor;
mod big_integers;
#[cfg(not(no_runtime_library))]
mod build;
mod cfl;
mod classics;
mod clpfd;
mod command_line;
mod compat;
mod forum;
mod fuzz;
mod goals;
mod libraries;
mod manual;
mod modules;
mod nets;
mod optimisations;
mod process;
mod programs;
mod random;
mod solver;
mod support;
mod text;
mod tools;

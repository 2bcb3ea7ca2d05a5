//! `library(clpfd)`.

mod clauses;
mod limits;
mod models;
mod order;

use crate::support::Run;

/// A program that uses the library.
fn program(text: &str) -> Run {
    Run::source("test.pl", format!(":- use_module(library(clpfd)).\n{text}"))
}

//! The tools around a run: the toplevel, `check`, and the ways to watch resources.

mod check;
mod explain;
mod statistics;
mod terminal;
mod timeline;
mod toplevel;
mod trace;

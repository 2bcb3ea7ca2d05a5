//! The suites. To add one, write its module, list it here, and give it a section with the marks
//! `<!-- measured: NAME -->` and `<!-- end -->` in `docs/performance.md`.

mod andor;
mod bystanders;
mod clpfd;
mod constraints;
mod everyday;
mod forum;
mod growth;
mod life;
mod nets;
mod prolog;
mod resources;
mod scaling;
mod startup;
mod tables;
mod workloads;

use crate::Result;
use crate::lab::Lab;
use crate::report::Report;

pub struct Suite {
    pub name: &'static str,
    pub title: &'static str,
    pub run: fn(&mut Lab) -> Result<Report>,
}

pub const SUITES: &[Suite] = &[
    Suite { name: "everyday", title: "Everyday Prolog", run: everyday::run },
    Suite { name: "prolog", title: "Classic Prolog programs", run: prolog::run },
    Suite { name: "workloads", title: "Other kinds of Prolog work", run: workloads::run },
    Suite { name: "tables", title: "Tabling", run: tables::run },
    Suite { name: "bystanders", title: "Beside coroutines and cleanups", run: bystanders::run },
    Suite { name: "resources", title: "Resources against plain Prolog", run: resources::run },
    Suite { name: "life", title: "Life", run: life::run },
    Suite { name: "scaling", title: "Scaling and memory", run: scaling::run },
    Suite { name: "growth", title: "Growth", run: growth::run },
    Suite { name: "startup", title: "Start-up", run: startup::run },
    Suite { name: "forum", title: "Forum", run: forum::run },
    Suite { name: "andor", title: "ANDOR-II", run: andor::run },
    Suite { name: "constraints", title: "Linear constraints", run: constraints::run },
    Suite { name: "clpfd", title: "Finite-domain constraints", run: clpfd::run },
    Suite { name: "nets", title: "Nets", run: nets::run },
];

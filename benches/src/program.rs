//! A benchmark's source and goal, and the driver that times it from within.

use crate::system::System;

const DRIVER: &str = include_str!("../programs/driver.pl");

#[derive(Clone)]
pub struct Program {
    pub text: String,
    /// The source file's extension, which chooses our dialect.
    pub extension: &'static str,
    /// What the process proves. All systems must print the same for it.
    pub goal: String,
    /// More arguments for `tllp-jit run` and `build`, or for the peer.
    pub flags: Vec<&'static str>,
    pub timing: Timing,
}

/// Which times are taken. Each includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Timing {
    Once,
    /// From here on, the text ends in `programs/driver.pl`.
    Warm,
    Repeated,
}

impl Program {
    /// A program in any dialect, measured only as a whole process.
    pub fn whole(extension: &'static str, text: &str, goal: &str) -> Program {
        let (text, goal) = (text.into(), goal.into());
        Program { text, extension, goal, flags: vec![], timing: Timing::Once }
    }

    /// A Prolog or TLLP program whose `goal` binds the variable `Answer`.
    pub fn computing(system: System, text: &str, goal: &str) -> Program {
        Program::driven(system, text, goal, &format!("{goal}, write(Answer), nl"))
    }

    /// A Prolog or TLLP program in which `work` is timed and `answer` prints the result.
    pub fn driven(system: System, text: &str, work: &str, answer: &str) -> Program {
        let clock = match system {
            System::Gplc => "cpu_time(Milliseconds)",
            System::Swipl => "statistics(process_cputime, S), Milliseconds is round(S * 1000)",
            _ => "statistics(runtime, [Milliseconds|_])",
        };
        let text = format!(
            "{text}\nbench_work :- {work}.\nbench_answer :- {answer}.\n\
             bench_clock(Milliseconds) :- {clock}.\n\n{DRIVER}"
        );
        Program { timing: Timing::Warm, ..Program::whole("pl", &text, "bench_main") }
    }
}

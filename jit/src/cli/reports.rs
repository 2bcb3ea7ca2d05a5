//! What `run` can tell about a run: why it failed, its timeline, and its statistics.

use super::timeline;
use clap::Args;
use std::path::PathBuf;
use tllp_engine::Machine;
use tllp_runtime::loader::Loaded;
use tllp_runtime::process::Status;
use tllp_runtime::{loader, process, tools};
use tllp_store::Stop;

#[derive(Args)]
pub struct Reports {
    /// If the goal fails, say which resource is to blame
    #[arg(long)]
    explain: bool,
    /// Write a page that shows when each resource was added, usable and consumed
    #[arg(long, value_name = "FILE.html")]
    timeline: Option<PathBuf>,
    /// Report the time of each phase, and counts of what the run did
    #[arg(long)]
    stats: bool,
}

impl Reports {
    /// Watches `run`, which proves `goal`, and reports on it however it ends.
    pub fn around(
        &self,
        machine: &mut Machine,
        goal: &str,
        run: impl FnOnce(&mut Machine) -> Loaded<Status>,
    ) -> Loaded<Status> {
        if let Some(path) = &self.timeline {
            if !timeline::is_writable(machine, path) {
                return Ok(process::ERROR);
            }
            tools::start_timeline(machine);
        }
        if self.explain {
            tools::start_explaining(machine);
        }
        if self.stats {
            tools::start_counting(machine);
        }
        let outcome = run(machine);
        let statistics = tools::statistics(machine);
        // A script says that its goal has failed by `halt(1)`.
        if matches!(outcome, Ok(process::FAILED) | Err(Stop::Halt(1))) {
            tools::explain_failure(machine);
        }
        statistics.iter().for_each(|table| machine.write_stderr(table));
        let succeeded = matches!(outcome, Ok(process::PROVED) | Err(Stop::Halt(0)));
        let was_refused = loader::state(machine).reporter.errors > 0;
        if let (Some(path), Some(timeline)) = (&self.timeline, tools::timeline(machine, succeeded))
            && !(was_refused && timeline.rows.is_empty())
            && !timeline::write(machine, path, &timeline::page(&timeline, goal))
        {
            return Ok(process::ERROR);
        }
        outcome
    }
}

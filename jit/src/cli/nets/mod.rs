//! `tllp-jit simulate` and `tllp-jit explore`: they call `library(nets)`, and print its report.

mod explore;
mod graph;
mod simulate;

pub use explore::Explore;
pub use simulate::Simulate;

use clap::Arg;
use tllp_builtins::nets::{self, Remains};
use tllp_engine::Machine;
use tllp_frontend::{Diagnostic, Span};
use tllp_runtime::loader::{self, Loaded};
use tllp_runtime::process::{self, Status};
use tllp_store::{Cell, Exception, Result, Stop};

/// Fits the arguments that other commands have too.
fn for_nets(arg: Arg) -> Arg {
    match arg.get_id().as_str() {
        "files" => arg.required(true).help("A program that uses library(nets), or a .pnml file"),
        "no_analysis" | "search" => arg.hide(true),
        _ => arg,
    }
}

/// The list of options for a predicate of the library.
#[derive(Default)]
struct Options(Vec<Cell>);

impl Options {
    fn add(&mut self, m: &mut Machine, name: &str, value: Cell) {
        self.0.push(m.system_goal(name, &[value]));
    }

    fn add_count(&mut self, m: &mut Machine, name: &str, count: Option<i64>) {
        if let Some(count) = count {
            let count = m.store.integer(count);
            self.add(m, name, count);
        }
    }

    fn add_flag(&mut self, m: &mut Machine, name: &str, is_set: bool) {
        let value = m.store.atom(if is_set { "true" } else { "false" });
        self.add(m, name, value);
    }
}

/// A list of `Name(Value)`.
#[derive(Clone, Copy)]
struct Report(Cell);

impl Report {
    fn get(self, m: &Machine, name: &str) -> Option<Cell> {
        let mut properties = self.0.elements().filter_map(Cell::as_compound);
        properties.find(|it| m.store.atoms.text(it.name()) == name).map(|it| it.arg(0))
    }

    fn count(self, m: &Machine, name: &str) -> i64 {
        self.get(m, name).and_then(Cell::as_int).unwrap_or(0)
    }

    fn list(self, m: &Machine, name: &str) -> Vec<Cell> {
        self.get(m, name).into_iter().flat_map(Cell::elements).collect()
    }

    /// The arguments of each term in a list.
    fn rows<const N: usize>(self, m: &Machine, name: &str) -> Vec<[Cell; N]> {
        self.list(m, name).into_iter().filter_map(arguments).collect()
    }
}

fn arguments<const N: usize>(term: Cell) -> Option<[Cell; N]> {
    term.args_of(term.as_compound()?.name())
}

/// Calls `predicate(Options, Report)`, and gives the status that `show` does. Ctrl-C shows what there is by then.
fn call(
    m: &mut Machine,
    predicate: &str,
    mut options: Options,
    show: impl Fn(&mut Machine, Report) -> Result<Status>,
) -> Loaded<Status> {
    m.store.regs.site = tllp_ir::Site::NONE;
    options.add_flag(m, "$stays", true);
    let args = [m.store.list(&options.0), m.store.new_var()];
    let goal = m.system_goal(predicate, &args);
    let read = |m: &mut Machine, goal| arguments(goal).map(|[_, report]| show(m, Report(report)));
    let solved = m.solve_with(goal, read);
    if let Err(Exception::Stop(Stop::Interrupt)) = solved {
        match nets::interrupted(m) {
            Some(Remains::Report(report)) => {
                _ = show(m, Report(report)).and_then(|_| m.flush_output())
            }
            Some(Remains::Progress(progress)) => m.write_stderr(&format!("{progress}\n")),
            None => {}
        }
    }
    let shown = solved.and_then(|shown| shown.flatten().transpose());
    if let Err(Exception::Ball(ball)) = shown
        && let Some(diagnostic) = limit_reached(m, ball)
    {
        loader::report(m, diagnostic);
        return Ok(process::ERROR);
    }
    Ok(process::settle(m, shown)?.flatten().unwrap_or(process::ERROR))
}

/// The message for a run that has stopped at a limit, if that is what `ball` says.
fn limit_reached(m: &Machine, ball: Cell) -> Option<Diagnostic> {
    let [formal, context] = ball.args_of(m.store.atoms.find("error")?)?;
    let [what] = formal.args_of(m.store.atoms.find("resource_error")?)?;
    let [_, progress] = arguments(context)?;
    let [what, progress] = [what.as_atom()?, progress.as_atom()?].map(|it| m.store.atoms.text(it));
    let option = if what == "states" { "--max-states" } else { "--memory-limit" };
    let message = format!("the limit on {what} is reached: {progress}");
    Some(
        Diagnostic::error(Span::default(), message).with_help(format!("`{option}` sets the limit")),
    )
}

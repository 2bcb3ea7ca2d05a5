//! Telling the user about errors, with their places.

use super::{Loaded, state_mut};
use crate::{messages, spelling, swi_hints};
use tllp_engine::Machine;
use tllp_engine::program::Definition;
use tllp_frontend::{Diagnostic, Severity, Span};
use tllp_ir::Site;
use tllp_store::{Cell, Exception, Result, Stop};

/// Where diagnostics go: to standard error, unless they are being collected.
#[derive(Default)]
pub struct Reporter {
    pub errors: usize,
    pub colour: bool,
    pub collected: Option<Vec<Diagnostic>>,
}

pub fn report(m: &mut Machine, diagnostic: Diagnostic) {
    let counts = diagnostic.severity == Severity::Error && !state_mut(m).is_lenient();
    let reporter = &mut state_mut(m).reporter;
    reporter.errors += usize::from(counts);
    match &mut reporter.collected {
        Some(collected) => collected.push(diagnostic),
        None => {
            let colour = reporter.colour;
            let text = diagnostic.render(&m.sources, colour);
            m.write_stderr(&format!("{}\n", text.trim_end()));
        }
    }
}

/// Reports the exception of a step of loading at `span`, and gives its value if it has one.
pub(super) fn reported<T>(m: &mut Machine, span: Span, result: Result<T>) -> Loaded<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Exception::Stop(stop)) => Err(stop),
        Err(Exception::Ball(ball)) => {
            check_time(m)?;
            let help = swi_hints::advice(m, ball);
            report(
                m,
                Diagnostic { help, ..Diagnostic::error(span, messages::describe_error(m, ball)) },
            );
            Ok(None)
        }
    }
}

/// Ends loading once a `call_with_time_limit/2` around it is up. Its ball is no error of the file.
pub(super) fn check_time(m: &Machine) -> Loaded {
    if m.is_alarm_ringing() { Err(Stop::TimeLimit) } else { Ok(()) }
}

/// What ends the goal that has asked for a load, once that has stopped.
pub(super) fn exception_for(m: &mut Machine, stop: Stop) -> Exception {
    if stop == Stop::TimeLimit && m.is_alarm_ringing() {
        Exception::Ball(m.store.atom("time_limit_exceeded"))
    } else {
        Exception::Stop(stop)
    }
}

/// The diagnostic for the ball that has just ended a query, at the goal that raised it.
pub fn uncaught(m: &Machine, ball: Cell) -> Diagnostic {
    let mut diagnostic = at_error_site(m, ball);
    super::exhaustion::explain(m, ball, &mut diagnostic);
    diagnostic
}

fn at_error_site(m: &Machine, ball: Cell) -> Diagnostic {
    let (site, mut message) = (m.error_site(), messages::describe_error(m, ball));
    let help = swi_hints::advice(m, ball).or_else(|| spelling::advice_on_error(m, ball));
    if site == Site::NONE {
        return Diagnostic { help, ..Diagnostic::error(Span::default(), message) };
    }
    let pred = &m.program[site.pred()];
    let name = m.store.atoms.text(pred.functor.name);
    if !name.starts_with('$') && !matches!(pred.definition, Definition::Builtin(..)) {
        message += &format!(", in {}", m.pred_name(site.pred()));
    }
    Diagnostic { help, ..Diagnostic::error(site_span(m, site), message) }
}

/// The line of a site, without its indentation.
pub fn site_span(m: &Machine, site: Site) -> Span {
    let text = m.sources.get(site.file()).map_or("", |source| &source.text);
    let mut lines = text.split_inclusive('\n');
    let before: usize =
        lines.by_ref().take((site.line() as usize).saturating_sub(1)).map(str::len).sum();
    let line = lines.next().unwrap_or_default();
    let start = before + line.len() - line.trim_start().len();
    Span {
        file: site.file(),
        start: start as u32,
        end: (start + line.trim().len()) as u32,
        line: site.line(),
    }
}

/// Blames a place in no predicate, such as a directive, for errors from now on.
pub(super) fn blame_span(m: &mut Machine, span: Span) {
    m.store.regs.site = Site::new(m.system_pred("call", 1), span);
}

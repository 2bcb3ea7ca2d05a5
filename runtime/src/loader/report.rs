//! Telling the user about errors, with their places.

use super::Loaded;
use crate::error::Result;
use crate::program::Definition;
use crate::term::Cell;
use crate::{Exception, Machine};
use tllp_frontend::{Diagnostic, Severity, Span};
use tllp_ir::Site;

/// Where diagnostics go: to standard error, unless they are being collected.
#[derive(Default)]
pub struct Reporter {
    pub errors: usize,
    pub colour: bool,
    pub collected: Option<Vec<Diagnostic>>,
}

impl Machine {
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let reporter = &mut self.loader.reporter;
        reporter.errors += usize::from(diagnostic.severity == Severity::Error);
        match &mut reporter.collected {
            Some(collected) => collected.push(diagnostic),
            None => {
                let text = diagnostic.render(&self.sources, reporter.colour);
                self.write_stderr(&format!("{}\n", text.trim_end()));
            }
        }
    }

    /// Reports the exception of a step of loading at `span`, and gives its value if it has one.
    pub(super) fn reported<T>(&mut self, span: Span, result: Result<T>) -> Loaded<Option<T>> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Exception::Stop(stop)) => Err(stop),
            Err(Exception::Ball(ball)) => {
                self.report(Diagnostic::error(span, self.describe_error(ball)));
                Ok(None)
            }
        }
    }

    /// The diagnostic for the ball that has just ended a query, at the goal that raised it.
    pub fn uncaught(&self, ball: Cell) -> Diagnostic {
        let (site, mut message) = (self.error_site(), self.describe_error(ball));
        let help = self.advice_on_error(ball);
        if site == Site::NONE {
            return Diagnostic { help, ..Diagnostic::error(Span::default(), message) };
        }
        let pred = &self.program[site.pred()];
        let name = self.atoms.text(pred.functor.name);
        if !name.starts_with('$') && !matches!(pred.definition, Definition::Builtin(..)) {
            message += &format!(", in {}", self.pred_name(site.pred()));
        }
        Diagnostic { help, ..Diagnostic::error(self.site_span(site), message) }
    }

    /// The line of a site, without its indentation.
    pub fn site_span(&self, site: Site) -> Span {
        let text = self.sources.get(site.file()).map_or("", |source| &source.text);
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
    pub(super) fn blame_span(&mut self, span: Span) {
        self.regs.site = Site::new(self.system_pred("call", 1), span).0;
    }
}

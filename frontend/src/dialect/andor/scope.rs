//! The variables of one clause, with the mode check and the single-producer check.

use crate::dialect::Context;
use crate::{Diagnostic, Span, Term, VarId, Variable};
use rustc_hash::FxHashMap;

pub struct Scope<'a, 'cx> {
    pub cx: &'a mut Context<'cx>,
    variables: &'a [Variable],
    /// How many variables there are, with those that lowering has added.
    count: u32,
    /// What messages call the clause, and its head.
    subject: String,
    head: Option<Span>,
    /// Where the head or the guard gives each input its value.
    inputs: FxHashMap<VarId, Span>,
    /// Where the body writes each variable.
    producers: FxHashMap<VarId, Span>,
}

impl<'a, 'cx> Scope<'a, 'cx> {
    pub fn new(
        cx: &'a mut Context<'cx>,
        variables: &'a [Variable],
        subject: String,
        head: Option<Span>,
    ) -> Self {
        let (inputs, producers) = Default::default();
        Self { cx, variables, count: variables.len() as u32, subject, head, inputs, producers }
    }

    pub fn count(&self) -> usize {
        self.count as usize
    }

    pub fn fresh(&mut self) -> VarId {
        self.count += 1;
        VarId(self.count - 1)
    }

    pub fn name(&self, var: VarId) -> &str {
        self.variables.get(var.index()).map_or("_", |it| &it.name)
    }

    pub fn occurs_once(&self, var: VarId) -> bool {
        self.variables.get(var.index()).is_some_and(|it| it.occurrences == 1)
    }

    /// Reports a problem in this clause, and shows the clause's head with it.
    pub fn report(&mut self, mut diagnostic: Diagnostic) {
        let elsewhere = |head: &Span| {
            diagnostic.span.line != head.line
                && diagnostic.labels.iter().all(|(span, _)| span.line != head.line)
        };
        if let Some(head) = self.head.filter(elsewhere) {
            diagnostic = diagnostic.with_label(head, "in this clause");
        }
        self.cx.diagnostics.push(diagnostic);
    }

    pub fn mode_error(&self, span: Span, problem: String) -> Diagnostic {
        Diagnostic::error(span, format!("mode error in {}: {problem}", self.subject))
    }

    pub fn add_inputs(&mut self, inputs: FxHashMap<VarId, Span>) {
        self.inputs.extend(inputs);
    }

    pub fn is_input(&self, var: VarId) -> bool {
        self.inputs.contains_key(&var)
    }

    /// Records that each variable of `term` stands in an output position of the body.
    pub fn write(&mut self, term: &Term) {
        for (var, span) in occurrences(term) {
            let name = self.name(var);
            let error = if let Some(&input) = self.inputs.get(&var) {
                self.mode_error(span, format!("the input variable `{name}` is written"))
                    .with_label(input, format!("`{name}` is an input"))
                    .with_help("outputs are the `-` arguments and the left of `=` and `is`")
            } else if let Some(&first) = self.producers.get(&var) {
                let problem = format!("the variable `{name}` has more than one producer");
                Diagnostic::error(
                    span,
                    format!("single-producer error in {}: {problem}", self.subject),
                )
                .with_label(first, format!("`{name}` is written here already"))
                .with_help("to test a value, use `==` or `=:=`")
            } else {
                self.producers.insert(var, span);
                continue;
            };
            self.report(error);
        }
    }

    /// Warns if `term` is a variable that nothing gives a value. Call it after every `write`.
    pub fn warn_if_unwritten(&mut self, term: &Term) {
        if let Some(var) = term.as_var()
            && !self.is_input(var)
            && !self.name(var).starts_with('_')
            && self.producers.insert(var, term.span).is_none()
        {
            let message = format!("nothing in {} produces `{}`", self.subject, self.name(var));
            self.report(Diagnostic::warning(term.span, message));
        }
    }
}

/// Every occurrence of a variable in `term`, with its place.
pub fn occurrences(term: &Term) -> impl Iterator<Item = (VarId, Span)> {
    term.subterms().filter_map(|part| Some((part.as_var()?, part.span)))
}

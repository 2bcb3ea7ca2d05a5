//! Goals given as text, compiled as clauses of their own.

use super::Loaded;
use crate::Machine;
use crate::error::Result;
use crate::execute::Query;
use crate::program::{Definition, SourceClause};
use crate::term::{Cell, Functor};
use tllp_frontend::{ReadTerm, Reader, Term, VarId, names};
use tllp_ir::PredId;

/// A goal that is ready to run.
pub struct PreparedQuery {
    /// Its predicate, whose argument is the list of `Name = Variable` for each of `names`.
    pub pred: PredId,
    pub names: Vec<String>,
}

impl Machine {
    /// Reads a goal whose full stop is optional, as a source called `name`. Reports its errors.
    pub fn read_query(&mut self, name: &str, text: &str) -> Option<ReadTerm> {
        let (file, options) = (self.sources.add(name, text), self.read_options());
        let read = Reader::new(text, file).only_term(&mut self.atoms, &self.ops, &options);
        read.map_err(|diagnostic| self.report(diagnostic)).ok()
    }

    /// Drops the text of the goal that was read last, unless a dialect has made clauses from it.
    pub(crate) fn forget_query_text(&mut self) {
        if self.loader.dialect.is_none() {
            self.sources.remove_last();
        }
    }

    /// Translates and checks a goal, or reports why it cannot run.
    pub(crate) fn translate_query(&mut self, mut read: ReadTerm) -> Loaded<Option<ReadTerm>> {
        let errors = self.loader.reporter.errors;
        if let Some(translated) = self.with_dialect(|dialect, cx| dialect.query(&read, cx)) {
            let Some(query) = translated else { return Ok(None) };
            query.clauses.into_iter().try_for_each(|clause| self.load_expanded(clause))?;
            read.term = query.goal;
        }
        self.loader.transcribe(names::USER, None, &read.term);
        self.check_body(names::USER, &read.term);
        self.check_resources();
        Ok((self.loader.reporter.errors == errors).then_some(read))
    }

    /// Makes a goal a predicate, or reports why it cannot run. Unless its `answers` are wanted, it
    /// has no named variables, which leaves their values to the collector.
    pub fn prepare_query(
        &mut self,
        read: ReadTerm,
        answers: bool,
    ) -> Loaded<Option<PreparedQuery>> {
        let Some(ReadTerm { term: goal, variables }) = self.translate_query(read)? else {
            return Ok(None);
        };
        let span = goal.span;
        let named =
            variables.into_iter().zip(0..).filter(|(variable, _)| answers && variable.name != "_");
        let (names, bindings): (Vec<String>, Vec<Term>) = named
            .map(|(variable, number)| {
                let pair = vec![
                    Term::atom(self.intern(&variable.name), span),
                    Term::var(VarId(number), span),
                ];
                (variable.name, Term::apply(names::UNIFY, pair, span))
            })
            .unzip();
        let name = names::QUERY_HEAD;
        let head =
            Term::apply(name, vec![Term::list(bindings, Term::atom(names::NIL, span), span)], span);
        let term = Term::apply(names::NECK, vec![head, goal], span);
        self.note_features(&term);
        let clauses = Definition::Clauses(vec![SourceClause { module: names::USER, term }]);
        Ok(Some(PreparedQuery {
            pred: self.anonymous_pred(names::USER, Functor::new(name, 1), clauses),
            names,
        }))
    }

    /// [`Self::prepare_query`] for a goal that is Prolog's, whatever dialect the program is in.
    pub fn prepare_command(&mut self, read: ReadTerm) -> Loaded<Option<PreparedQuery>> {
        let dialect = self.loader.dialect.take();
        let prepared = self.prepare_query(read, true);
        self.loader.dialect = dialect;
        prepared
    }

    /// Opens a prepared goal. At each answer, its [`Self::query_term`] is the list of bindings.
    pub fn open_prepared(&mut self, prepared: &PreparedQuery) -> Result<Query> {
        self.regs.site = tllp_ir::Site::NONE.0;
        self.forget_trouble();
        let bindings = self.new_var();
        self.open_call(prepared.pred, bindings)
    }

    /// An answer as text, such as `X = 1, dif(Y,a)` or `true`, with `separator` between its parts.
    pub fn answer_text(&mut self, bindings: Cell, separator: &str) -> Result<String> {
        let args = [bindings, self.new_var()];
        let goal = self.structure("$answer", &args);
        let parts = self.solve_with(goal, |_, goal| {
            let parts = goal.as_compound().into_iter().flat_map(|goal| goal.arg(1).elements());
            let text = |codes: Cell| {
                codes.elements().filter_map(|code| char::from_u32(code.as_int()? as u32)).collect()
            };
            parts.map(text).collect::<Vec<String>>()
        });
        let parts = parts?.unwrap_or_default();
        Ok(if parts.is_empty() { "true".to_string() } else { parts.join(separator) })
    }
}

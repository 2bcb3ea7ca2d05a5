//! A machine inside another program: what the Rust and C interfaces share.

use crate::builtins::{Builtin, det};
use crate::error::Result;
use crate::execute::Query;
use crate::loader::{Loaded, Mode};
use crate::program::SourceClause;
use crate::term::{Cell, Functor};
use crate::{Exception, Machine, Stop};
use tllp_frontend::{Diagnostic, ReadTerm, Severity, Span, Term, VarId, names};

pub const BUILTINS: &[Builtin] = &[det("$host(+Number, +Goal)", call_host, "")];

/// Why a load or a query has not come to its end.
pub enum Failure {
    /// Errors in a text, as the command line shows them.
    Errors(String),
    /// An uncaught ball, which lasts until the machine next runs, and its message.
    Ball(Cell, String),
    Stop(Stop),
}

pub type Outcome<T = ()> = std::result::Result<T, Failure>;

/// An open query that was given as text. It has to be given to [`Machine::close_goal`].
pub struct Goal {
    query: Query,
    /// Its named variables.
    pub names: Vec<String>,
}

/// A predicate that the host defines, with the duties of a [`crate::builtins::Deterministic`].
pub type HostPredicate = Box<dyn FnMut(&mut Machine, &[Cell]) -> Result<bool> + Send>;

/// Each is taken out while it runs.
#[derive(Default)]
struct HostPredicates(Vec<Option<HostPredicate>>);

fn call_host(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (number, goal) = (m.expect_natural(args[0])?, m.expect_callable(args[1])?);
    let known = m.extension::<HostPredicates>().0.get_mut(number).and_then(Option::take);
    let mut run = known.ok_or_else(|| m.existence_error("procedure", args[0]))?;
    let result = run(m, &goal.args().map(Cell::deref).collect::<Vec<_>>());
    m.extension::<HostPredicates>().0[number] = Some(run);
    result
}

impl Machine {
    /// Does some loading, and gives its errors rather than reporting them. Warnings are reported.
    pub fn load_checked<T>(&mut self, work: impl FnOnce(&mut Self) -> Loaded<T>) -> Outcome<T> {
        (self.loader.mode, self.loader.reporter.errors) = (Mode::Run, 0);
        self.loader.reporter.collected = Some(Vec::new());
        let loaded = work(self);
        self.loader.mode = Mode::Consult;
        let collected = self.loader.reporter.collected.take().into_iter().flatten();
        let (errors, warnings): (Vec<Diagnostic>, _) =
            collected.partition(|diagnostic| diagnostic.severity == Severity::Error);
        warnings.into_iter().for_each(|warning| self.report(warning));
        let flushed = self.flush_output();
        if !errors.is_empty() {
            let texts: Vec<_> = errors.iter().map(|error| self.plain_text(error)).collect();
            return Err(Failure::Errors(texts.join("\n")));
        }
        self.outcome(loaded.map_err(Exception::Stop).and_then(|value| flushed.map(|()| value)))
    }

    /// Opens a query. Its goal is interpreted, so that it leaves no code behind.
    pub fn open_goal(&mut self, text: &str) -> Outcome<Goal> {
        let read = self.load_checked(|m| {
            m.read_query("<goal>", text).map_or(Ok(None), |read| m.translate_query(read))
        });
        self.forget_query_text();
        let ReadTerm { term: goal, variables } = read?.expect("a goal with no errors is given");
        self.note_body_features(&goal);
        let span = Span::default();
        let named = variables.into_iter().zip(0..).filter(|(variable, _)| variable.name != "_");
        let (names, values): (Vec<_>, Vec<_>) =
            named.map(|(variable, number)| (variable.name, Term::var(VarId(number), span))).unzip();
        // `_ = Values` keeps the values where the collector finds them.
        let mut cells = Vec::new();
        let values = Term::list(values, Term::atom(names::NIL, span), span);
        let [goal, values] = [&goal, &values].map(|term| self.term_to_heap(term, &mut cells));
        let keep = [self.new_var(), values];
        let parts = [self.compound(names::UNIFY, &keep), self.compound(names::CALL, &[goal])];
        let whole = self.compound(names::COMMA, &parts);
        self.regs.site = tllp_ir::Site::NONE.0;
        let opened = self.open_query(whole);
        Ok(Goal { query: self.outcome(opened)?, names })
    }

    /// The value of each of a goal's names, until the machine next runs.
    pub fn goal_values(&self, goal: &Goal) -> Vec<Cell> {
        let keep = self.query_term(&goal.query).args_of(names::COMMA);
        let values = keep.and_then(|[keep, _]| keep.args_of(names::UNIFY));
        values.into_iter().flat_map(|[_, values]| values.elements()).collect()
    }

    /// Finds a goal's next answer, and flushes what it has written.
    pub fn next_goal_answer(&mut self, goal: &mut Goal) -> Outcome<bool> {
        let proved = self.next_answer(&mut goal.query);
        let flushed = self.flush_output();
        self.outcome(proved.and_then(|proved| flushed.map(|()| proved)))
    }

    pub fn close_goal(&mut self, goal: Goal) -> Outcome {
        let closed = self.close_query(goal.query).and(self.flush_output());
        self.outcome(closed)
    }

    /// Defines a predicate of `user`, in the place of any clauses that it has.
    pub fn define_host(&mut self, name: &str, arity: usize, run: HostPredicate) -> Outcome {
        let (name, span) = (self.intern(name), Span::default());
        let pred = self.define(names::USER, Functor::new(name, arity.min(Functor::MAX_ARITY)));
        let pred = self.outcome(pred)?;
        let known = &mut self.extension::<HostPredicates>().0;
        let number = Term::int(known.len() as i64, span);
        known.push(Some(run));
        let args = (0..arity as u32).map(|number| Term::var(VarId(number), span));
        let head = Term::apply(name, args.collect(), span);
        let body = Term::apply(self.intern("$host"), vec![number, head.clone()], span);
        let term = Term::apply(names::NECK, vec![head, body], span);
        self.remove_clauses(pred, None);
        self.add_source_clause(pred, SourceClause { module: names::USER, term });
        Ok(())
    }

    /// A result with the message for its exception.
    pub fn outcome<T>(&self, result: Result<T>) -> Outcome<T> {
        result.map_err(|exception| match exception {
            Exception::Ball(ball) => Failure::Ball(ball, self.plain_text(&self.uncaught(ball))),
            Exception::Stop(stop) => Failure::Stop(stop),
        })
    }

    fn plain_text(&self, diagnostic: &Diagnostic) -> String {
        diagnostic.render(&self.sources, false).trim_end().to_string()
    }
}

//! A machine inside another program: what the Rust and C interfaces share.

use crate::loader::{Loaded, Mode};
use crate::{loader, with_enough_stack};
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det};
use tllp_engine::execute::Query;
use tllp_engine::program::SourceClause;
use tllp_frontend::{Diagnostic, ReadTerm, Severity, Span, Term, VarId, names};
use tllp_store::{Cell, Exception, Functor, Result, Stop};

pub const BUILTINS: &[Builtin] = &[det("$host(+Number, ?Goal)", call_host, "")];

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

/// A predicate that the host defines, with the duties of a [`tllp_engine::builtin::Deterministic`].
pub type HostPredicate = Box<dyn FnMut(&mut Machine, &[Cell]) -> Result<bool> + Send>;

/// Each is taken out while it runs.
#[derive(Default)]
struct HostPredicates(Vec<Option<HostPredicate>>);

fn call_host(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (number, goal) = (m.store.expect_natural(args[0])?, m.store.expect_callable(args[1])?);
    let known = m.extension::<HostPredicates>().0.get_mut(number).and_then(Option::take);
    let mut run = known.ok_or_else(|| m.store.existence_error("procedure", args[0]))?;
    let result = run(m, &goal.args().map(Cell::deref).collect::<Vec<_>>());
    m.extension::<HostPredicates>().0[number] = Some(run);
    result
}

/// Does some loading, and gives its errors rather than reporting them. Warnings are reported.
pub fn load_checked<T>(
    m: &mut Machine,
    work: impl FnOnce(&mut Machine) -> Loaded<T>,
) -> Outcome<T> {
    (loader::state_mut(m).mode, loader::state_mut(m).reporter.errors) = (Mode::Run, 0);
    loader::state_mut(m).reporter.collected = Some(Vec::new());
    let loaded = with_enough_stack(|| work(m));
    loader::state_mut(m).mode = Mode::Consult;
    let collected = loader::state_mut(m).reporter.collected.take().into_iter().flatten();
    let (errors, warnings): (Vec<Diagnostic>, _) =
        collected.partition(|diagnostic| diagnostic.severity == Severity::Error);
    warnings.into_iter().for_each(|warning| loader::report(m, warning));
    let flushed = m.flush_output();
    if !errors.is_empty() {
        let texts: Vec<_> = errors.iter().map(|error| plain_text(m, error)).collect();
        return Err(Failure::Errors(texts.join("\n")));
    }
    outcome(m, loaded.map_err(Exception::Stop).and_then(|value| flushed.map(|()| value)))
}

/// Opens a query. Its goal is interpreted, so that it leaves no code behind.
pub fn open_goal(m: &mut Machine, text: &str) -> Outcome<Goal> {
    m.store.atoms.hold();
    let read = load_checked(m, |m| {
        loader::read_goal(m, "<goal>", text, true)
            .map_or(Ok(None), |read| loader::translate_query(m, read))
    });
    m.store.atoms.release();
    m.store.check_atom_growth();
    loader::forget_query_text(m);
    let ReadTerm { term: goal, variables } = read?.expect("a goal with no errors is given");
    let span = Span::default();
    let named = variables.into_iter().zip(0..).filter(|(variable, _)| variable.name != "_");
    let (names, values): (Vec<_>, Vec<_>) =
        named.map(|(variable, number)| (variable.name, Term::var(VarId(number), span))).unzip();
    // `_ = Values` keeps the values where the collector finds them.
    let mut cells = Vec::new();
    let values = Term::list(values, Term::atom(names::NIL, span), span);
    let [goal, values] = [&goal, &values].map(|term| m.store.term_to_heap(term, &mut cells));
    let keep = [m.store.new_var(), values];
    let parts = [m.store.compound(names::UNIFY, &keep), m.store.compound(names::CALL, &[goal])];
    let whole = m.store.compound(names::COMMA, &parts);
    m.store.regs.site = tllp_ir::Site::NONE;
    let opened = m.open_query(whole);
    Ok(Goal { query: outcome(m, opened)?, names })
}

/// The value of each of a goal's names, until the machine next runs.
pub fn goal_values(m: &Machine, goal: &Goal) -> Vec<Cell> {
    let keep = m.query_term(&goal.query).args_of(names::COMMA);
    let values = keep.and_then(|[keep, _]| keep.args_of(names::UNIFY));
    values.into_iter().flat_map(|[_, values]| values.elements()).collect()
}

/// Finds a goal's next answer, and flushes what it has written.
pub fn next_goal_answer(m: &mut Machine, goal: &mut Goal) -> Outcome<bool> {
    let proved = with_enough_stack(|| m.next_answer(&mut goal.query));
    let flushed = m.flush_output();
    outcome(m, proved.and_then(|proved| flushed.map(|()| proved)))
}

pub fn close_goal(m: &mut Machine, goal: Goal) -> Outcome {
    let closed = with_enough_stack(|| m.close_query(goal.query)).and(m.flush_output());
    outcome(m, closed)
}

/// Defines a predicate of `user`, in the place of any clauses that it has.
pub fn define_host(m: &mut Machine, name: &str, arity: usize, run: HostPredicate) -> Outcome {
    let (name, span) = (m.store.intern(name), Span::default());
    let pred = m.define(names::USER, Functor::new(name, arity.min(Functor::MAX_ARITY)));
    let pred = outcome(m, pred)?;
    let known = &mut m.extension::<HostPredicates>().0;
    let number = Term::int(known.len() as i64, span);
    known.push(Some(run));
    let args = (0..arity as u32).map(|number| Term::var(VarId(number), span));
    let head = Term::apply(name, args.collect(), span);
    let body = Term::apply(m.store.atoms.intern_system("$host"), vec![number, head.clone()], span);
    let term = Term::apply(names::NECK, vec![head, body], span);
    m.remove_clauses(pred, None);
    m.add_source_clause(pred, SourceClause { module: names::USER, term });
    Ok(())
}

/// A result with the message for its exception.
pub fn outcome<T>(m: &Machine, result: Result<T>) -> Outcome<T> {
    result.map_err(|exception| match exception {
        Exception::Ball(ball) => Failure::Ball(ball, plain_text(m, &loader::uncaught(m, ball))),
        Exception::Stop(stop) => Failure::Stop(stop),
    })
}

fn plain_text(m: &Machine, diagnostic: &Diagnostic) -> String {
    diagnostic.render(&m.sources, false).trim_end().to_string()
}

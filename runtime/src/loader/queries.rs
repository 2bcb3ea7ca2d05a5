//! Goals given as text, compiled as clauses of their own.

use super::{
    Loaded, check_body, check_resources, load_expanded, report, state, state_mut, with_dialect,
};
use crate::tools;
use tllp_engine::Machine;
use tllp_engine::execute::Query;
use tllp_engine::program::{Definition, SourceClause};
use tllp_frontend::{ReadOptions, ReadTerm, Reader, Term, VarId, names};
use tllp_ir::PredId;
use tllp_store::{Cell, Functor, Result};

/// A goal that is ready to run.
pub struct PreparedQuery {
    /// Its predicate, whose argument is the list of `Name = Variable` for each of `names`.
    pub pred: PredId,
    pub names: Vec<String>,
}

/// Reads a goal whose full stop is optional, as a source called `name`. Reports its errors.
pub fn read_query(m: &mut Machine, name: &str, text: &str) -> Option<ReadTerm> {
    read_goal(m, name, text, false)
}

/// The same for a goal that is not compiled, so that its atoms are `unpinned` unless a dialect sees them.
pub(crate) fn read_goal(
    m: &mut Machine,
    name: &str,
    text: &str,
    unpinned: bool,
) -> Option<ReadTerm> {
    let file = m.sources.add(name, text);
    let options =
        ReadOptions { unpinned: unpinned && state(m).dialect.is_none(), ..m.flags.read_options() };
    let read = Reader::new(text, file).only_term(&mut m.store.atoms, &m.ops, &options);
    read.map_err(|diagnostic| report(m, diagnostic)).ok()
}

/// Drops the text of the goal that was read last, unless a dialect has made clauses from it.
pub(crate) fn forget_query_text(m: &mut Machine) {
    if state(m).dialect.is_none() {
        m.sources.remove_last();
    }
}

/// Translates and checks a goal, or reports why it cannot run.
pub(crate) fn translate_query(m: &mut Machine, mut read: ReadTerm) -> Loaded<Option<ReadTerm>> {
    let errors = state(m).reporter.errors;
    super::modes::plain_goal(m, &mut read.term);
    if let Some(translated) = with_dialect(m, |dialect, cx| dialect.query(&read, cx)) {
        let Some(query) = translated else { return Ok(None) };
        query.clauses.into_iter().try_for_each(|clause| load_expanded(m, clause))?;
        read.term = query.goal;
    }
    state_mut(m).transcribe(names::USER, None, &read.term);
    check_body(m, names::USER, &read.term);
    check_resources(m);
    Ok((state(m).reporter.errors == errors).then_some(read))
}

/// Makes a goal a predicate, or reports why it cannot run. Unless its `answers` are wanted, it
/// has no named variables, which leaves their values to the collector.
pub fn prepare_query(
    m: &mut Machine,
    read: ReadTerm,
    answers: bool,
) -> Loaded<Option<PreparedQuery>> {
    let Some(ReadTerm { term: goal, variables }) = translate_query(m, read)? else {
        return Ok(None);
    };
    let span = goal.span;
    let named =
        variables.into_iter().zip(0..).filter(|(variable, _)| answers && variable.name != "_");
    let (names, bindings): (Vec<String>, Vec<Term>) = named
        .map(|(variable, number)| {
            let pair = vec![
                Term::atom(m.store.intern(&variable.name), span),
                Term::var(VarId(number), span),
            ];
            (variable.name, Term::apply(names::UNIFY, pair, span))
        })
        .unzip();
    let name = names::QUERY_HEAD;
    let head =
        Term::apply(name, vec![Term::list(bindings, Term::atom(names::NIL, span), span)], span);
    let term = Term::apply(names::NECK, vec![head, goal], span);
    m.note_floats(&term);
    let clauses = Definition::Clauses(vec![SourceClause { module: names::USER, term }]);
    Ok(Some(PreparedQuery {
        pred: m.anonymous_pred(names::USER, Functor::new(name, 1), clauses),
        names,
    }))
}

/// [`prepare_query`] for a goal that is Prolog's, whatever dialect the program is in.
pub fn prepare_command(m: &mut Machine, read: ReadTerm) -> Loaded<Option<PreparedQuery>> {
    let dialect = state_mut(m).dialect.take();
    let prepared = prepare_query(m, read, true);
    state_mut(m).dialect = dialect;
    prepared
}

/// Opens a prepared goal. At each answer, its [`query_term`] is the list of bindings.
pub fn open_prepared(m: &mut Machine, prepared: &PreparedQuery) -> Result<Query> {
    m.store.regs.site = tllp_ir::Site::NONE;
    tools::forget_trouble(m);
    let bindings = m.store.new_var();
    m.open_call(prepared.pred, bindings)
}

/// An answer as text, such as `X = 1, dif(Y,a)` or `true`, with `separator` between its parts.
pub fn answer_text(m: &mut Machine, bindings: Cell, separator: &str) -> Result<String> {
    let args = [bindings, m.store.new_var()];
    let goal = m.system_goal("$answer", &args);
    let parts = m.solve_with(goal, |_, goal| {
        let parts = goal.as_compound().into_iter().flat_map(|goal| goal.arg(1).elements());
        let text = |codes: Cell| {
            codes.elements().filter_map(|code| char::from_u32(code.as_int()? as u32)).collect()
        };
        parts.map(text).collect::<Vec<String>>()
    });
    let parts = parts?.unwrap_or_default();
    Ok(if parts.is_empty() { "true".to_string() } else { parts.join(separator) })
}

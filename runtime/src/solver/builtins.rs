//! The built-ins that `library(clpq)` is written on, and the state that backtracking restores.
//!
//! A *record* is the attribute of a constrained variable: a term whose first two arguments are the
//! variable's number and the variable itself.

use super::interface::Interface;
use super::linear::{Constraint, Linear, Relation, Var};
use super::linearize::linearize;
use super::protocol::{Reply, Request};
use super::{Fault, SolverCommand, residual};
use crate::builtins::{Builtin, det, test};
use crate::error::Result;
use crate::machine::Slot;
use crate::term::Cell;
use crate::{Exception, Machine};
use rustc_hash::FxHashMap;
use tllp_frontend::names;

pub const BUILTINS: &[Builtin] = &[
    det("$solver_register(+Record, -Id)", register, "Gives a new record its number."),
    test("$solver_owns(+Id, +Record)", owns, "Record is the one that got Id, and no copy of it."),
    det(
        "$solver_value(+Ground, -Outcome)",
        value,
        "Outcome is the exact value of Ground, or `invalid(Error)`.",
    ),
    det(
        "$solver_assert(+Constraint, +Records, -Outcome)",
        assert,
        "Outcome is `holds`, `sent`, `waits` if Constraint is not linear, or `invalid(Error)`. \
         Fails if it is false whatever its variables are.",
    ),
    det(
        "$solver_news(+All, -Fixed)",
        news,
        "Fixed has `Record-Value` for each variable found to be determined since the last call. If \
         All is `true`, waits for every verdict. Fails if the solver has refused a constraint.",
    ),
    test("$solver_due", due, "There may be news, and it is time to look."),
    det(
        "$solver_maximize(+Expression, +Records, +At, -Optimum)",
        maximize,
        "Optimum lists the supremum of Expression, and then the value there of each record in At.",
    ),
    det(
        "$solver_project(+Records, -Constraints)",
        project,
        "Constraints are what the solver knows of the variables of Records.",
    ),
    det("$solver_add_waiting(+Note)", add_waiting, "Notes a constraint that is not linear."),
    test(
        "$solver_waiting(-Notes)",
        |m, a| Ok(holds(m, |slots| slots.waiting, a[0])),
        "Notes are all that were added, and not undone by backtracking.",
    ),
    test(
        "$solver_mode(-Mode)",
        |m, a| Ok(holds(m, |slots| slots.mode, a[0])),
        "Mode is what was last set, or `[]`.",
    ),
    det("$solver_set_mode(+Mode)", set_mode, "Sets the mode, until backtracking."),
];

/// How many calls of `'$solver_due'` pass between two looks at the solver's pipe.
const POLL_INTERVAL: u32 = 64;

#[derive(Default)]
struct Store {
    interface: Interface,
    slots: Option<Slots>,
    /// The record of each variable, by its number.
    records: Vec<Slot>,
    polls: u32,
}

/// The state that backtracking restores.
#[derive(Clone, Copy)]
struct Slots {
    /// `depth(N)`, made when the solver got its latest choice point.
    depth: Slot,
    /// How many variables have a number.
    vars: Slot,
    /// How many of the solver's values the engine has been given.
    delivered: Slot,
    waiting: Slot,
    mode: Slot,
}

impl Machine {
    /// Has constraints solved by a child process, which starts when the first is sent.
    pub fn use_solver_process(&mut self, command: SolverCommand) {
        self.extension::<Store>().interface = Interface::new(command);
        self.loader.dialect_options.concurrent_solver = true;
    }
}

fn slots(m: &mut Machine) -> Slots {
    m.extension::<Store>().slots.unwrap_or_else(|| {
        let [depth, vars, delivered, waiting, mode] = [(); 5].map(|()| m.new_slot());
        *m.extension::<Store>().slots.insert(Slots { depth, vars, delivered, waiting, mode })
    })
}

/// The count that `term` is. A slot that was never set counts as 0.
fn count(term: Cell) -> usize {
    term.as_int().unwrap_or(0) as usize
}

/// The interface, once it has caught up with the engine's backtracking.
fn interface(m: &mut Machine) -> &mut Interface {
    let slot = slots(m).depth;
    let depth = m.slot(slot).as_compound().map_or(0, |depth| count(depth.arg(0)));
    let interface = &mut m.extension::<Store>().interface;
    interface.rewind(depth);
    interface
}

fn register(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let vars = slots(m).vars;
    let id = count(m.slot(vars));
    if id == m.extension::<Store>().records.len() {
        let slot = m.new_slot();
        m.extension::<Store>().records.push(slot);
    }
    let slot = m.extension::<Store>().records[id];
    m.set_slot(slot, args[0]);
    m.set_slot(vars, Cell::int(id as i64 + 1));
    Ok(m.unify(args[1], Cell::int(id as i64)))
}

fn record(m: &mut Machine, id: usize) -> Option<Cell> {
    let slot = *m.extension::<Store>().records.get(id)?;
    Some(m.slot(slot))
}

fn owns(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Ok(record(m, count(args[0])) == Some(args[1]))
}

/// The number and the variable of each record in a list.
fn variables(records: Cell) -> impl Iterator<Item = (Var, Cell)> {
    let records = records.elements().filter_map(Cell::as_compound).filter(|it| it.arity() >= 2);
    records.map(|record| (Var(count(record.arg(0)) as u32), record.arg(1)))
}

fn linear(m: &mut Machine, term: Cell, records: Cell) -> Result<Option<Linear>> {
    let names: FxHashMap<Cell, Var> = variables(records).map(|(name, var)| (var, name)).collect();
    linearize(m, term, &names)
}

/// An error as the outcome `invalid(Error)`: it must not be thrown before the solver has agreed
/// to the constraints that came before it.
fn deferred(m: &mut Machine, exception: Exception) -> Result<Cell> {
    let Exception::Ball(ball) = exception else { return Err(exception) };
    Ok(m.structure("invalid", &[ball]))
}

fn value(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let outcome = match linear(m, args[0], Cell::NIL) {
        Ok(expr) => m.number(expr.unwrap_or_default().constant.into()),
        Err(exception) => deferred(m, exception)?,
    };
    Ok(m.unify(args[1], outcome))
}

fn constraint(m: &mut Machine, term: Cell, records: Cell) -> Result<Option<Constraint>> {
    let parts = term.as_compound().filter(|it| it.arity() == 2).and_then(|it| {
        let name = if it.name() == names::EQUAL { names::UNIFY } else { it.name() };
        Some((Relation::from_symbol(m.atoms.text(name))?, [it.arg(0), it.arg(1)]))
    });
    let (relation, sides) = parts.ok_or_else(|| m.expected("clpq_constraint", term))?;
    let difference = m.compound(names::MINUS, &sides);
    Ok(linear(m, difference, records)?.map(|expr| Constraint { relation, expr }))
}

fn assert(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let outcome = match constraint(m, args[0], args[1]) {
        Ok(Some(constraint)) => match constraint.expr.as_constant() {
            Some(value) if constraint.relation.holds(value) => m.atom("holds"),
            Some(_) => return Ok(false),
            None => {
                send(m, constraint);
                m.atom("sent")
            }
        },
        Ok(None) => m.atom("waits"),
        Err(exception) => deferred(m, exception)?,
    };
    Ok(m.unify(args[2], outcome))
}

fn send(m: &mut Machine, constraint: Constraint) {
    let slots = slots(m);
    // The solver needs a new choice point only if the engine has made one since it got its last,
    // and then the term that was made with that one lies below the engine's on the heap.
    let latest = m.slot(slots.depth).as_compound();
    if latest.is_none_or(|term| term.identity() as u64 <= m.trail_boundary()) {
        let depth = interface(m).push();
        let term = m.structure("depth", &[Cell::int(depth as i64)]);
        m.set_slot(slots.depth, term);
    }
    let vars = count(m.slot(slots.vars));
    interface(m).assert(constraint, vars);
}

fn solver_error(m: &mut Machine, fault: &Fault) -> Exception {
    let message = interface(m).describe(fault);
    let context = [m.new_var(), m.atom(&message)];
    let error = [m.atom("solver_error"), m.structure("context", &context)];
    Exception::Ball(m.compound(names::ERROR, &error))
}

/// Takes in the solver's replies: `all` that are owed, or those that have come.
fn listen(m: &mut Machine, all: bool) -> Result<()> {
    while !interface(m).listen(all).map_err(|fault| solver_error(m, &fault))? {
        m.check_interrupt()?;
    }
    Ok(())
}

fn news(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    listen(m, args[0].as_atom() == Some(names::TRUE))?;
    if interface(m).is_refuted() {
        return Ok(false);
    }
    let slot = slots(m).delivered;
    let delivered = count(m.slot(slot));
    let fresh = interface(m).fixed().iter().skip(delivered);
    let fresh: Vec<_> = fresh.map(|fixed| (fixed.var, fixed.value.clone())).collect();
    m.set_slot(slot, Cell::int((delivered + fresh.len()) as i64));
    let mut list = Cell::NIL;
    for (var, value) in fresh.into_iter().rev() {
        let pair = [record(m, var.index()).unwrap_or(Cell::NIL), m.number(value.into())];
        let pair = m.compound(names::MINUS, &pair);
        list = m.cons(pair, list);
    }
    Ok(m.unify(args[1], list))
}

fn due(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    let refuted = interface(m).is_refuted();
    let polls = &mut m.extension::<Store>().polls;
    *polls = polls.wrapping_add(1);
    Ok(refuted || polls.is_multiple_of(POLL_INTERVAL))
}

/// Asks a question of a solver that has agreed to every constraint, and reads the reply.
fn ask<T>(m: &mut Machine, question: Request, read: impl Fn(&Reply) -> Option<T>) -> Result<T> {
    interface(m).ask(question);
    listen(m, true)?;
    let reply = interface(m).take_answer().unwrap_or(Reply::Fail);
    read(&reply).ok_or_else(|| {
        let fault = interface(m).reject(&reply);
        solver_error(m, &fault)
    })
}

fn maximize(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut objective = linear(m, args[0], args[1])?.ok_or_else(|| m.instantiation_error())?;
    let constant = std::mem::take(&mut objective.constant);
    let at: Vec<Var> = variables(args[2]).map(|variable| variable.0).collect();
    let wanted = at.len();
    let optimum = ask(m, Request::Maximize { objective, at }, |reply| match reply {
        Reply::Optimum(optimum) if optimum.vertex.len() == wanted => Some(Some(optimum.clone())),
        Reply::Unbounded => Some(None),
        _ => None,
    })?;
    let Some(optimum) = optimum else { return Ok(false) };
    let values = std::iter::once(optimum.value + constant).chain(optimum.vertex);
    let values: Vec<Cell> = values.map(|value| m.number(value.into())).collect();
    let list = m.list(&values);
    Ok(m.unify(args[3], list))
}

fn project(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let targets: Vec<(Var, Cell)> = variables(args[0]).collect();
    let question = Request::Project(targets.iter().map(|target| target.0).collect());
    let constraints = ask(m, question, |reply| match reply {
        Reply::Constraints(constraints) => Some(constraints.clone()),
        _ => None,
    })?;
    let terms = residual::terms(m, constraints, &targets);
    let list = m.list(&terms);
    Ok(m.unify(args[1], list))
}

/// Unifies `term` with what a slot holds.
fn holds(m: &mut Machine, which: fn(Slots) -> Slot, term: Cell) -> bool {
    let slot = which(slots(m));
    m.unify(term, m.slot(slot))
}

fn add_waiting(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let slot = slots(m).waiting;
    let notes = m.cons(args[0], m.slot(slot));
    m.set_slot(slot, notes);
    Ok(true)
}

fn set_mode(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let slot = slots(m).mode;
    m.set_slot(slot, args[0]);
    Ok(true)
}

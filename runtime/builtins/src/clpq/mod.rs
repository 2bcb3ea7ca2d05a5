//! The built-ins that `library(clpq)` is written on. They compute what is known, and hand the rest to a
//! solver of [`tllp_solvers::linear`]. The library unifies and copies constrained variables, and holds
//! constraints until they are linear.

mod groups;
mod linearize;
mod residual;
mod variables;

use dashu_ratio::RBig;
use linearize::{Obstacle, linearize};
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, function, test};
use tllp_frontend::{Atom, names};
use tllp_solvers::linear::{
    Constraint, Fault, Fraction, Interface, Linear, Relation, Reply, Request, SolverCommand, Var,
};
use tllp_store::{Cell, Exception, Number, Result, Slot};
use variables::{Constraints, Record, State, count, state};

pub const BUILTINS: &[Builtin] = &[
    function(
        "$solver_post(?Constraint, -Outcome)",
        post,
        "Adds Constraint and gives `[]`, without waiting for the verdict. Or gives what is in the \
         way: `nonlinear`, `copy(Record)` or `invalid(Error)`.",
    ),
    function(
        "$solver_hear(?All, -Bound)",
        |m, a| Ok(hear(m, a[0].as_atom() == Some(names::TRUE))?.map(|n| Cell::int(n as i64))),
        "Binds the variables that the solver has determined, and counts them. If All is `true`, \
         waits for every verdict. Fails if the solver has refused a constraint.",
    ),
    test("$solver_due", due, "There may be verdicts, and it is time to look."),
    det(
        "$solver_renumber(+Record)",
        |m, a| Record::from_cell(a[0]).map_or(Ok(false), |it| it.renumber(m).map(|()| true)),
        "Makes Record that of a variable that is new to the solver.",
    ),
    test(
        "$solver_is_copy(+Record)",
        |m, a| Ok(Record::from_cell(a[0]).is_some_and(|it| it.is_copy(m))),
        "The number in Record belongs to the record that it was copied from.",
    ),
    function(
        "$solver_maximize(+Expression, +Records, -Optimum)",
        maximize,
        "Optimum lists the supremum of Expression, and then the value there of each of Records.",
    ),
    function(
        "$solver_project(+Records, -Constraints)",
        project,
        "Constraints are what the solver knows of the variables of Records.",
    ),
    det("$solver_add_waiting(+Note)", add_waiting, "Notes a constraint that is not linear."),
    test(
        "$solver_waiting(-Notes)",
        |m, a| Ok(holds(m, |state| state.waiting, a[0])),
        "Notes are all that were added, and not undone by backtracking.",
    ),
    test(
        "$solver_mode(-Mode)",
        |m, a| Ok(holds(m, |state| state.mode, a[0])),
        "Mode is `cfl` while such a program runs, and otherwise `[]`.",
    ),
    det("$solver_set_mode(+Mode)", set_mode, "Sets the mode, until backtracking."),
];

/// How many calls of `'$solver_due'` pass between two looks at the solver's pipe.
const POLL_INTERVAL: u32 = 64;

/// Has constraints solved by a child process, which starts when the first is sent.
pub fn use_solver_process(m: &mut Machine, command: SolverCommand) {
    m.extension::<Constraints>().interface = Interface::new(command);
}

fn number_of(fraction: Fraction) -> Number {
    fraction.as_integer().map_or_else(|| RBig::from(fraction).into(), Number::Int)
}

/// The interface, once it has caught up with the engine's backtracking.
fn interface(m: &mut Machine) -> &mut Interface {
    let slot = state(m).depth;
    let depth = m.store.slot(slot);
    let depth = count(depth.as_compound().map_or(depth, |term| term.arg(0)));
    let interface = &mut m.extension::<Constraints>().interface;
    interface.rewind(depth);
    interface
}

fn post(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    groups::forget_solved(m);
    let obstacle = match constraint(m, args[0]) {
        Ok(None) => return Ok(Some(Cell::NIL)),
        Ok(Some(constraint)) => return Ok(send(m, constraint, args[0])?.then_some(Cell::NIL)),
        Err(obstacle) => obstacle,
    };
    Ok(Some(match obstacle {
        Obstacle::Nonlinear => m.store.atom("nonlinear"),
        Obstacle::Copy(record) => m.store.structure("copy", &[record]),
        // It must not be thrown before the solver has agreed to the constraints before it.
        Obstacle::Invalid(Exception::Ball(ball)) => m.store.structure("invalid", &[ball]),
        Obstacle::Invalid(stop) => return Err(stop),
    }))
}

fn relation(name: Atom) -> Option<Relation> {
    Some(match name {
        names::UNIFY | names::EQUAL | names::IDENTICAL => Relation::Equal,
        names::NOT_EQUAL | names::NOT_UNIFY => Relation::NotEqual,
        names::LESS => Relation::Less,
        names::LESS_EQUAL => Relation::LessEqual,
        names::GREATER => Relation::Greater,
        names::GREATER_EQUAL => Relation::GreaterEqual,
        _ => return None,
    })
}

/// The constraint that `term` is, or `None` if it only gave a meaning to a new variable.
fn constraint(m: &mut Machine, term: Cell) -> std::result::Result<Option<Constraint>, Obstacle> {
    let parts = term.as_compound().filter(|it| it.arity() == 2);
    let parts = parts.and_then(|it| Some((relation(it.name())?, it.arg(0), it.arg(1))));
    let (relation, left, right) = parts.ok_or_else(|| m.store.expected("clpq_constraint", term))?;
    let is_plain =
        |m: &Machine, side: Cell| side.is_var() && m.store.attributes(side.deref()).is_none();
    let sides = [(left, right), (right, left)].into_iter();
    let assigned = sides.filter(|_| relation == Relation::Equal).find(|it| is_plain(m, it.0));
    if let Some((var, formula)) = assigned {
        let value = linearize(m, formula)?;
        if is_plain(m, var) {
            return Ok(assign(m, var, value)?);
        }
    }
    let difference = m.store.compound(names::MINUS, &[left, right]);
    Ok(Some(Constraint { relation, expr: linearize(m, difference)? }))
}

/// Makes a variable without attributes equal `value`, and gives what the solver must know of that.
fn assign(m: &mut Machine, var: Cell, value: Linear) -> Result<Option<Constraint>> {
    let mode = state(m).mode;
    if value.terms().is_empty() {
        let number = m.store.number(number_of(value.constant));
        m.store.unify(var, number);
    } else if m.store.slot(mode) != Cell::NIL {
        // Most such variables only carry a value to the next formula. Prolog could see one stay
        // unbound when its parts are determined, but equations cannot.
        Record::defined(m, var, &value)?;
    } else {
        let name = Record::numbered(m, var)?.name();
        return Ok(name.map(|it| Constraint { relation: Relation::Equal, expr: value.minus(it) }));
    }
    Ok(None)
}

/// Decides a constraint without variables, and sends any other. `source` is its term.
fn send(m: &mut Machine, constraint: Constraint, source: Cell) -> Result<bool> {
    if let Some(value) = constraint.expr.as_constant() {
        return Ok(constraint.relation.holds(value));
    }
    for name in constraint.expr.vars() {
        Record::named(m, name).map_or(Ok(()), |record| record.note(m, source))?;
    }
    let State { depth, vars, v, .. } = state(m);
    // The solver needs a new choice point only if the engine has made one since it got its last,
    // and then the term that was made with that one lies below the engine's on the heap.
    let latest = m.store.slot(depth).as_compound();
    if groups::admit(m, &constraint)
        || latest.is_none_or(|term| !m.store.is_newer_than_choice(term))
    {
        let deeper = Cell::int(interface(m).push() as i64);
        let term = m.store.compound(v, &[deeper]);
        m.store.set_slot(depth, term);
    }
    let vars = count(m.store.slot(vars));
    interface(m).assert(constraint, vars);
    Ok(hear(m, false)?.is_some())
}

fn solver_error(m: &mut Machine, fault: &Fault) -> Exception {
    let message = interface(m).describe(fault);
    let context = [m.store.new_var(), m.store.atom(&message)];
    let error = [m.store.atom("solver_error"), m.store.structure("context", &context)];
    Exception::Ball(m.store.compound(names::ERROR, &error))
}

/// Takes in the solver's replies: `all` that are owed, or those that have come.
fn listen(m: &mut Machine, all: bool) -> Result<()> {
    while !interface(m).listen(all).map_err(|fault| solver_error(m, &fault))? {
        m.store.check_interrupt()?;
    }
    Ok(())
}

/// Listens, and binds the variables found to be determined. Gives their number, or `None` to fail.
fn hear(m: &mut Machine, all: bool) -> Result<Option<usize>> {
    listen(m, all)?;
    let slot = state(m).delivered;
    let delivered = count(m.store.slot(slot));
    let interface = interface(m);
    if interface.is_refuted() {
        return Ok(None);
    }
    let fresh = interface.fixed().iter().skip(delivered);
    let fresh: Vec<_> = fresh.map(|fixed| (fixed.var, fixed.value.clone())).collect();
    let count = fresh.len();
    if count > 0 {
        m.store.set_slot(slot, Cell::int((delivered + count) as i64));
    }
    for (name, value) in fresh {
        if !Record::named(m, name).map_or(Ok(true), |record| record.bind(m, value))? {
            return Ok(None);
        }
    }
    Ok(Some(count))
}

fn due(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    let refuted = interface(m).is_refuted();
    let polls = &mut m.extension::<Constraints>().polls;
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

/// The number and the variable of each record in a list.
fn variables(records: Cell) -> impl Iterator<Item = (Var, Cell)> {
    let records = records.elements().filter_map(Record::from_cell);
    records.filter_map(|record| Some((record.name()?, record.var())))
}

fn maximize(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let mut objective = linearize(m, args[0]).map_err(|obstacle| match obstacle {
        Obstacle::Invalid(exception) => exception,
        Obstacle::Nonlinear | Obstacle::Copy(_) => m.store.instantiation_error(),
    })?;
    let constant = std::mem::take(&mut objective.constant);
    let at: Vec<Var> = variables(args[1]).map(|variable| variable.0).collect();
    let wanted = at.len();
    let optimum = ask(m, Request::Maximize { objective, at }, |reply| match reply {
        Reply::Optimum(optimum) if optimum.vertex.len() == wanted => Some(Some(optimum.clone())),
        Reply::Unbounded => Some(None),
        _ => None,
    })?;
    Ok(optimum.map(|optimum| {
        let values = std::iter::once(&optimum.value + &constant).chain(optimum.vertex);
        let values: Vec<Cell> = values.map(|value| m.store.number(number_of(value))).collect();
        m.store.list(&values)
    }))
}

fn project(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let targets: Vec<(Var, Cell)> = variables(args[0]).collect();
    let question = Request::Project(targets.iter().map(|target| target.0).collect());
    let constraints = ask(m, question, |reply| match reply {
        Reply::Constraints(constraints) => Some(constraints.clone()),
        _ => None,
    })?;
    let terms = residual::terms(m, constraints, &targets);
    Ok(Some(m.store.list(&terms)))
}

/// Unifies `term` with what a slot holds.
fn holds(m: &mut Machine, which: fn(State) -> Slot, term: Cell) -> bool {
    let slot = which(state(m));
    m.store.unify(term, m.store.slot(slot))
}

fn add_waiting(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let slot = state(m).waiting;
    let mut older = m.store.slot(slot);
    let is_done = |note: Cell| note.as_compound().is_some_and(|note| !note.arg(0).is_var());
    while let Some((_, rest)) = older.as_cons().filter(|&(note, _)| is_done(note)) {
        older = rest;
    }
    let notes = m.store.cons(args[0], older);
    m.store.set_slot(slot, notes);
    Ok(true)
}

fn set_mode(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let slot = state(m).mode;
    m.store.set_slot(slot, args[0]);
    Ok(true)
}

//! The primitives that `library/tabling.pl` is made of.
//!
//! An *answer term* is a structure of a call's variables, and then of its arguments that have a mode.

use super::components::{Offer, Work};
use super::reading::{self, unify_with};
use super::{Lookup, Pools, State, Tables};
use crate::builtin::{Builtin, control, det, function, test};
use crate::execute::Next;
use crate::{Machine, slots};
use tllp_frontend::{Atom, names};
use tllp_ir::{Mobility, PredId};
use tllp_store::{Cell, Continuation, Exception, Result, Store, Token};

pub const BUILTINS: &[Builtin] = &[
    function("$table_of(@Modes, @Values, @Clauses, -Answer, -Table)", table_of, ""),
    function("$table_size(+Table, -Size)", size, ""),
    det("$table_answer(+Table, ?Answer)", reading::only_answer, ""),
    function("$table_batch(+Table, +From, +Count, -Next, -Answers)", reading::stored, ""),
    det("$table_open(+Table)", open, ""),
    test("$is_unconstrained(@Answer)", is_unconstrained, ""),
    det("$table_close", close, ""),
    det("$table_add(+Table, @Answer)", add, ""),
    det("$table_is_undecided(+Table, +Order, @Answer)", is_undecided, ""),
    function("$table_rival(+Table, +Count, ?Answer, -Values)", rival, ""),
    det("$table_replace(+Table, @Answer, @Values)", replace, ""),
    control("$table_consume(+Table, -Consumer)", consume, ""),
    function("$table_next(+Consumer, +Count, -Answers)", reading::next, ""),
    det("$table_has_work", |m, _| Ok(m.tables.has_work()), ""),
    control("$table_work", work, ""),
    det("$abolish_tables", abolish, ""),
    function("$untabled_name(+Name, -Hidden)", untabled_name, ""),
];

pub(super) fn number(cell: Cell) -> u32 {
    cell.int_value() as u32
}

impl Machine {
    /// Changes the tables, and charges the machine for what they have grown by.
    #[inline(always)]
    fn with_tables<T>(&mut self, change: impl FnOnce(&mut Tables) -> T) -> T {
        let before = self.tables.bytes;
        let result = change(&mut self.tables);
        match self.tables.bytes.checked_sub(before) {
            Some(0) => {}
            Some(growth) => self.store.charge(growth),
            None => self.store.refund(before - self.tables.bytes),
        }
        result
    }

    /// Drops the open tables of the calls that an exception has left.
    #[inline]
    pub(crate) fn abandon_tables(&mut self) {
        let depth = self.store.slot(slots::TABLE_DEPTH).int_value() as usize;
        if depth < self.tables.depth() {
            self.with_tables(|tables| tables.abandon(depth));
        }
    }

    /// The predicate that has the clauses as the program wrote them: another one, if this one is tabled.
    pub fn untabled(&self, pred: PredId) -> PredId {
        if self.program[pred].clause_count() != 1 {
            return pred;
        }
        let (module, mut functor) = (self.program[pred].module, self.program[pred].functor);
        let hidden =
            self.store.atoms.find_reserved(self.store.atoms.text(functor.name)).and_then(|name| {
                functor.name = name;
                self.program.defined(module, functor)
            });
        hidden.filter(|&hidden| self.program[hidden].clause_count() > 0).unwrap_or(pred)
    }

    /// The name that the clauses of a tabled predicate get. It prints as their own, but no program can spell it.
    pub fn untabled_name(&mut self, name: Atom) -> Atom {
        let text = self.store.atoms.shared_text(name);
        self.store.atoms.intern_reserved(&text)
    }

    /// The module of the library that drives the tables.
    fn tabling_module(&mut self) -> Atom {
        let known = self.control.tabling_module;
        let module = known.unwrap_or_else(|| {
            let pred = self.system_pred("$table_produce", 4);
            self.program[pred].module
        });
        *self.control.tabling_module.insert(module)
    }

    #[cold]
    fn reached_resource(&mut self, pool: u32) -> Exception {
        let culprit = self.pred_indicator(self.resources.pred(pool));
        let error = self.store.permission_error("table", "resource", culprit);
        self.store.explain(error, "a tabled call cannot depend on resources from outside it")
    }

    fn pools_in_scope(&self) -> Pools {
        if self.store.slot(slots::NEWEST) == Cell::int(0) {
            return Pools::new();
        }
        (0..self.resources.pool_count()).filter(|&pool| self.resources.has_alive(pool)).collect()
    }
}

/// The answer term for variables of which the first `count` are the arguments that have a mode.
fn answer_term(store: &mut Store, variables: &[Cell], count: usize) -> Cell {
    match variables.split_at(count) {
        ([], key) => store.compound(names::SCOPE, key),
        (values, key) => store.compound(names::SCOPE, &[key, values].concat()),
    }
}

/// Values are distinct variables, one for each of the Modes.
fn table_of(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let flattener = &mut m.tables.flattener;
    flattener.clear();
    flattener.add(&mut m.store, args[0])?;
    flattener.add(&mut m.store, args[1])?;
    let count = flattener.variables.len();
    flattener.add(&mut m.store, args[2])?;
    let answer = answer_term(&mut m.store, &flattener.variables, count);
    let table = m.with_tables(Tables::find_or_add);
    Ok(m.store.unify(args[3], answer).then_some(Cell::int(table.into())))
}

/// The number of a complete table's answers, or else -1 for an open table and -2 for a fresh one.
fn size(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let table = &m.tables.all[number(args[0]) as usize];
    let size = match table.state {
        State::Fresh => -2,
        State::Open(_) => -1,
        State::Complete(_) => table.answers.len().into(),
    };
    if let State::Complete(Some(consulted)) = table.state {
        let pools = &m.tables.consulted[consulted as usize];
        if let Some(&pool) = pools.iter().find(|&&pool| m.resources.has_alive(pool)) {
            return Err(m.reached_resource(pool));
        }
        m.tables.evaluation.consult(pools);
    }
    Ok(Some(Cell::int(size)))
}

/// The clauses run a level up, so they consume nothing from outside, and the runtime sees each of their look-ups.
fn open(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let exposed = m.pools_in_scope();
    if m.tables.depth() == 0 {
        m.enter_level(crate::resources::NEVER);
    }
    m.with_tables(|tables| tables.open(number(args[0]), exposed));
    m.store.set_slot(slots::TABLE_DEPTH, Cell::int(m.tables.depth() as i64));
    Ok(true)
}

fn is_unconstrained(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    Ok(args[0].arguments().all(|variable| m.store.attributes(variable.deref()).is_none()))
}

fn close(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    m.with_tables(Tables::close).map(|()| true).map_err(|pool| m.reached_resource(pool))
}

/// Offers a table the answer with this key and these values. Gives the number of the answer that is in its way.
#[inline(always)]
fn offer(
    m: &mut Machine,
    table: Cell,
    key: impl Iterator<Item = Cell>,
    values: impl Iterator<Item = Cell>,
    how: Offer,
) -> Result<Option<u32>> {
    let flattener = &mut m.tables.flattener;
    flattener.clear();
    for term in key {
        flattener.add(&mut m.store, term)?;
    }
    let key_length = flattener.tokens.len();
    for term in values {
        flattener.add(&mut m.store, term)?;
    }
    if !flattener.variables.is_empty() && m.store.has_attributed() {
        refuse_domains(m)?;
    }
    let rival = m
        .with_tables(
            #[inline(always)]
            |tables| tables.offer(number(table), key_length, how),
        )
        .err();
    if rival.is_none() {
        // A loop by failure may pass no heap check.
        m.store.reserve(0)?;
    }
    Ok(rival)
}

/// An answer is kept without attributes, and a variable without its finite domain would allow wrong values.
#[cold]
fn refuse_domains(m: &mut Machine) -> Result<()> {
    let Some(module) = m.store.atoms.find("clpfd").map(Cell::atom) else { return Ok(()) };
    let has_domain = |&var: &Cell| {
        let first = m.store.attributes(var).and_then(Cell::as_compound);
        std::iter::successors(first, |link| link.arg(2).as_compound())
            .any(|link| link.arg(0) == module)
    };
    let Some(var) = m.tables.flattener.variables.iter().copied().find(has_domain) else {
        return Ok(());
    };
    let error = m.store.type_error("free_of_attvar", var);
    Err(m.store.explain(error, "a table cannot keep constraints: label the answer first"))
}

fn add(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let mut tokens = args[1].arguments().map(Token::of_constant);
    let hash = match (tokens.len(), tokens.next().flatten()) {
        (1, Some(only)) => Lookup::exact_hash(&[only]),
        (2, Some(first)) => {
            tokens.next().flatten().and_then(|second| Lookup::exact_hash(&[first, second]))
        }
        _ => None,
    };
    // In a recursion, most answers have been found before.
    if hash.is_some_and(|hash| m.tables.is_known(number(args[0]), hash)) {
        Ok(true)
    } else {
        add_any(m, args)
    }
}

#[inline(never)]
fn add_any(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    offer(m, args[0], args[1].arguments(), std::iter::empty(), Offer::Add).map(|_| true)
}

/// For the modes `min` and `max` alone: keeps an answer if it is new, or if its value is in this Order to the old
/// one. It then fails, unless one of the two is no small integer.
fn is_undecided(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let key_count = args[2].arguments().len() - 1;
    let (key, value) = (args[2].arguments().take(key_count), args[2].arguments().skip(key_count));
    let Some(new) = value.clone().next().and_then(Cell::as_int) else { return Ok(true) };
    let Some(rival) = offer(m, args[0], key.clone(), value.clone(), Offer::Add)? else {
        return Ok(false);
    };
    let key_length = m.tables.flattener.tokens.len() - 1;
    let tokens = m.tables.all[number(args[0]) as usize].answers.get(rival);
    let Some(old) = tokens.and_then(|tokens| tokens.get(key_length)?.constant()?.as_int()) else {
        return Ok(true);
    };
    let is_better = if args[1] == names::LESS.into() { new < old } else { new > old };
    if is_better {
        offer(m, args[0], key, value, Offer::Improve)?;
    }
    Ok(false)
}

/// Adds an answer with Count values, and fails, unless the table has one with its key. Values are then those of that.
fn rival(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let count = number(args[1]) as usize;
    let key_count = args[2].arguments().len() - count;
    let (key, values) = (args[2].arguments().take(key_count), args[2].arguments().skip(key_count));
    let Some(rival) = offer(m, args[0], key.clone(), values, Offer::Add)? else { return Ok(None) };
    let Some(tokens) = m.tables.all[number(args[0]) as usize].answers.get(rival) else {
        return Ok(None);
    };
    let values = m.store.fresh_list(count);
    let terms = key.chain(values.elements());
    Ok(unify_with(&mut m.store, &mut m.tables.flattener, terms, tokens)?.then_some(values))
}

fn replace(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let key_count = args[1].arguments().len() - args[2].elements().count();
    offer(m, args[0], args[1].arguments().take(key_count), args[2].elements(), Offer::Replace)
        .map(|_| true)
}

/// Returns now, and again each time that the table has more answers for the consumer.
fn consume(m: &mut Machine) -> Result<Next> {
    let State::Open(place) = m.tables.all[number(m.store.regs.x[0].deref()) as usize].state else {
        return Ok(Next::Fail);
    };
    m.store.unify(m.store.regs.x[1], Cell::int(m.tables.next_consumer().into()));
    let (driver, program) = (m.tabling_module(), &m.program);
    // The other libraries may hold choice points as data.
    let returns = m.store.suspend(|place: &Continuation| {
        match program[PredId::from_u32(place.pred)].module {
            module if module == driver => place.mobility,
            module if program.is_system(module) => Mobility::Fixed,
            _ => Mobility::Movable,
        }
    });
    let exposed = m.pools_in_scope();
    m.with_tables(|tables| tables.add_consumer(place, returns, &exposed));
    Ok(Next::Proceed)
}

fn work(m: &mut Machine) -> Result<Next> {
    let table = match m.tables.take_work() {
        None => return Ok(Next::Fail),
        Some(Work::Resume(returns)) => {
            // SAFETY: no code is freed while a table is open.
            return unsafe { m.store.reinstate(returns) }.map(|()| Next::Proceed);
        }
        Some(Work::Rerun(table)) => table,
    };
    let (flattener, mut call) =
        (&mut m.tables.flattener, &m.tables.calls[m.tables.all[table as usize].call.clone()]);
    m.store.reserve(2 * call.len())?;
    flattener.clear();
    let [modes, values, clauses] = [(); 3].map(|()| flattener.take(&mut m.store, &mut call));
    let answer = answer_term(&mut m.store, &flattener.variables, values.elements().count());
    Ok(m.tail_call("$table_produce", &[Cell::int(table.into()), modes, answer, clauses]))
}

/// Fails while a table is open.
fn abolish(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    if m.tables.depth() > 0 {
        return Ok(false);
    }
    let driver = m.tabling_module();
    let is_being_read =
        m.store.retried_predicates().any(|pred| m.program[PredId::from_u32(pred)].module == driver);
    m.with_tables(|tables| tables.abolish(is_being_read));
    Ok(true)
}

fn untabled_name(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    Ok(args[0].as_atom().map(|name| m.untabled_name(name).into()))
}

//! The instructions that compiled code and `call/1` put around the goals of TLLP's connectives.
//!
//! `erase` takes nothing. It lowers the *slack* to the current time, and a resource that is left at
//! the end of its scope counts as erased if the slack of that scope covers it.
//!
//! `!G` and the right side of `&` run one *level* up, from where a once-only resource of a lower
//! level is hidden unless the level's filter, a slack, covers it. The left side of `&` logs what it
//! consumes; those resources are revived, and raised to the new level, for the right side.

use super::NEVER;
use super::entry::{Change, Entry, Id, State};
use crate::builtin::{Builtin, det, function};
use crate::observer::Event;
use crate::{Machine, slots};
use tllp_frontend::clause::Lifetime;
use tllp_frontend::names;
use tllp_ir::PredId;
use tllp_store::{Cell, Result};

pub const BUILTINS: &[Builtin] = &[
    det(
        "$add_exact_timed_res(+Pred, +Head, +Closure, +Delay)",
        |m, args| add(m, args, Lifetime::Exact),
        "",
    ),
    det(
        "$add_timed_res(+Pred, +Head, +Closure, +Delay)",
        |m, args| add(m, args, Lifetime::Lasting),
        "",
    ),
    det(
        "$add_exp_res(+Pred, +Head, +Closure, +Delay)",
        |m, args| add(m, args, Lifetime::Unlimited),
        "",
    ),
    det("$add_alternative_res(+Pred, +Head, +Closure)", add_alternative, ""),
    function(
        "$add_formula(+Module, :Formula, +Unlimited, -Count)",
        super::formula::add_formula,
        "",
    ),
    function("$begin_scope(-Slack)", |m, _| Ok(Some(m.take_slack())), ""),
    det("$end_scope(+Count, +Slack)", end_scope, ""),
    det("$begin_next", |m, _| Ok(m.advance_time(1)), ""),
    det("$end_next", |m, _| Ok(m.advance_time(-1)), ""),
    det("$top", top, ""),
    function("$begin_bang(-Slack)", begin_bang, ""),
    det("$end_bang(+Slack)", end_bang, ""),
    function("$begin_with(-Left)", begin_with, ""),
    function("$mid_with(+Left, -Right)", mid_with, ""),
    det("$end_with(+Right)", end_with, ""),
];

impl Machine {
    /// Adds a resource of one clause, `delay` ticks from now.
    pub(super) fn add_resource(
        &mut self,
        pred: PredId,
        [head, closure]: [Cell; 2],
        delay: i64,
        lifetime: Lifetime,
    ) {
        let entry = Entry::new(
            head,
            closure,
            self.number_in(slots::TIME) + delay,
            lifetime,
            self.number_in(slots::LEVEL) as u32,
        );
        let id = self.add_entry(pred, entry);
        self.observe(Event::Added(id));
    }

    /// Adds one more clause to the newest resource.
    pub(super) fn add_alternative(&mut self, pred: PredId, [head, closure]: [Cell; 2]) {
        let newest = self.resources.top;
        let Entry { time, lifetime, level, .. } = *self.resources.entry(newest);
        let id = self.add_entry(pred, Entry::new(head, closure, time, lifetime, level));
        self.resources.join(id, newest);
        self.observe(Event::Added(id));
    }

    fn add_entry(&mut self, pred: PredId, entry: Entry) -> Id {
        let pool = self.program[pred].resources.expect("a resource's predicate is declared first");
        if entry.closure != Cell::NIL {
            self.expect_rule_resources(pred);
        }
        let id = self.resources.add(pool, entry);
        self.store.trail_change(id.record(Change::Added));
        self.account_for_resources();
        id
    }

    /// Brings the memory that the machine is charged for the pool up to date.
    pub(crate) fn account_for_resources(&mut self) {
        let bytes = self.resources.bytes();
        let charged = std::mem::replace(&mut self.resources.charged, bytes);
        self.store.refund(charged);
        self.store.charge(bytes);
    }

    /// Starts a new slack, and gives the old one.
    fn take_slack(&mut self) -> Cell {
        let slack = self.store.slot(slots::SLACK);
        self.store.set_slot(slots::SLACK, Cell::int(NEVER));
        slack
    }

    fn lower_slack(&mut self, slack: i64) {
        self.store.set_slot(slots::SLACK, Cell::int(slack.min(self.number_in(slots::SLACK))));
    }

    fn advance_time(&mut self, ticks: i64) -> bool {
        self.store.set_slot(slots::TIME, Cell::int(self.number_in(slots::TIME) + ticks));
        true
    }

    fn enter_level(&mut self, filter: Cell) {
        let filters = self.store.cons(filter, self.store.slot(slots::FILTERS));
        self.store.set_slot(slots::FILTERS, filters);
        self.store.set_slot(slots::LEVEL, Cell::int(self.number_in(slots::LEVEL) + 1));
    }

    /// Gives the filter of the level that is left.
    fn leave_level(&mut self) -> i64 {
        let Some((filter, outer)) = self.store.slot(slots::FILTERS).as_cons() else { return NEVER };
        self.store.set_slot(slots::FILTERS, outer);
        self.store.set_slot(slots::LEVEL, Cell::int(self.number_in(slots::LEVEL) - 1));
        filter.int_value()
    }

    /// Gives the old level.
    fn set_level(&mut self, id: Id, level: i64) -> Cell {
        let old = Cell::int(
            std::mem::replace(&mut self.resources.entry_mut(id).level, level as u32).into(),
        );
        self.store.trail_replacement(id.record(Change::Level), old.int_value());
        old
    }
}

fn pred(number: Cell) -> PredId {
    PredId::from_u32(number.int_value() as u32)
}

fn add(m: &mut Machine, args: &[Cell], lifetime: Lifetime) -> Result<bool> {
    m.add_resource(pred(args[0]), [args[1], args[2]], args[3].int_value(), lifetime);
    Ok(true)
}

fn add_alternative(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.add_alternative(pred(args[0]), [args[1], args[2]]);
    Ok(true)
}

/// Takes the newest entries out of scope. Fails if one is neither consumed nor covered.
fn end_scope(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let slack = m.number_in(slots::SLACK);
    for unchecked in (1..=args[0].int_value() as usize).rev() {
        let id = m.resources.top;
        let entry = m.resources.entry(id);
        let change = match entry.state {
            State::Consumed => Change::LeftConsumed,
            _ if entry.lifetime == Lifetime::Unlimited || entry.is_covered(slack) => {
                m.observe(Event::Released(id));
                Change::LeftUnused
            }
            _ => {
                m.observe(Event::LeftOver(unchecked));
                return Ok(false);
            }
        };
        m.resources.top = m.resources.entry(id).below;
        m.resources.set_state(id, State::OutOfScope);
        m.store.trail_change(id.record(change));
    }
    m.lower_slack(args[1].int_value());
    Ok(true)
}

fn top(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    m.lower_slack(m.number_in(slots::TIME));
    Ok(true)
}

fn begin_bang(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    m.enter_level(Cell::int(NEVER));
    m.observe(Event::Bang);
    Ok(Some(m.store.slot(slots::SLACK)))
}

fn end_bang(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.leave_level();
    m.store.set_slot(slots::SLACK, args[0]);
    Ok(true)
}

fn begin_with(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    let outer = [m.take_slack(), m.store.slot(slots::WITH_FLOOR), m.store.slot(slots::CONSUMED)];
    m.store.set_slot(slots::WITH_FLOOR, Cell::int(m.resources.clock as i64 + 1));
    m.store.set_slot(slots::CONSUMED, Cell::NIL);
    Ok(Some(m.store.compound(names::WITH, &outer)))
}

fn mid_with(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let Some([outer_slack, outer_floor, outer_log]) = args[0].args_of(names::WITH) else {
        return Ok(None);
    };
    let level = m.number_in(slots::LEVEL) + 1;
    let mut revived = Cell::NIL;
    for id in m.store.slot(slots::CONSUMED).elements().map(Id::from_cell) {
        m.resources.set_state(id, State::Available);
        m.store.trail_change(id.record(Change::Revived));
        let old_level = m.set_level(id, level);
        revived = m.store.list_onto(&[id.to_cell(), old_level], revived);
    }
    m.store.set_slot(slots::WITH_FLOOR, outer_floor);
    m.store.set_slot(slots::CONSUMED, outer_log);
    let left_slack = m.take_slack();
    m.enter_level(left_slack);
    m.observe(Event::RightSide(revived));
    Ok(Some(m.store.compound(names::WITH, &[outer_slack, revived])))
}

fn end_with(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some([outer_slack, revived]) = args[0].args_of(names::WITH) else { return Ok(false) };
    let right_slack = m.number_in(slots::SLACK);
    let mut revived = revived.elements();
    while let (Some(id), Some(old_level)) = (revived.next().map(Id::from_cell), revived.next()) {
        let entry = m.resources.entry(id);
        if entry.state == State::Available {
            if !entry.is_covered(right_slack) {
                m.observe(Event::Unbalanced(id));
                return Ok(false);
            }
            m.consume(id);
        }
        m.set_level(id, old_level.int_value());
    }
    let left_slack = m.leave_level();
    m.store.set_slot(
        slots::SLACK,
        Cell::int(left_slack.max(right_slack).min(outer_slack.int_value())),
    );
    Ok(true)
}

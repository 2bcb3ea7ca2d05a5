//! The instructions around the goals of `!G` and `G1 & G2`.
//!
//! `!G` and the right side of `&` run one *level* up, from where a once-only resource of a lower level is hidden
//! unless the level's filter, a slack, covers it. The left side of `&` logs what it consumes; those resources are
//! revived, and raised to the new level, for the right side. Each of these goals starts with no `erase` behind it.

use super::NEVER;
use super::entry::{Entry, Mark, NONE};
use crate::observer::Event;
use crate::{Machine, slots};
use tllp_frontend::names;
use tllp_ir::entry::{INFO, STATE};
use tllp_store::{Cell, Result};

impl Machine {
    /// Starts a new list of `erase`s, and gives the old one.
    fn take_erases(&mut self) -> Cell {
        let erases = self.store.slot(slots::ERASES);
        self.store.set_slot(slots::ERASES, NONE);
        erases
    }

    /// The same, but gives the earliest time of the old ones.
    fn take_slack(&mut self) -> i64 {
        Mark::first_time_after(self.take_erases(), NONE).unwrap_or(NEVER)
    }

    fn level(&self) -> i64 {
        self.store.slot(slots::LEVEL).int_value()
    }

    pub(crate) fn enter_level(&mut self, filter: i64) {
        let filters = self.store.cons(Cell::int(filter), self.store.slot(slots::FILTERS));
        self.store.set_slot(slots::FILTERS, filters);
        self.store.set_slot(slots::LEVEL, Cell::int(self.level() + 1));
    }

    /// Gives the filter of the level that is left.
    fn leave_level(&mut self) -> i64 {
        let Some((filter, outer)) = self.store.slot(slots::FILTERS).as_cons() else { return NEVER };
        self.store.set_slot(slots::FILTERS, outer);
        self.store.set_slot(slots::LEVEL, Cell::int(self.level() - 1));
        filter.int_value()
    }

    fn set_level(&mut self, entry: Entry, level: i64) {
        self.store.assign_field(entry.0, INFO, entry.info_with(entry.pool(), level));
    }
}

pub fn begin_bang(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    m.enter_level(NEVER);
    m.observe(Event::Bang);
    Ok(Some(m.take_erases()))
}

pub fn end_bang(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    m.leave_level();
    m.store.set_slot(slots::ERASES, args[0]);
    Ok(true)
}

pub fn begin_with(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    let outer = [m.take_erases(), m.store.slot(slots::WITH_FLOOR), m.store.slot(slots::CONSUMED)];
    let floor = m.store.compound(names::WITH, &outer);
    m.store.set_slot(slots::WITH_FLOOR, floor);
    m.store.set_slot(slots::CONSUMED, Cell::NIL);
    Ok(Some(floor))
}

pub fn mid_with(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let Some([outer_erases, outer_floor, outer_log]) = args[0].args_of(names::WITH) else {
        return Ok(None);
    };
    // Each entry is followed by its old level.
    let (mut revived, mut ids) = (Cell::NIL, Cell::NIL);
    for entry in m.store.slot(slots::CONSUMED).elements().filter_map(Entry::of) {
        revived = m.store.list_onto(&[entry.cell(), Cell::int(entry.level())], revived);
        m.store.unbind_field(entry.0, STATE);
        m.set_level(entry, m.level() + 1);
        m.resources.pools[entry.pool() as usize]
            .indexes
            .iter_mut()
            .for_each(|index| index.forget_provisional_skips());
        if m.is_observed() {
            ids = m.store.cons(entry.id().to_cell(), ids);
        }
    }
    m.store.set_slot(slots::WITH_FLOOR, outer_floor);
    m.store.set_slot(slots::CONSUMED, outer_log);
    let left_slack = m.take_slack();
    m.enter_level(left_slack);
    m.observe(Event::RightSide(ids));
    Ok(Some(m.store.compound(names::WITH, &[outer_erases, revived])))
}

pub fn end_with(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some([outer_erases, revived]) = args[0].args_of(names::WITH) else { return Ok(false) };
    let (right_slack, mut revived) = (m.take_slack(), revived.elements());
    while let (Some(entry), Some(old_level)) = (revived.next().and_then(Entry::of), revived.next())
    {
        if entry.is_alive() {
            if !entry.is_covered(right_slack) {
                m.observe(Event::Unbalanced(entry.id()));
                return Ok(false);
            }
            m.consume(entry, m.store.trail_boundary());
        }
        m.set_level(entry, old_level.int_value());
    }
    let slack = m.leave_level().max(right_slack);
    m.store.set_slot(slots::ERASES, outer_erases);
    if slack != NEVER {
        m.erase_at(slack);
    }
    Ok(true)
}

//! Delays that are computed, and the ticks for which resources wait.

use super::entry::Entry;
use super::listing::Id;
use super::search::Situation;
use crate::Machine;
use std::collections::BTreeSet;
use tllp_store::{Cell, Result};

/// Leaves room among the small integers for every delay that a program can write out.
const MAX_TICK: i64 = 1 << 59;

/// The entries that were added with a delay, by their first tick.
pub(super) struct Agenda(BTreeSet<(i64, Id)>);

impl Agenda {
    pub fn insert(&mut self, entry: Entry) {
        self.0.insert((entry.time(), entry.id()));
    }

    pub fn remove(&mut self, entry: Entry) {
        self.0.remove(&(entry.time(), entry.id()));
    }
}

impl Machine {
    /// `earlier` ticks, and as many more as an expression gives.
    pub(super) fn add_delay(&mut self, earlier: i64, expression: Cell) -> Result<i64> {
        let value = match expression.as_int() {
            Some(_) => expression,
            None => self.eval(expression).map(|number| self.store.number(number))?,
        };
        let ticks = (self.store.expect_natural(value)? as i64).saturating_add(earlier);
        if ticks > MAX_TICK - self.now() {
            Err(self.store.representation_error("max_tick"))
        } else {
            Ok(ticks)
        }
    }

    /// The earliest later tick at which a resource becomes usable.
    pub fn next_tick(&mut self) -> Option<i64> {
        if self.resources.agenda.is_none() {
            self.resources.forbid_additions();
        }
        let (at, pools) = (Situation::of(&self.store), &self.resources.pools);

        let Agenda(waiting) = self.resources.agenda.get_or_insert_with(|| {
            let entries =
                pools.iter().flat_map(|pool| pool.front.members.iter()).map(|member| member.entry);
            Agenda(
                entries
                    .filter(|entry| entry.time() > 0)
                    .map(|entry| (entry.time(), entry.id()))
                    .collect(),
            )
        });
        let entries =
            waiting.range((at.now + 1, Id::default())..).map(|(_, id)| id.entry_in(pools));
        entries.filter(|&entry| entry.is_alive() && at.sees(entry)).map(Entry::time).next()
    }
}

pub fn delay(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    Ok(Some(Cell::int(m.add_delay(args[1].int_value(), args[0])?)))
}

//! Constraints given by listing: an element of a list, and a row of a table.

use crate::finite::agenda::Event;
use crate::finite::bits::WINDOW;
use crate::finite::propagator::{Kind, Propagator};
use crate::finite::{Domain, Int, Outcome, Solver, Span, Var, Word, require};
use smallvec::SmallVec;

/// Support is noted in bits for a domain of up to so many windows.
const MAX_WINDOWS: i64 = 32;

/// The values of a variable for which support has been found.
enum Support {
    Bits { from: i64, windows: SmallVec<[u64; 4]> },
    Spans(Vec<Span>),
}

/// The first value of each window.
fn starts(from: i64) -> impl Iterator<Item = i64> {
    (0..).map(move |index| from + index * WINDOW)
}

impl Support {
    #[inline]
    fn none<W: Word>(x: Var<W>) -> Support {
        match (x.max() - x.min()) / WINDOW {
            last if x.is_small() && last < MAX_WINDOWS => {
                Support::Bits { from: x.min(), windows: SmallVec::from_elem(0, last as usize + 1) }
            }
            _ => Support::Spans(Vec::new()),
        }
    }

    /// Adds a value that the variable has.
    #[inline(always)]
    fn add<W: Word>(&mut self, value: W) {
        match self {
            Support::Bits { from, windows } => {
                let offset = (value.value() - *from) as usize;
                windows[offset / WINDOW as usize] |= 1 << (offset % WINDOW as usize);
            }
            Support::Spans(spans) => spans.push(Span::point(Int::of(value))),
        }
    }

    fn add_domain<W: Word>(&mut self, other: Var<W>) {
        match self {
            Support::Bits { from, windows } => {
                for (bits, from) in windows.iter_mut().zip(starts(*from)) {
                    if other.is_small() {
                        *bits |= other.window(from);
                    } else {
                        let members = (0..WINDOW).filter(|at| other.contains(&(from + at).into()));
                        members.for_each(|at| *bits |= 1 << at);
                    }
                }
            }
            Support::Spans(spans) => spans.extend_from_slice(other.domain().spans()),
        }
    }
}

#[inline(always)]
fn contains_word<W: Word>(x: Var<W>, value: W) -> bool {
    if x.is_small() && value.is_small() {
        x.has(value.value())
    } else {
        x.contains(&Int::of(value))
    }
}

const INDEX: usize = 1;
const VALUE: usize = 2;

/// The table's values, row after row.
const CELLS: usize = 1;
/// A node with the number of each row. Those that are still possible come first.
const ROWS: usize = 2;
const LIVE_ROWS: usize = 3;
const COLUMNS: usize = 4;

impl<W: Word> Solver<'_, W> {
    fn keep_supported(&mut self, x: Var<W>, support: Support) -> Outcome {
        match support {
            Support::Bits { from, windows } => {
                let mut windows = windows.iter().zip(starts(from));
                windows.try_for_each(|(bits, from)| self.remove_bits(x, from, !bits))
            }
            Support::Spans(spans) => self.restrict(x, &Domain::from_iter(spans)),
        }
    }

    /// `value` is the item at `index`, from 1. The arguments are these two and then the items.
    pub fn post_element(
        &mut self,
        source: W,
        index: Var<W>,
        items: &[Var<W>],
        value: Var<W>,
    ) -> Outcome {
        self.confine(index, &Span::new(1, items.len() as i64))?;
        self.post_global(
            Kind::Element,
            &[source],
            &[&[index, value], items].concat(),
            Event::Domain,
        );
        Ok(())
    }

    pub(in crate::finite) fn element(&mut self, p: Propagator<W>) -> Outcome<bool> {
        let (index, value) = (p.var(INDEX), p.var(VALUE));
        let item = |position: i64| p.var(VALUE + position as usize);
        let mut support = Support::none(value);
        for position in index.values() {
            let item = item(position);
            let [min, max] = item.bound_words();
            let is_constant = min == max && min.is_small();
            if is_constant && contains_word(value, min) {
                support.add(min);
            } else if !is_constant && item.meets(value) {
                support.add_domain(item);
            } else {
                self.remove(index, position)?;
            }
        }
        self.keep_supported(value, support)?;
        if !index.is_fixed() {
            return Ok(false);
        }
        let chosen = item(index.min());
        let mut support = Support::none(chosen);
        support.add_domain(value);
        self.keep_supported(chosen, support)?;
        Ok(value.is_fixed())
    }

    /// The variables are one of the rows of `cells`, a node with the values of row after row.
    pub fn post_table(&mut self, source: W, vars: &[Var<W>], cells: W) {
        let count = (cells.fields() / vars.len()) as i64;
        let rows: Vec<W> = (0..count).map(W::small).collect();
        let first = [source, cells, W::node(self.heap, &rows), W::small(count)];
        self.post_global(Kind::Table, &first, vars, Event::Domain);
    }

    /// Simple tabular reduction: drops the rows that have become impossible, and keeps the values
    /// of the rest.
    pub(in crate::finite) fn table(&mut self, p: Propagator<W>) -> Outcome<bool> {
        let (cells, rows, before) = (p.arg(CELLS), p.arg(ROWS), p.int(LIVE_ROWS) as usize);
        let vars: SmallVec<[Var<W>; 8]> = p.vars(COLUMNS).collect();
        let open = vars.iter().filter(|x| !x.is_fixed()).count();
        let mut supports: SmallVec<[Support; 8]> = vars.iter().map(|&x| Support::none(x)).collect();
        let mut live = before;
        for place in (0..before).rev() {
            let start = rows.get(place).value() as usize * vars.len();
            let row = (start..start + vars.len()).map(|cell| cells.get(cell));
            if vars.iter().zip(row.clone()).all(|(&x, value)| contains_word(x, value)) {
                supports.iter_mut().zip(row).for_each(|(support, value)| support.add(value));
            } else {
                live -= 1;
                rows.swap(self.heap, place, live);
            }
        }
        require(live > 0)?;
        if live != before {
            p.set_int(self.heap, LIVE_ROWS, live as i64);
        }
        vars.iter().zip(supports).try_for_each(|(&x, support)| self.keep_supported(x, support))?;
        Ok(open <= 1 || live == 1)
    }
}

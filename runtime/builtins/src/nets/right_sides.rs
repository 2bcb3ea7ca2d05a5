//! Reading the right sides of rules, once their goals have run.

use super::marking::{Id, Marking};
use super::tokens::{Give, amount, text, within_limit};
use tllp_engine::Machine;
use tllp_frontend::{Atom, names};
use tllp_store::{Cell, Exception, Result, Store};

/// A right side with this many parts is checked for cycles, and against the memory limit.
const CHECKED_PARTS: usize = 1 << 16;

/// What the `*` and `@` around some tokens come to.
#[derive(Clone, Copy)]
struct Scale {
    count: i64,
    delay: i64,
}

impl Scale {
    const ONE: Scale = Scale { count: 1, delay: 0 };

    #[inline]
    fn times(self, store: &mut Store, factor: i64) -> Result<Self> {
        Ok(Self {
            count: within_limit(store, self.count.saturating_mul(factor), "a count")?,
            ..self
        })
    }

    #[inline]
    fn later(self, store: &mut Store, ticks: i64) -> Result<Self> {
        Ok(Self { delay: within_limit(store, self.delay + ticks, "a delay")?, ..self })
    }
}

/// What `None` stands for is known only when the rule fires.
#[derive(Clone, Copy)]
enum Part {
    Times(Option<i64>),
    Later(Option<i64>),
    Token(Option<Id>),
    /// A variable, which may stand for a whole right side.
    Any,
}

/// A right side as far as its text tells. Each part has the number of the `*` or `@` around it, from 1, or 0.
#[derive(Default)]
pub struct Template(Vec<(usize, Part)>);

impl Template {
    /// Reads the list that `library/nets.pl` describes.
    pub fn read(store: &mut Store, marking: &mut Marking, parts: Cell) -> Result<Self> {
        let mut template = Self::default();
        for part in parts.elements().filter_map(Cell::as_compound) {
            let known = part.arg(1).elements().next();
            let kind = match (store.atoms.text(part.name()), known) {
                ("times", _) => Part::Times(known.map(Cell::int_value)),
                ("later", _) => Part::Later(known.map(Cell::int_value)),
                ("any", _) => Part::Any,
                (_, Some(token)) => Part::Token(marking.token(store, token)?),
                (_, None) => Part::Token(None),
            };
            template.0.push((part.arg(0).int_value() as usize, kind));
        }
        Ok(template)
    }
}

pub struct RightSides {
    times: Atom,
    later: Atom,
    /// Wraps a token that might look like a connective.
    literal: Atom,
    pending: Vec<(Cell, Scale)>,
    scales: Vec<Scale>,
    gives: Vec<Give>,
}

impl RightSides {
    pub fn new(store: &mut Store) -> Self {
        let [times, later, literal] = ["*", "@", "$token"].map(|it| store.atoms.intern_system(it));
        Self {
            times,
            later,
            literal,
            pending: Vec::new(),
            scales: vec![Scale::ONE],
            gives: Vec::new(),
        }
    }

    pub fn read(&mut self, m: &mut Machine, marking: &mut Marking, side: Cell) -> Result<&[Give]> {
        self.gives.clear();
        self.add(m, marking, side, Scale::ONE)?;
        Ok(&self.gives)
    }

    /// The tokens of a template, with a list of `values` for what it leaves open.
    #[inline(always)]
    pub fn fill(
        &mut self,
        m: &mut Machine,
        marking: &mut Marking,
        template: &Template,
        mut values: Cell,
    ) -> Result<&[Give]> {
        self.gives.clear();
        self.scales.truncate(1);
        let mut value = || {
            let (first, rest) = values.as_cons().unwrap_or((Cell::NIL, Cell::NIL));
            values = rest;
            first
        };
        for &(around, part) in &template.0 {
            let scale @ Scale { count, delay } = self.scales[around];
            match part {
                Part::Times(factor) => {
                    let factor = factor.map_or_else(|| amount(m, value(), "a count"), Ok)?;
                    self.scales.push(scale.times(&mut m.store, factor)?);
                }
                Part::Later(ticks) => {
                    let ticks = ticks.map_or_else(|| amount(m, value(), "a delay"), Ok)?;
                    self.scales.push(scale.later(&mut m.store, ticks)?);
                }
                Part::Token(Some(_)) if count == 0 => {}
                Part::Token(Some(token)) => self.gives.push(Give { token, count, delay }),
                Part::Token(None) => self.add_token(m, marking, value(), scale)?,
                Part::Any => self.add(m, marking, value(), scale)?,
            }
        }
        Ok(&self.gives)
    }

    fn add(
        &mut self,
        m: &mut Machine,
        marking: &mut Marking,
        side: Cell,
        scale: Scale,
    ) -> Result<()> {
        self.pending.clear();
        let (mut term, mut scale) = (side, scale);
        for parts in 1.. {
            if parts % CHECKED_PARTS == 0 {
                self.check_size(&mut m.store, side, parts)?;
            }
            let shape = term.as_callable().map(|it| (it.name(), it.arity(), it));
            match shape {
                Some((names::COMMA, 2, both)) => {
                    self.pending.push((both.arg(1), scale));
                    term = both.arg(0);
                    continue;
                }
                Some((name, 2, scaled)) if name == self.times => {
                    let factor = amount(m, scaled.arg(0), "a count")?;
                    (term, scale) = (scaled.arg(1), scale.times(&mut m.store, factor)?);
                    continue;
                }
                Some((name, arity @ (1 | 2), scaled)) if name == self.later => {
                    let ticks = if arity == 1 { 1 } else { amount(m, scaled.arg(0), "a delay")? };
                    (term, scale) = (scaled.arg(arity - 1), scale.later(&mut m.store, ticks)?);
                    continue;
                }
                Some((names::TRUE, 0, _)) => {}
                Some((name, 1, wrapped)) if name == self.literal => {
                    self.add_token(m, marking, wrapped.arg(0), scale)?
                }
                _ => self.add_token(m, marking, term, scale)?,
            }
            let Some(next) = self.pending.pop() else { break };
            (term, scale) = next;
        }
        Ok(())
    }

    #[inline(always)]
    fn add_token(
        &mut self,
        m: &mut Machine,
        marking: &mut Marking,
        term: Cell,
        Scale { count, delay }: Scale,
    ) -> Result<()> {
        if count > 0 {
            let token = marking.token(&mut m.store, term)?.ok_or_else(|| not_ground(m, term))?;
            self.gives.push(Give { token, count, delay });
        }
        Ok(())
    }

    #[cold]
    fn check_size(&self, store: &mut Store, whole: Cell, parts: usize) -> Result<()> {
        if parts == CHECKED_PARTS && !store.is_acyclic(whole) {
            return Err(store.type_error("acyclic_term", whole));
        }
        store.reserve(size_of_val(&*self.gives) / size_of::<Cell>())?;
        store.check_interrupt()
    }
}

#[cold]
fn not_ground(m: &mut Machine, term: Cell) -> Exception {
    let reason = format!("the token {:.200} is not ground", text(m, term));
    let error = m.store.instantiation_error();
    m.store.explain(error, &reason)
}

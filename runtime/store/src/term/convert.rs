//! Between the front end's terms and the heap's.

use super::{Cell, Functor, View};
use crate::{Number, Store};
use smallvec::SmallVec;
use tllp_frontend::clause::{Formula, Shape};
use tllp_frontend::{Kind, Span, Term, VarId};

impl Store {
    /// Builds `term` on the heap. `vars` holds the cell of each variable by its number, and grows
    /// with new variables as needed.
    pub fn term_to_heap(&mut self, term: &Term, vars: &mut Vec<Cell>) -> Cell {
        let mut pending = SmallVec::new();
        let root = self.node_to_heap(term, vars, &mut pending);
        while let Some((term, place)) = pending.pop() {
            let cell = self.node_to_heap(term, vars, &mut pending);
            // SAFETY: `place` is an argument of a compound that this call has allocated.
            unsafe { *place = cell };
        }
        root
    }

    fn node_to_heap<'t>(
        &mut self,
        term: &'t Term,
        vars: &mut Vec<Cell>,
        pending: &mut SmallVec<[(&'t Term, *mut Cell); 16]>,
    ) -> Cell {
        match &term.kind {
            Kind::Var(var) => {
                while vars.len() <= var.index() {
                    vars.push(self.new_var());
                }
                vars[var.index()]
            }
            Kind::Atom(atom) => Cell::atom(*atom),
            Kind::Int(value) => self.integer(*value),
            Kind::Big(value) => self.number(Number::Big((**value).clone())),
            Kind::Rational(value) => self.number(Number::Rational(value.clone())),
            Kind::Float(value) => self.float(*value),
            Kind::String(text) => self.literal_string(text),
            Kind::Compound(name, args) => {
                let (cell, places) = self.blank_compound(Functor::new(*name, args.len()));
                pending.extend(args.iter().zip(places.iter_mut().map(std::ptr::from_mut)).rev());
                cell
            }
        }
    }

    /// `term` as a tree with `span` on every node, and its variables in the order of their numbers.
    /// Its atoms are pinned. Gives `None` if the tree would have more than `max_nodes` nodes, as a cyclic term's does.
    pub fn term_from_heap(
        &mut self,
        term: Cell,
        span: Span,
        max_nodes: usize,
    ) -> Option<(Term, Vec<Cell>)> {
        let mut numbers = rustc_hash::FxHashMap::default();
        let mut vars = Vec::new();
        let mut done: Vec<Term> = Vec::new();
        let mut pending = vec![term];
        let mut budget = max_nodes;
        while let Some(cell) = pending.pop() {
            // A header on the stack says that a compound's arguments are done.
            if cell.is_header() {
                let args = done.split_off(done.len() - cell.header_words());
                done.push(Term::apply(cell.header_functor().name, args, span));
                continue;
            }
            budget = budget.checked_sub(1)?;
            cell.as_callable().into_iter().for_each(|term| self.atoms.pin(term.name()));
            let kind = match cell.view() {
                View::Compound(compound) => {
                    pending.push(Cell::header(compound.functor()));
                    pending.extend(compound.args().rev());
                    continue;
                }
                View::Var(var) => Kind::Var(*numbers.entry(var).or_insert_with(|| {
                    vars.push(var);
                    VarId(vars.len() as u32 - 1)
                })),
                View::Atom(atom) => Kind::Atom(atom),
                View::String(string) => Kind::String(string.as_string()?.into()),
                View::Int(_) | View::Float(_) | View::Big(_) => match Number::of(cell)? {
                    Number::Int(value) => Kind::Int(value),
                    Number::Big(value) => Kind::Big(Box::new(value)),
                    Number::Rational(value) => Kind::Rational(value),
                    Number::Float(value) => Kind::Float(value),
                },
            };
            done.push(Term { kind, span });
        }
        Some((done.pop()?, vars))
    }
}

/// Lets the front end read a resource that is built at run time.
impl Formula for Cell {
    fn shape(self) -> Shape {
        match (self.view(), self.as_callable()) {
            (View::Var(_), _) => Shape::Var,
            (_, Some(term)) => Shape::Callable(term.name(), term.arity()),
            _ => Shape::Number,
        }
    }

    fn operand(self, index: usize) -> Self {
        self.as_compound().map_or(self, |term| term.arg(index))
    }
}

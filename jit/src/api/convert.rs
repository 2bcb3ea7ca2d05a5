//! Copying terms between Rust and the heap. What cannot cross raises a Prolog error.

use super::Term;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use tllp_engine::Machine;
use tllp_store::{Cell, Functor, Number, Result, View};

/// Copies the terms of one answer or one call, which share their variables. The machine must not run
/// while it lives.
pub struct Converter<'m> {
    pub machine: &'m mut Machine,
    numbers: FxHashMap<Cell, usize>,
    variables: FxHashMap<usize, Cell>,
    /// A term that shares its parts can be far larger as a tree than it is on the heap.
    nodes: usize,
}

impl<'m> Converter<'m> {
    pub fn new(machine: &'m mut Machine) -> Self {
        Self { machine, numbers: FxHashMap::default(), variables: FxHashMap::default(), nodes: 0 }
    }

    pub fn terms(&mut self, cells: impl IntoIterator<Item = Cell>) -> Result<Vec<Term>> {
        self.read_all(cells, 0)
    }

    pub fn cell(&mut self, term: &Term) -> Result<Cell> {
        self.build(term, 0)
    }

    fn read_all(
        &mut self,
        cells: impl IntoIterator<Item = Cell>,
        depth: usize,
    ) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        for cell in cells {
            terms.push(self.read(cell.deref(), depth + 1)?);
        }
        Ok(terms)
    }

    fn read(&mut self, cell: Cell, depth: usize) -> Result<Term> {
        self.count(depth)?;
        let mut elements = cell.elements();
        elements.by_ref().for_each(drop);
        if elements.rest() == Cell::NIL {
            return self.read_all(cell.elements(), depth).map(Term::List);
        }
        Ok(match cell.view() {
            View::Var(var) => {
                let next = self.numbers.len();
                let number = *self.numbers.entry(var).or_insert(next);
                self.variables.insert(number, var);
                Term::Var(number)
            }
            View::Atom(atom) => self.machine.store.atoms.text(atom).into(),
            View::String(string) => Term::String(string.as_string().unwrap_or_default().into()),
            View::Compound(compound) => {
                let name = self.machine.store.atoms.text(compound.name()).to_string();
                Term::Compound(name, self.read_all(compound.args(), depth)?)
            }
            _ => match Number::of(cell).expect("every other term is a number") {
                Number::Int(value) => Term::Int(value),
                Number::Float(value) => Term::Float(value),
                Number::Big(value) => Term::Big(value.to_string()),
                Number::Rational(value) => Term::Big(value.to_string()),
            },
        })
    }

    fn build_all(&mut self, terms: &[Term], depth: usize) -> Result<Vec<Cell>> {
        let mut cells = Vec::new();
        for term in terms {
            cells.push(self.build(term, depth + 1)?);
        }
        Ok(cells)
    }

    fn build(&mut self, term: &Term, depth: usize) -> Result<Cell> {
        self.count(depth + 1)?;
        let args = match term {
            Term::List(args) | Term::Compound(_, args) => self.build_all(args, depth)?,
            _ => Vec::new(),
        };
        let m = &mut *self.machine;
        m.store.reserve(2 * args.len() + 2)?;
        Ok(match term {
            Term::Var(number) => {
                *self.variables.entry(*number).or_insert_with(|| m.store.new_var())
            }
            Term::Atom(text) => m.store.data_atom(text),
            Term::String(text) => m.store.string(text)?,
            Term::Int(value) => m.store.integer(*value),
            Term::Big(text) => big_number(m, text)?,
            Term::Float(value) => m.store.float(*value),
            Term::List(_) => m.store.list(&args),
            Term::Compound(..) if args.len() > Functor::MAX_ARITY => {
                return Err(m.store.representation_error("max_arity"));
            }
            Term::Compound(name, _) => m.store.structure(name, &args),
        })
    }

    /// Holds the copy to the limits on depth and on memory.
    fn count(&mut self, depth: usize) -> Result<()> {
        if depth > Term::MAX_DEPTH {
            return Err(self.machine.store.representation_error("term_depth"));
        }
        self.nodes += 1;
        self.machine.store.reserve(self.nodes * size_of::<Term>() / size_of::<Cell>())
    }
}

fn big_number(m: &mut Machine, text: &str) -> Result<Cell> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let divides = below.contains(|c| ('1'..='9').contains(&c));
    match (above.parse(), below.parse()) {
        (Ok(above), Ok(below)) if divides => {
            m.store.reserve(text.len())?;
            Ok(m.store.number(RBig::from_parts(above, below).into()))
        }
        _ => Err(m.store.syntax_error("illegal_number")),
    }
}

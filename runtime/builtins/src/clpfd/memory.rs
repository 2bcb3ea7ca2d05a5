//! The machine's heap as the solver's memory.
//!
//! A node of the solver is a structure, so the trail undoes constraints, the collector frees them, and
//! copying a term copies them. A constrained variable has its node as the attribute `clpfd`, and is
//! that node's owner.

use dashu_int::IBig;
use tllp_frontend::{Atom, names};
use tllp_solvers::finite::{Int, Var, Word};
use tllp_store::{Cell, Number, Store, Tag};

/// The name of every node. Any name serves that no program can spell, and so forge a node with.
const NODE: Atom = names::SEARCH;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Field(pub Cell);

impl Word for Field {
    type Heap = Store;

    const NONE: Self = Field(Cell::NIL);

    #[inline(always)]
    fn small(value: i64) -> Self {
        Field(Cell::int(value))
    }

    #[inline(always)]
    fn is_small(self) -> bool {
        self.0.bits() & Cell::TAG_MASK == Tag::Int as u64
    }

    #[inline(always)]
    fn value(self) -> i64 {
        self.0.int_value()
    }

    fn big(store: &mut Store, value: IBig) -> Self {
        Field(store.number(value.into()))
    }

    #[inline]
    fn as_big(self) -> Option<IBig> {
        match Number::of(Some(self.0).filter(|cell| cell.tag() == Tag::Big)?)? {
            Number::Int(value) => Some(value.into()),
            Number::Big(value) => Some(value),
            Number::Rational(_) | Number::Float(_) => None,
        }
    }

    #[inline(always)]
    fn node(store: &mut Store, fields: &[Self]) -> Self {
        Field(store.structure_of(NODE, fields.iter().map(|field| field.0)))
    }

    #[inline(always)]
    fn fields(self) -> usize {
        self.0.field_count()
    }

    #[inline(always)]
    fn get(self, field: usize) -> Self {
        Field(self.0.field(field))
    }

    #[inline(always)]
    fn set(self, store: &mut Store, field: usize, value: Self) {
        store.set_field(self.0, field, value.0);
    }

    #[inline(always)]
    fn overwrite(self, store: &mut Store, field: usize, value: i64) {
        store.overwrite_field(self.0, field, value);
    }

    #[inline(always)]
    fn swap(self, store: &mut Store, first: usize, second: usize) {
        store.swap_fields(self.0, first, second);
    }

    #[inline(always)]
    fn is_recent(self, store: &Store) -> bool {
        store.is_recent_structure(self.0)
    }

    #[inline]
    fn bind(self, store: &mut Store, node: Self, value: Self) -> bool {
        let var = self.0.deref();
        // With no other attribute, the hooks would only tell the solver what it knows.
        if sole_attribute(store, var) == Some(node.0) {
            store.bind_quietly(var, value.0);
            return true;
        }
        store.unify(var, value.0)
    }

    fn must_pause(store: &Store) -> bool {
        store.is_collection_due() || store.interrupter().is_stopping()
    }

    fn max_bits(store: &Store) -> usize {
        store.memory_limit()
    }
}

#[inline(always)]
pub fn is_node(term: Cell) -> bool {
    term.tag() == Tag::Struct && term.as_compound().is_some_and(|it| it.name() == NODE)
}

/// The solver's variable, if an attribute is one.
#[inline(always)]
pub fn as_variable(attribute: Cell) -> Option<Var<Field>> {
    Var::from_word(Field(attribute)).filter(|_| is_node(attribute))
}

/// The value of the attribute of a dereferenced term, if it is a variable with just one.
#[inline(always)]
fn sole_attribute(store: &Store, var: Cell) -> Option<Cell> {
    let link = store.attributes(var).filter(|link| link.field_count() == 3)?;
    (link.field(2) == Cell::NIL).then(|| link.field(1))
}

/// The value of a dereferenced term, if it is an integer.
#[inline]
pub fn integer(term: Cell) -> Option<Int> {
    Some(Int::of(Field(term))).filter(Int::is_finite)
}

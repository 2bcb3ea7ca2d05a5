//! The built-ins that `library(clpfd)` is written on. They translate terms for the solver of
//! [`tllp_solvers::finite`]. The library has what leaves choice points, and the constraints that are
//! made of others.

mod comparisons;
mod domains;
mod expansion;
mod expressions;
mod globals;
mod memory;
mod residual;
mod search;

use crate::attributes::{attribute, put_attribute};
use memory::{Field, as_variable, integer, is_node};
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, function};
use tllp_solvers::finite::{self, Agenda, Failure, Int, Solver};
use tllp_store::{Cell, Exception, Functor, Result, Store};

/// Declares a built-in that is one propagation. Its errors name the library predicate that it serves.
macro_rules! posting {
    ($signature:literal for $name:literal / $arity:literal, $post:expr, $doc:literal) => {
        det($signature, |m, args| propagate(m, ($name, $arity), args, $post), $doc)
    };
}

pub const BUILTINS: &[Builtin] = &[
    // The trail undoes all that these do, so a condition with one needs no choice point.
    posting!("$fd_equal(?X, ?Y)" for "#=" / 2, comparisons::equal, "X equals Y.").pure(),
    posting!("$fd_unequal(?X, ?Y)" for "#\\=" / 2, comparisons::unequal, "X differs from Y.")
        .pure(),
    posting!("$fd_at_most(?X, ?Y)" for "#=<" / 2, comparisons::at_most, "X is at most Y.").pure(),
    posting!("$fd_less(?X, ?Y)" for "#<" / 2, comparisons::less, "X is less than Y.").pure(),
    posting!("$fd_at_least(?X, ?Y)" for "#>=" / 2, comparisons::at_least, "X is at least Y.")
        .pure(),
    posting!("$fd_greater(?X, ?Y)" for "#>" / 2, comparisons::greater, "X is above Y.").pure(),
    posting!("$fd_reify(+Comparison, ?Truth)" for "#<==>" / 2, comparisons::reify,
        "Truth is 1 if Comparison holds, and otherwise 0."),
    posting!("$fd_connect(+Name, ?P, ?Q, ?Truth)" for "#<==>" / 2, comparisons::connect,
        "Truth is what the connective Name makes of the truth values P and Q."),
    posting!("$fd_in(+Variables, +Domain)" for "in" / 2, domains::restrict,
        "Each of Variables is in Domain."),
    posting!("$fd_member(?X, +Domain, ?Truth)" for "in" / 2, domains::member,
        "Truth is 1 if X is in Domain, and otherwise 0."),
    // Each of these takes the call of its predicate.
    posting!("$fd_all_different(+Goal)" for "all_different" / 1, globals::all_different,
        "Posts Goal."),
    posting!("$fd_all_distinct(+Goal)" for "all_distinct" / 1, globals::all_distinct, "Posts Goal."),
    posting!("$fd_element(+Goal)" for "element" / 3, globals::element, "Posts Goal."),
    posting!("$fd_tuples_in(+Goal)" for "tuples_in" / 2, globals::tuples_in, "Posts Goal."),
    posting!("$fd_cardinality(+Goal)" for "global_cardinality" / 2, globals::cardinality,
        "Posts Goal."),
    posting!("$fd_circuit(+Goal)" for "circuit" / 1, globals::circuit, "Posts Goal."),
    posting!("$fd_cumulative(+Goal)" for "cumulative" / 2, globals::cumulative, "Posts Goal."),
    posting!("$fd_unified(+Attribute, ?Other)" for "=" / 2, unified,
        "The variable with this attribute has been unified with Other."),
    posting!("$fd_assign(?X, +Value)" for "labeling" / 2, search::assign, "X equals Value."),
    posting!("$fd_exclude(?X, +Value)" for "labeling" / 2, search::exclude, "X is not Value."),
    function(
        "$fd_select(+Selection, +Variables, -X)",
        search::select,
        "X is the one of Variables that this option of `labeling/2` takes next.",
    ),
    function("$fd_inf(?X, -Bound)", |m, a| search::bound(m, a[0], 0), "Bound is X's least value."),
    function("$fd_sup(?X, -Bound)", |m, a| search::bound(m, a[0], 1), "Bound is its greatest."),
    function("$fd_size(?X, -Size)", domains::size, "Size is the number of its values."),
    function("$fd_domain(?X, -Domain)", domains::domain, "Domain has its values."),
    function("$fd_normal(+Domain, -Normal)", domains::normal, "Normal is its shortest form."),
    function("$fd_degree(?X, -Degree)", search::degree, "Degree is the number of its constraints."),
    function(
        "$fd_expanded(@Comparison, -Goal)",
        expansion::expanded,
        "Goal is what Comparison is compiled as.",
    ),
    function(
        "$fd_goals(+Variable, -Goals)",
        residual::goals,
        "Goals are the constraints that Variable leads to, which are removed.",
    ),
];

type Var = finite::Var<Field>;
type Sum = finite::Sum<Field>;

#[derive(Default)]
struct State {
    agenda: Agenda<Field>,
    /// The name of the attribute.
    module: Option<Cell>,
}

/// Why a posting has not succeeded.
enum Halt {
    Failure(Failure),
    Exception(Exception),
}

impl From<Failure> for Halt {
    fn from(failure: Failure) -> Self {
        Halt::Failure(failure)
    }
}

impl From<Exception> for Halt {
    fn from(exception: Exception) -> Self {
        Halt::Exception(exception)
    }
}

type Posted<T = ()> = std::result::Result<T, Halt>;

/// The solver, with the way from terms to its variables.
struct Fd<'a> {
    solver: Solver<'a, Field>,
    module: Cell,
}

impl<'a> Fd<'a> {
    #[inline(always)]
    fn new(m: &'a mut Machine) -> Self {
        let (state, store) = m.extension_and_store::<State>();
        let module = *state.module.get_or_insert_with(|| store.intern("clpfd").into());
        Fd { solver: Solver::new(store, &mut state.agenda), module }
    }

    #[inline(always)]
    fn store(&mut self) -> &mut Store {
        self.solver.heap
    }

    /// The solver's variable for a dereferenced term, if it has one already.
    #[inline(always)]
    fn known(&self, term: Cell) -> Option<Var> {
        let link = self.solver.heap.attributes(term).filter(|link| link.field_count() == 3)?;
        if link.field(0) == self.module {
            return as_variable(link.field(1));
        }
        as_variable(attribute(self.solver.heap, term, self.module)?)
    }

    /// The solver's variable for a dereferenced term, which must be a variable or an integer.
    #[inline]
    fn variable(&mut self, term: Cell) -> Result<Var> {
        self.known(term).map_or_else(|| self.new_variable(term), Ok)
    }

    fn new_variable(&mut self, term: Cell) -> Result<Var> {
        if term.is_var() {
            let x = self.solver.auxiliary();
            self.adopt(term, x)?;
            return Ok(x);
        }
        let value = self.integer(term)?;
        Ok(self.solver.constant(&value))
    }

    /// The solver's variable for each element of a list.
    fn variables(&mut self, list: Cell) -> Result<Vec<Var>> {
        let items = self.store().expect_list(list)?;
        items.into_iter().map(|item| self.variable(item.deref())).collect()
    }

    /// Makes an unbound variable without constraints the owner of `x`, which is not fixed.
    fn adopt(&mut self, var: Cell, x: Var) -> Result<()> {
        put_attribute(self.solver.heap, var, self.module, x.word().0)?;
        x.set_owner(self.solver.heap, Field(var.deref()));
        Ok(())
    }

    fn integer(&mut self, term: Cell) -> Result<Int> {
        integer(term).ok_or_else(|| self.store().expected("integer", term))
    }

    /// The term for a bound, which is `inf` or `sup` if it is infinite.
    fn number(&mut self, value: &Int) -> Cell {
        match value {
            Int::Inf => self.store().atom("inf"),
            Int::Sup => self.store().atom("sup"),
            Int::Small(_) | Int::Big(_) => value.word::<Field>(self.store()).0,
        }
    }

    fn unify(&mut self, left: Cell, right: Cell) -> Posted {
        if self.store().unify(left, right) { Ok(()) } else { Err(Failure::Inconsistent.into()) }
    }

    /// Has a paused propagation go on once the engine has collected garbage or seen to a signal. It
    /// wakes the library's hook with an attribute that holds the agenda.
    #[cold]
    fn resume_later(&mut self, paused: Field) -> Posted {
        let (var, attribute) = (self.store().new_var(), self.store().list(&[paused.0]));
        put_attribute(self.solver.heap, var, self.module, attribute)?;
        self.unify(var, Cell::NIL)
    }

    fn finish(&mut self) -> Posted {
        self.solver.finish()?.map_or(Ok(()), |paused| self.resume_later(paused))
    }
}

#[inline(always)]
fn propagate(
    m: &mut Machine,
    culprit: (&str, usize),
    args: &[Cell],
    post: impl FnOnce(&mut Fd, &[Cell]) -> Posted,
) -> Result<bool> {
    let mut fd = Fd::new(m);
    let Err(halt) = post(&mut fd, args).and_then(|()| fd.finish()) else { return Ok(true) };
    fd.solver.abandon();
    let exception = match halt {
        Halt::Failure(Failure::Inconsistent) => return Ok(false),
        Halt::Failure(Failure::TooLarge) => m.store.resource_error("memory"),
        Halt::Exception(exception) => exception,
    };
    let culprit = Functor::new(m.store.intern(culprit.0), culprit.1);
    Err(m.store.blame(exception, culprit))
}

fn unified(fd: &mut Fd, args: &[Cell]) -> Posted {
    let (attribute, other) = (args[0], args[1]);
    if let Some((paused, _)) = attribute.as_cons().filter(|it| is_node(it.0)) {
        fd.solver.resume(Field(paused));
        return Ok(());
    }
    let Some(x) = as_variable(attribute) else { return Ok(()) };
    match (fd.known(other), x.value()) {
        (Some(kept), _) => fd.solver.merge(kept, x)?,
        (None, None) if other.is_var() => fd.adopt(other, x)?,
        (None, _) => {
            let value = fd.integer(other)?;
            fd.solver.assign(x, &value)?;
        }
    }
    Ok(())
}

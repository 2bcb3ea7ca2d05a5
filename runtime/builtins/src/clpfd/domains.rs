//! Domains as terms, such as `1..3\/5\/7..sup`.

use super::memory::{Field, integer};
use super::{Fd, Posted, Var};
use tllp_engine::Machine;
use tllp_solvers::finite::{Domain, Failure, Int, Span, Word};
use tllp_store::{Cell, Result, Store};

/// A domain's term is checked for cycles after so many parts.
const MANY_PARTS: usize = 1 << 12;

fn bound(store: &Store, term: Cell, infinity: (&str, Int)) -> Option<Int> {
    let is_infinite = term.as_atom().is_some_and(|name| store.atoms.text(name) == infinity.0);
    if is_infinite { Some(infinity.1) } else { integer(term) }
}

fn read(store: &mut Store, whole: Cell) -> Result<Domain> {
    // `None` ends the operand of a complement, whose spans are all since the latest of `outer`.
    let (mut pending, mut spans, mut outer) = (vec![Some(whole)], Vec::new(), Vec::new());
    let mut count = 0;
    while let Some(part) = pending.pop() {
        let Some(part) = part else {
            let operand: Domain = spans.drain(outer.pop().unwrap_or(0)..).collect();
            spans.extend_from_slice(operand.complement().spans());
            continue;
        };
        count += 1;
        if count == MANY_PARTS && !store.is_acyclic(whole) {
            return Err(store.type_error("acyclic_term", whole));
        }
        match part.as_compound().map(|it| (store.atoms.text(it.name()), it.arity(), it)) {
            None if let Some(value) = integer(part) => spans.push(Span::point(value)),
            Some(("..", 2, range))
                if let Some(low) = bound(store, range.arg(0), ("inf", Int::Inf))
                    && let Some(high) = bound(store, range.arg(1), ("sup", Int::Sup)) =>
            {
                spans.push(Span { low, high });
            }
            Some(("\\/", 2, union)) => pending.extend(union.args().map(Some)),
            Some(("\\", 1, complement)) => {
                outer.push(spans.len());
                pending.extend([None, Some(complement.arg(0))]);
            }
            _ if store.term_variables(whole).is_empty() => {
                return Err(store.domain_error("clpfd_domain", whole));
            }
            _ => return Err(store.instantiation_error()),
        }
    }
    Ok(spans.into_iter().collect())
}

pub fn term(fd: &mut Fd, domain: &Domain) -> Cell {
    let mut union = None;
    for span in domain.spans() {
        let bounds = [fd.number(&span.low), fd.number(&span.high)];
        let is_bare = span.low == span.high && domain.spans().len() > 1;
        let part = if is_bare { bounds[0] } else { fd.store().structure("..", &bounds) };
        union = Some(union.map_or(part, |before| fd.store().structure("\\/", &[before, part])));
    }
    union.unwrap_or_else(|| fd.store().structure("..", &[Cell::int(1), Cell::int(0)]))
}

pub fn restrict(fd: &mut Fd, args: &[Cell]) -> Posted {
    let items = fd.store().expect_list(args[0])?;
    if let Some(&item) = items.iter().find(|item| !item.is_var() && !item.is_integer()) {
        return Err(fd.store().type_error("integer", item).into());
    }
    let domain = read(fd.store(), args[1])?;
    let interval = match domain.spans() {
        [] if !items.is_empty() => return Err(Failure::Inconsistent.into()),
        [span] if span.low != span.high => {
            Some([span.low.word(fd.store()), span.high.word(fd.store())])
        }
        _ => None,
    };
    for item in items.into_iter().map(Cell::deref) {
        if let Some([min, max]) = interval.filter(|_| item.is_var() && fd.known(item).is_none()) {
            let x = Var::new(fd.store(), Field::NONE, min, max);
            fd.adopt(item, x)?;
        } else {
            let x = fd.variable(item)?;
            fd.solver.restrict(x, &domain)?;
        }
    }
    Ok(())
}

pub fn member(fd: &mut Fd, args: &[Cell]) -> Posted {
    let (x, domain) = (fd.variable(args[0])?, read(fd.store(), args[1])?);
    let truth = fd.variable(args[2].deref())?;
    Ok(fd.solver.post_member(x, &domain, truth)?)
}

/// The domain of a variable or an integer. Asking does not constrain a variable.
fn domain_of(fd: &mut Fd, term: Cell) -> Result<Domain> {
    Ok(match fd.known(term) {
        Some(x) => x.domain(),
        None if term.is_var() => Span::ALL.into(),
        None => Span::point(fd.integer(term)?).into(),
    })
}

pub fn domain(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let fd = &mut Fd::new(m);
    let domain = domain_of(fd, args[0])?;
    Ok(Some(term(fd, &domain)))
}

pub fn normal(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let domain = read(&mut m.store, args[0])?;
    Ok(Some(term(&mut Fd::new(m), &domain)))
}

pub fn size(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let fd = &mut Fd::new(m);
    let size = match fd.known(args[0]) {
        Some(x) => x.size(),
        None => domain_of(fd, args[0])?.size(),
    };
    Ok(Some(fd.number(&size)))
}

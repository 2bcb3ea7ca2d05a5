//! Constraints as terms for an answer, in one form whichever solver gave them.

use super::number_of;
use rustc_hash::FxHashMap;
use tllp_engine::Machine;
use tllp_frontend::names;
use tllp_solvers::linear::{Constraint, Fraction, Linear, Relation, Var, is_positive};
use tllp_store::Cell;

/// The terms for `constraints`, over the variables `targets` and new ones for any others.
pub fn terms(m: &mut Machine, constraints: Vec<Constraint>, targets: &[(Var, Cell)]) -> Vec<Cell> {
    let mut vars: Vec<Cell> = targets.iter().map(|target| target.1).collect();
    let mut places: FxHashMap<Var, Var> =
        targets.iter().zip(0..).map(|(target, place)| (target.0, Var(place))).collect();
    let mut place = |name| {
        *places.entry(name).or_insert_with(|| {
            vars.push(m.store.new_var());
            Var(vars.len() as u32 - 1)
        })
    };
    let placed =
        constraints.into_iter().map(|c| Constraint { expr: c.expr.renamed(&mut place), ..c });
    let mut placed: Vec<Constraint> = placed.map(Constraint::whole).collect();
    placed.sort_by_cached_key(|c| {
        let vars: Vec<Var> = c.expr.vars().collect();
        let subject = vars.last().copied().filter(|_| c.relation == Relation::Equal);
        (subject.is_none(), subject, vars.len(), vars, c.clone())
    });
    placed.iter().map(|constraint| term(m, constraint, &vars)).collect()
}

/// An equation gives its last variable. Anything else has its constant on the right.
fn term(m: &mut Machine, Constraint { relation, expr }: &Constraint, vars: &[Cell]) -> Cell {
    let sides = match expr.vars().next_back() {
        Some(last) if *relation == Relation::Equal => {
            [vars[last.index()], sum(m, &expr.solved_for(last), vars)]
        }
        _ => {
            let left = Linear::new(expr.terms().to_vec(), Fraction::ZERO);
            [sum(m, &left, vars), m.store.number(number_of(-&expr.constant))]
        }
    };
    m.store.structure(relation.symbol(), &sides)
}

fn sum(m: &mut Machine, expr: &Linear, vars: &[Cell]) -> Cell {
    let mut sum =
        (!expr.constant.is_zero()).then(|| m.store.number(number_of(expr.constant.clone())));
    for (var, factor) in expr.terms() {
        let var = vars[var.index()];
        sum = Some(match sum {
            Some(sum) => {
                let operator = if is_positive(factor) { names::PLUS } else { names::MINUS };
                let multiple = multiple(m, factor.abs(), var);
                m.store.compound(operator, &[sum, multiple])
            }
            None if *factor == Fraction::NEG_ONE => m.store.compound(names::MINUS, &[var]),
            None => multiple(m, factor.clone(), var),
        });
    }
    sum.unwrap_or(Cell::int(0))
}

fn multiple(m: &mut Machine, factor: Fraction, var: Cell) -> Cell {
    if factor.is_one() {
        return var;
    }
    let factor = m.store.number(number_of(factor));
    m.store.compound(names::STAR, &[factor, var])
}

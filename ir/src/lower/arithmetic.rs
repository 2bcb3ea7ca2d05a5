//! Evaluation and comparison.

use super::state::Order;
use super::{Flow, Lowerer, State};
use crate::goal::Pattern;
use crate::{Comparison, Expr, Inst, Operand, Site, Terminator, Test, Type, Typed};

/// A leaf, or the number that it is known to be.
pub fn leaf(operand: Operand) -> Expr<Operand> {
    if let Operand::Int(value) = operand { Expr::Int(value) } else { Expr::Leaf(operand) }
}

fn typed(state: &State, expr: &Expr<Operand>) -> Expr<Typed> {
    expr.map(|&operand| Expr::Leaf(state.typed(operand)))
}

impl Lowerer {
    /// The expression on dereferenced terms.
    fn expression(&mut self, state: &mut State, expr: &Expr<Pattern>) -> Expr<Operand> {
        expr.map(|pattern| {
            let operand = self.operand(state, pattern);
            leaf(self.deref(state, operand))
        })
    }

    pub(super) fn evaluate(
        &mut self,
        state: &mut State,
        expr: &Expr<Pattern>,
        site: Site,
    ) -> Operand {
        match self.expression(state, expr) {
            expr if let Some(value) = expr.constant() => Operand::Int(value),
            Expr::Leaf(number) if state.ty(number).within(Type::NUMBER) => number,
            expr => {
                let dst = self.value();
                self.emit(state, Inst::Eval { dst, expr: typed(state, &expr), site });
                state.define(dst, self.number_type(), None)
            }
        }
    }

    pub(super) fn compare(
        &mut self,
        mut state: State,
        comparison: Comparison,
        sides: [&Expr<Pattern>; 2],
        site: Site,
    ) -> Flow {
        let sides = sides.map(|side| self.expression(&mut state, side));
        match state.decides(comparison, &sides) {
            Some(true) => Some(state),
            Some(false) => self.fail(state),
            None => {
                let sides = sides.map(|side| typed(&state, &side));
                Some(self.require(state, Test::Compare { comparison, sides, site }))
            }
        }
    }

    /// Compares ahead of the clauses. Gives the states where it holds, does not, and is unknown.
    pub(super) fn guard(
        &mut self,
        mut state: State,
        comparison: Comparison,
        sides: &[Expr<Operand>; 2],
    ) -> [State; 3] {
        let mut leaves: Vec<(Operand, Operand)> = Vec::new();
        let sides = sides.each_ref().map(|side| {
            side.map(|&operand| {
                let seen = leaves.iter().find(|pair| pair.0 == operand).map(|pair| pair.1);
                let term = seen.unwrap_or_else(|| self.deref(&mut state, operand));
                leaves.push((operand, term));
                Expr::Leaf(term)
            })
        });
        let [yes, no] = [comparison, comparison.negated()].map(|possible| {
            let mut known = self.fork(&state);
            leaves.iter().for_each(|pair| known.narrow(pair.1, self.number_type()));
            known.note_order(Order { sides: sides.clone(), possible });
            known
        });
        let unknown = self.fork(&state);
        let sides = sides.map(|side| typed(&state, &side));
        let guard = Terminator::Guard {
            comparison,
            sides,
            yes: yes.block,
            no: no.block,
            unknown: unknown.block,
        };
        self.terminate(state.block, guard);
        [yes, no, unknown]
    }
}

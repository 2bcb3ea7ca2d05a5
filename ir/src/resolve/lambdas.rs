//! A lambda expression that is written out as the goal of a library predicate becomes a predicate itself.
//!
//! `>>` copies the whole expression at each call. Here only the variables that it shares with its clause are
//! copied, since nothing can have bound the others.

use super::{Resolver, Result};
use crate::goal::{Goal, Pattern, Predicate};
use crate::{Site, Type};
use tllp_frontend::{Atom, Term, VarId, names};

const MAX_NODES: usize = 400;

/// The elements of a proper list.
fn elements(mut list: &Term) -> Option<Vec<&Term>> {
    let mut items = Vec::new();
    while let Some((names::DOT, [item, rest])) = list.callable() {
        items.push(item);
        list = rest;
    }
    matches!(list.callable(), Some((names::NIL, []))).then_some(items)
}

impl Resolver<'_> {
    /// A goal that stands for `term` when `extra` arguments are added to it, if that is a lambda expression with
    /// as many parameters.
    pub(super) fn compiled_lambda(
        &mut self,
        module: Atom,
        term: &Term,
        extra: usize,
    ) -> Result<Option<Pattern>> {
        let Some((names::LAMBDA, [parameters, body])) = term.callable() else { return Ok(None) };
        let is_suitable = self.inlining_budget > 0
            && self.context.vars.is_none()
            && term.subterms().nth(MAX_NODES).is_none()
            && !super::has_connectives(body)
            && self.program.resolve(module, names::LAMBDA, 2 + extra).system;
        let parameters = elements(parameters).filter(|it| is_suitable && it.len() == extra);
        let (Some(parameters), Some(goal)) = (parameters, self.known_goal(body, module)) else {
            return Ok(None);
        };

        let mut own: Vec<VarId> = term.vars().collect();
        own.sort_unstable();
        let is_shared = |run: &&[VarId]| run.len() < self.occurrences[run[0].index()];
        let shared: Vec<VarId> =
            own.chunk_by(VarId::eq).filter(is_shared).map(|run| run[0]).collect();
        own.dedup();
        let passed: Vec<Pattern> = shared.iter().map(|&var| self.variable(var)).collect();

        let outer = self.context.renamed.len();
        for var in own {
            let fresh = self.new_pattern();
            self.context.renamed.push((var, fresh));
        }
        let mut head: Vec<Pattern> = shared.iter().map(|_| self.new_pattern()).collect();
        let copies = shared.iter().map(|&var| self.variable(var)).collect();
        let mut opening = self.copying(head.clone(), copies);
        for parameter in parameters {
            let parameter = self.pattern(parameter)?;
            if shared.is_empty() {
                head.push(parameter);
            } else {
                let argument = self.new_pattern();
                opening.extend([Goal::Unify(parameter, argument.clone()), Goal::wake()]);
                head.push(argument);
            }
        }
        let arity = head.len();
        self.nesting += 1;
        let clause = self.rule_after(head, opening, &[goal], false)?;
        self.nesting -= 1;
        self.context.renamed.truncate(outer);

        let id = self.program.closure(self.source.pred, names::GOAL, arity);
        self.closures.push(Predicate { id, arity, clauses: vec![clause], outlives_changes: true });
        Ok(Some(Pattern::apply(
            names::GOAL,
            [vec![Pattern::Int(id.as_u32().into())], passed].concat(),
        )))
    }

    /// Goals that copy some terms together.
    fn copying(&mut self, originals: Vec<Pattern>, copies: Vec<Pattern>) -> Vec<Goal> {
        if originals.is_empty() {
            return Vec::new();
        }
        let are_atomic =
            originals.iter().map(|it| Goal::HasType(it.clone(), Type::ATOMIC)).collect();
        let share = copies
            .iter()
            .zip(&originals)
            .map(|(copy, it)| Goal::Unify(copy.clone(), it.clone()))
            .collect();
        let together = [originals, copies].map(|terms| Pattern::apply(names::MINUS, terms));
        let copy = vec![self.internal("$copy", together, Site::NONE)];
        vec![Goal::If(Box::new([are_atomic, share, copy]))]
    }
}

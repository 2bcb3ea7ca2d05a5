//! TLLP's connectives, as instructions of the resource machine around their goals.
//!
//! The instructions are built-ins that carry the names of the paper's abstract machine. What has to
//! be restored after a goal, such as the slack, passes from the first to the last in a variable.

use super::{Resolver, Result};
use crate::goal::{Goal, Pattern, Predicate};
use crate::{Key, Site, Usage};
use tllp_frontend::clause::{self, Lifetime, Resource, ResourceClause};
use tllp_frontend::{Atom, Term, VarId, names};

/// A formula with more clauses than this is added from its term, rather than by code for each.
const MAX_COMPILED_CLAUSES: usize = 64;
/// The most arguments of a call that becomes a test.
const MAX_TESTED_ARITY: usize = 16;

impl Resolver<'_> {
    pub(super) fn connective(
        &mut self,
        goal: &clause::Goal,
        cut: VarId,
        out: &mut Vec<Goal>,
    ) -> Result<()> {
        let site = Site::NONE;
        match goal {
            clause::Goal::Assume { module, formula, unlimited, resources, goal } => {
                let site = self.site(formula.span);
                let resources = resources.as_deref().filter(|all| self.can_compile(all, *module));
                let count = match resources {
                    Some(resources) => self.add_resources(resources, *module, out)?,
                    None => {
                        let count = self.new_pattern();
                        let flag = Pattern::Int((*unlimited).into());
                        let args =
                            [Pattern::Atom(*module), self.pattern(formula)?, flag, count.clone()];
                        out.push(self.internal("$add_formula", args, site));
                        self.mark_place(formula.span, out.len() - 1, out)?;
                        count
                    }
                };
                let slack = self.new_pattern();
                out.push(self.internal("$begin_scope", [slack.clone()], site));
                match resources {
                    Some(_) => self.goal(goal, cut, out)?,
                    None => self.without_inlining(|this| this.goal(goal, cut, out))?,
                }
                out.push(self.internal("$end_scope", [count, slack], site));
            }
            clause::Goal::Next(goal) => {
                out.push(self.internal("$begin_next", [], site));
                self.goal(goal, cut, out)?;
                out.push(self.internal("$end_next", [], site));
            }
            clause::Goal::Bang(goal) => {
                let saved = self.new_pattern();
                out.push(self.internal("$begin_bang", [saved.clone()], site));
                self.goal(goal, cut, out)?;
                out.push(self.internal("$end_bang", [saved], site));
            }
            clause::Goal::With(sides) => {
                let (left, right) = (self.new_pattern(), self.new_pattern());
                out.push(self.internal("$begin_with", [left.clone()], site));
                self.goal(&sides[0], cut, out)?;
                out.push(self.internal("$mid_with", [left, right.clone()], site));
                self.goal(&sides[1], cut, out)?;
                out.push(self.internal("$end_with", [right], site));
            }
            _ => out.push(self.internal("$top", [], site)),
        }
        Ok(())
    }

    /// Says that only the first answer of the last goal counts. A call that has nothing but fact
    /// resources to try then becomes a test, which needs no choice point.
    pub(super) fn keep_first_answer(&mut self, goals: &mut [Goal], usage: Usage) {
        if let Some(last) = Goal::last_mut(goals)
            && let Goal::Call(pred, args, _) = last
            && args.len() <= MAX_TESTED_ARITY
            && !self.is_observed()
            && self.program.has_only_fact_resources(*pred)
        {
            self.program.rely_on(*pred);
            // As a condition it can be undone, for careful code to try the others if a woken goal fails.
            let test = vec![Goal::Consume(*pred, std::mem::take(args), usage), Goal::wake()];
            *last = Goal::If(Box::new([test, Vec::new(), vec![Goal::Fail]]));
        }
    }

    fn can_compile(&mut self, resources: &[Resource<&Term>], module: Atom) -> bool {
        let mut clauses = resources.iter().flat_map(|resource| &resource.clauses);
        clauses.clone().count() <= MAX_COMPILED_CLAUSES
            && clauses.all(|clause| {
                // A closure's code would outlive the single clause that made it.
                (is_fact(clause) || !self.source.single_clause)
                    && clause.head.callable().is_some_and(|(name, args)| {
                        self.program.resource(module, name, args.len(), !is_fact(clause)).is_some()
                    })
            })
    }

    /// Adds the rightmost clause first, since the newest is tried first. Gives their number.
    fn add_resources(
        &mut self,
        resources: &[Resource<&Term>],
        module: Atom,
        out: &mut Vec<Goal>,
    ) -> Result<Pattern> {
        let mut count = 0;
        for resource in resources.iter().rev() {
            let instruction = match resource.lifetime {
                Lifetime::Exact => "$add_exact_timed_res",
                Lifetime::Lasting => "$add_timed_res",
                Lifetime::Unlimited => "$add_exp_res",
            };
            for (index, clause) in resource.clauses.iter().rev().enumerate() {
                let site = self.site(clause.head.span);
                let pred = clause.head.callable();
                let pred = pred.and_then(|(name, args)| {
                    self.program.resource(module, name, args.len(), false)
                });
                let pred = Pattern::Int(pred.ok_or(crate::TooComplex)?.as_u32().into());
                let (head, closure) = self.closure(clause, module)?;
                out.push(match index {
                    0 => self.internal(
                        instruction,
                        [pred, head, closure, Pattern::Int(resource.delay.into())],
                        site,
                    ),
                    _ => self.internal("$add_alternative_res", [pred, head, closure], site),
                });
                self.mark_place(clause.head.span, out.len() - 1, out)?;
                count += 1;
            }
        }
        Ok(Pattern::Int(count))
    }

    /// The head that indexes a resource clause, and its closure: `[]` for a fact, and otherwise
    /// `call(Predicate, FreeVariables...)`.
    fn closure(
        &mut self,
        clause: &ResourceClause<&Term>,
        module: Atom,
    ) -> Result<(Pattern, Pattern)> {
        let mut head = self.pattern(clause.head)?;
        if is_fact(clause) {
            return Ok((head, Pattern::Atom(names::NIL)));
        }
        let quantified: Vec<VarId> =
            clause.quantified.iter().filter_map(|var| var.as_var()).collect();
        let parts = std::iter::once(clause.head).chain(clause.conditions.iter().map(|part| part.0));
        let mut free: Vec<VarId> =
            parts.flat_map(Term::vars).filter(|var| !quantified.contains(var)).collect();
        free.sort();
        free.dedup();
        let free: Vec<Pattern> = free.into_iter().map(Pattern::Var).collect();

        let mut body = Vec::new();
        for &(condition, bang) in &clause.conditions {
            let goal = self.parse(condition, module)?;
            body.push(if bang { clause::Goal::Bang(Box::new(goal)) } else { goal });
        }
        let params = [self.patterns(clause.head.args())?, free.clone()].concat();
        let rule = self.without_inlining(|this| this.rule(params, &body, true))?;
        let arity = rule.head.len();
        let id = self.program.closure(self.source.pred, names::CLOSURE, arity);
        self.closures.push(Predicate { id, arity, clauses: vec![rule], outlives_changes: true });

        self.forget(&mut head, &quantified);
        let args = [vec![Pattern::Int(id.as_u32().into())], free].concat();
        Ok((head, Pattern::Compound(Key::compound(names::CALL, args.len()), args, None)))
    }

    /// Replaces `vars` by new ones, which nothing will bind.
    fn forget(&mut self, pattern: &mut Pattern, vars: &[VarId]) {
        match pattern {
            Pattern::Var(var) if vars.contains(var) => *var = self.new_var(),
            Pattern::Compound(_, args, _) => args.iter_mut().for_each(|arg| self.forget(arg, vars)),
            _ => {}
        }
    }
}

fn is_fact(clause: &ResourceClause<&Term>) -> bool {
    clause.conditions.is_empty() && clause.quantified.is_empty()
}

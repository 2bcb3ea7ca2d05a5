//! TLLP's connectives, as instructions of the resource machine around their goals.
//!
//! The rarer ones are built-ins. What has to be restored after their goal passes from the first to the last in a
//! variable.

use super::{Resolver, Result};
use crate::goal::{Goal, Pattern, Predicate};
use crate::{Key, Site, TooComplex, entry};
use tllp_frontend::clause::{self, Resource, ResourceClause};
use tllp_frontend::{Atom, Kind, Term, VarId, names};

/// A formula with more clauses than this is added from its term, rather than by code for each.
const MAX_COMPILED_CLAUSES: usize = 64;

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
                out.push(Goal::OpenScope);
                match resources.as_deref().filter(|all| self.can_compile(all, *module)) {
                    Some(resources) => self.add_resources(resources, *module, out)?,
                    None => {
                        let args = [
                            Pattern::Atom(*module),
                            self.pattern(formula)?,
                            Pattern::Int((*unlimited).into()),
                        ];
                        out.push(self.internal("$add_formula", args, self.site(formula.span)));
                        self.mark_place(formula.span, out.len() - 1, out)?;
                    }
                }
                self.goal(goal, cut, out)?;
                out.push(Goal::CloseScope);
            }
            clause::Goal::Next(ticks, goal) => {
                let ticks = self.delay(ticks.is_none().into(), ticks.as_slice(), out)?;
                out.extend([Goal::OpenScope, Goal::Advance(ticks)]);
                self.goal(goal, cut, out)?;
                out.push(Goal::CloseScope);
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

    fn can_compile(&mut self, resources: &[Resource<&Term>], module: Atom) -> bool {
        let mut clauses = resources.iter().flat_map(|resource| &resource.clauses);
        clauses.clone().count() <= MAX_COMPILED_CLAUSES
            && clauses.all(|clause| {
                // A closure's code would outlive the single clause that made it.
                (clause.is_fact() || !self.source.single_clause)
                    && clause.head.callable().is_some_and(|(name, args)| {
                        self.program.resource(module, name, args.len(), false).is_some()
                    })
            })
    }

    /// Adds the rightmost clause first, since the newest is tried first.
    fn add_resources(
        &mut self,
        resources: &[Resource<&Term>],
        module: Atom,
        out: &mut Vec<Goal>,
    ) -> Result<()> {
        for resource in resources.iter().rev() {
            let delay = self.delay(resource.delay, &resource.further_delays, out)?;
            for (index, clause) in resource.clauses.iter().rev().enumerate() {
                let (name, args) = clause.head.callable().ok_or(TooComplex)?;
                let pred = self
                    .program
                    .resource(module, name, args.len(), !resource.is_plain(clause))
                    .ok_or(TooComplex)?;
                let (head, closure) = self.closure(clause, module)?;
                out.push(Goal::AddResource(
                    pred,
                    entry::flags(resource.lifetime, index > 0),
                    vec![delay.clone(), closure, head],
                ));
                self.mark_place(clause.head.span, out.len() - 1, out)?;
            }
        }
        Ok(())
    }

    /// A number of ticks, and as many more as some expressions give.
    fn delay(&mut self, ticks: u32, expressions: &[&Term], out: &mut Vec<Goal>) -> Result<Pattern> {
        expressions.iter().try_fold(Pattern::Int(ticks.into()), |sum, expression| {
            match (sum, &expression.kind) {
                (Pattern::Int(sum), &Kind::Int(more)) if u32::try_from(more).is_ok() => {
                    Ok(Pattern::Int(sum + more))
                }
                (sum, _) => {
                    let result = self.new_pattern();
                    let args = [self.pattern(expression)?, sum, result.clone()];
                    out.push(self.internal("$delay", args, self.site(expression.span)));
                    Ok(result)
                }
            }
        })
    }

    /// Compiles `forall X \ G` or `exists X \ G` in place, if its goal is known well enough.
    pub(super) fn quantified(
        &mut self,
        module: Atom,
        quantifier: Atom,
        binder: &Term,
        out: &mut Vec<Goal>,
    ) -> Result<bool> {
        let Some((var, term)) = clause::binder(binder) else { return Ok(false) };
        let Some(goal) =
            self.known_goal(term, module).filter(|it| !matches!(it, clause::Goal::Meta(..)))
        else {
            return Ok(false);
        };
        let (own, outer) = (self.new_pattern(), self.new_pattern());
        if quantifier == names::FORALL {
            let free = self.free_variables([term], &[var]);
            out.push(self.internal(
                "$outer_variables",
                [Pattern::apply(names::SCOPE, free), outer.clone()],
                Site::NONE,
            ));
            out.push(self.internal("$new_constant", [own.clone()], Site::NONE));
        }
        self.context.renamed.push((var, own.clone()));
        let goals = self.opaque(&goal);
        self.context.renamed.pop();
        out.extend(goals?);
        if quantifier == names::FORALL {
            out.push(self.internal("$end_forall", [own, outer], Site::NONE));
        }
        Ok(true)
    }

    /// Each variable of some terms that is not `bound`, once.
    fn free_variables<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Term>,
        bound: &[VarId],
    ) -> Vec<Pattern> {
        let mut free: Vec<VarId> =
            terms.into_iter().flat_map(Term::vars).filter(|var| !bound.contains(var)).collect();
        free.sort();
        free.dedup();
        free.into_iter().map(|var| self.variable(var)).collect()
    }

    /// The head that indexes a resource clause, and its closure: `[]` for a fact, and otherwise
    /// `call(Predicate, FreeVariables...)`.
    fn closure(
        &mut self,
        clause: &ResourceClause<&Term>,
        module: Atom,
    ) -> Result<(Pattern, Pattern)> {
        let mut head = self.pattern(clause.head)?;
        if clause.is_fact() {
            return Ok((head, Pattern::Atom(names::NIL)));
        }
        let quantified: Vec<VarId> =
            clause.quantified.iter().filter_map(|var| var.as_var()).collect();
        let parts = std::iter::once(clause.head).chain(clause.conditions.iter().map(|part| part.0));
        let free = self.free_variables(parts, &quantified);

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

        let quantified: Vec<Pattern> = quantified.iter().map(|&var| self.variable(var)).collect();
        self.forget(&mut head, &quantified);
        let args = [vec![Pattern::Int(id.as_u32().into())], free].concat();
        Ok((head, Pattern::Compound(Key::compound(names::CALL, args.len()), args, None)))
    }

    /// Replaces `vars` by new ones, which nothing will bind.
    fn forget(&mut self, pattern: &mut Pattern, vars: &[Pattern]) {
        match pattern {
            Pattern::Var(_) if vars.contains(pattern) => *pattern = self.new_pattern(),
            Pattern::Compound(_, args, _) => args.iter_mut().for_each(|arg| self.forget(arg, vars)),
            _ => {}
        }
    }
}

//! Goals that are passed as arguments, where the caller writes them out.
//!
//! `maplist(succ, Xs, Ys)` gets its own copy of `maplist/3`, in which `call/3` is a plain call, and so
//! does any small predicate that calls an argument. A conjunction handed to `bagof/3` and its kin
//! becomes a predicate, `$goal(Predicate, Variables...)` to them, so that it is not interpreted.

use super::{Context, Resolver, Result};
use crate::goal::{Clause, Goal, Pattern, Predicate};
use crate::{Callee, Definition, Key, PredId, Site, Target};
use tllp_frontend::{Atom, Span, Term, clause, names};

const MAX_CLAUSES: usize = 6;
const MAX_NODES: usize = 200;
const MAX_COPIES: usize = 32;
const MAX_GOAL_VARS: usize = 64;

/// A predicate that has been copied for one goal.
#[derive(PartialEq)]
pub struct Specialisation {
    pred: PredId,
    position: usize,
    goal: GoalKind,
    call_site: Site,
}

#[derive(Clone, Copy, PartialEq)]
struct GoalKind {
    qualifier: Option<Atom>,
    name: Atom,
    /// How many arguments it has of its own. They follow the copy's other arguments.
    count: usize,
    /// The predicate of a compiled goal.
    code: Option<PredId>,
}

fn code_of(name: Atom, args: &[Pattern]) -> Option<PredId> {
    let (names::GOAL, [Pattern::Int(number), ..]) = (name, args) else { return None };
    Some(PredId::from_u32(*number as u32))
}

/// The innermost qualifier, the name and the arguments of a goal that is written out.
fn known_goal(mut pattern: &Pattern) -> Option<(Option<Atom>, Atom, &[Pattern])> {
    let mut module = None;
    loop {
        match (pattern, pattern.args()) {
            (Pattern::Compound(Key::Struct(names::COLON, 2), ..), [Pattern::Atom(name), inner]) => {
                (module, pattern) = (Some(*name), inner)
            }
            (Pattern::Compound(Key::Struct(names::COLON, 2), ..), _) => return None,
            (Pattern::Atom(name) | Pattern::Compound(Key::Struct(name, _), ..), args) => {
                return Some((module, *name, args));
            }
            _ => return None,
        }
    }
}

impl Resolver<'_> {
    /// `call/N` of a goal that is written out, as a plain call.
    pub(super) fn known_call(
        &mut self,
        args: &[Pattern],
        span: Span,
        out: &mut Vec<Goal>,
    ) -> Result<bool> {
        let Some((module, name, own)) = known_goal(&args[0]).filter(|_| self.inlining_budget > 0)
        else {
            return Ok(false);
        };
        let args = [own, &args[1..]].concat();
        if let Some(code) = code_of(name, &args) {
            out.push(Goal::Call(code, args[1..].to_vec(), Site::NONE));
            return Ok(true);
        }
        if clause::is_control(name, args.len())
            || clause::is_connective(name, args.len())
            || name == names::GOAL
        {
            return Ok(false);
        }
        // The system takes an unqualified goal to be `user`'s.
        self.call_with(module.unwrap_or(names::USER), name, args, &|_| true, span, out)
            .map(|()| true)
    }

    /// A call of a copy of `pred`, if one of the arguments is a goal that it calls.
    pub(super) fn specialised(
        &mut self,
        pred: PredId,
        args: &[Pattern],
        call_site: Site,
    ) -> Result<Option<Goal>> {
        let mut goals = args
            .iter()
            .enumerate()
            .filter_map(|(position, arg)| Some((position, known_goal(arg)?)));
        let found = goals
            .find(|goal| self.inlining_budget > 0 && self.program.calls_argument(pred, goal.0));
        let Some((position, (module, name, own))) = found else { return Ok(None) };
        let wanted = Specialisation {
            pred,
            position,
            goal: GoalKind { qualifier: module, name, count: own.len(), code: code_of(name, own) },
            call_site,
        };
        let is_nested = module.is_some()
            && known_goal(&args[position].args()[1]).is_some_and(|it| it.0.is_some());
        let args = [&args[..position], &args[position + 1..], own].concat();
        let Some(definition) = self.program.definition(pred, MAX_CLAUSES, MAX_NODES) else {
            return Ok(None);
        };
        // The copy has only the innermost qualifier, and builds the goal anew at each use.
        if definition.blamed
            && (is_nested || !own.is_empty())
            && !self.only_calls(&definition, position)
        {
            return Ok(None);
        }
        let known = self.copies.iter().find(|copy| copy.0 == wanted).map(|copy| copy.1);
        let copy =
            if known.is_some() { known } else { self.copy(wanted, &definition, args.len())? };
        Ok(copy.map(|copy| Goal::Call(copy, args, Site::NONE)))
    }

    /// Whether a predicate does nothing with an argument but hand it to be called.
    fn only_calls(&mut self, definition: &Definition, position: usize) -> bool {
        definition.clauses.iter().all(|(module, term)| {
            let (head, body) = clause::split(term);
            let goal = head.args()[position].as_var();
            let mut is_called = |name, args: &[Term], index| match self.program.resolve(
                *module,
                name,
                args.len(),
            ) {
                Callee { target: Target::Pred(pred), system, .. } => {
                    system && name == names::CALL && index == 0
                        || self.program.calls_argument(pred, index)
                }
                _ => false,
            };
            let mut calls = body.into_iter().flat_map(Term::subterms).filter_map(Term::callable);
            head.vars().filter(|&var| Some(var) == goal).count() == 1
                && calls.all(|(name, args)| {
                    (0..args.len())
                        .all(|index| args[index].as_var() != goal || is_called(name, args, index))
                })
        })
    }

    fn copy(
        &mut self,
        wanted: Specialisation,
        definition: &Definition,
        arity: usize,
    ) -> Result<Option<PredId>> {
        let Specialisation { pred, position, goal, call_site } = wanted;
        let fits = |(_, term): &(Atom, Term)| {
            clause::split(term).0.args()[position].as_var().is_some()
                && !super::has_connectives(term)
        };
        if !definition.clauses.iter().all(fits)
            || self.copies.len() == MAX_COPIES
            || arity > MAX_GOAL_VARS
        {
            return Ok(None);
        }
        let id = self.program.closure(self.source.pred, names::CLOSURE, arity);
        self.program.rely_on(pred);
        self.copies.push((wanted, id));

        let context = Context::new(pred, definition.blamed, call_site);
        let outer =
            (std::mem::replace(&mut self.context, context), std::mem::take(&mut self.callers));
        let counts = (self.var_count, self.nodes_left, self.inlining_budget);
        let clauses = definition
            .clauses
            .iter()
            .map(|(module, term)| self.copy_clause(*module, term, position, goal));
        let clauses = clauses.collect::<Result<_>>();
        (self.context, self.callers) = outer;
        (self.var_count, self.nodes_left, self.inlining_budget) = counts;
        self.closures.push(Predicate { id, arity, clauses: clauses?, outlives_changes: false });
        Ok(Some(id))
    }

    fn copy_clause(
        &mut self,
        module: Atom,
        term: &Term,
        position: usize,
        GoalKind { qualifier, name, count, code }: GoalKind,
    ) -> Result<Clause> {
        (self.var_count, self.nodes_left, self.inlining_budget) =
            (0, super::MAX_NODES, super::INLINING_BUDGET);
        let (head, body) = clause::split(term);
        let own: Vec<Pattern> = (0..count).map(|_| self.new_pattern()).collect();
        let mut written = own.clone();
        code.into_iter().for_each(|code| written[0] = Pattern::Int(code.as_u32().into()));
        let mut goal = Pattern::apply(name, written);
        if let Some(qualifier) = qualifier {
            goal = Pattern::apply(names::COLON, vec![Pattern::Atom(qualifier), goal]);
        }
        let mut vars: Vec<Pattern> =
            (0..super::var_count(term)).map(|_| self.new_pattern()).collect();
        head.args()[position].as_var().into_iter().for_each(|var| vars[var.index()] = goal.clone());
        self.context.vars = Some(vars);
        let params = [
            self.patterns(&head.args()[..position])?,
            self.patterns(&head.args()[position + 1..])?,
            own,
        ]
        .concat();
        let body = body.map(|body| self.parse(body, module)).transpose()?;
        self.rule(params, body.as_slice(), false)
    }

    /// The position of the goal of a system predicate that does nothing with it but call it.
    pub(super) fn goal_position(&self, name: Atom, arity: usize) -> Option<usize> {
        match (self.program.atoms().text(name), arity) {
            ("time", 1) => Some(0),
            ("bagof" | "setof" | "aggregate_all" | "aggregate" | "setup_call_cleanup", 3)
            | ("limit" | "with_output_to", 2) => Some(1),
            _ => None,
        }
        .filter(|_| self.inlining_budget > 0)
    }

    /// A term that runs compiled code when it is called, with the same variables as `term`.
    pub(super) fn compiled_goal(&mut self, module: Atom, term: &Term) -> Result<Pattern> {
        if let Some((names::CARET, [vars, inner])) =
            term.callable().filter(|_| !term.deeper_than(MAX_NODES))
        {
            return Ok(Pattern::apply(
                names::CARET,
                vec![self.pattern(vars)?, self.compiled_goal(module, inner)?],
            ));
        }
        let (written, mut vars) = (self.pattern(term)?, Vec::new());
        written.each_var(&mut |var| {
            vars.extend(Some(Pattern::Var(var)).filter(|var| !vars.contains(var)))
        });
        let goal = self.known_goal(term, module).filter(|goal| !goal.children().is_empty());
        let Some(goal) =
            goal.filter(|_| vars.len() <= MAX_GOAL_VARS && !super::has_connectives(term))
        else {
            return Ok(written);
        };
        self.nesting += 1;
        let clause = self.rule(vars.clone(), &[goal], false)?;
        self.nesting -= 1;
        let id = self.program.closure(self.source.pred, names::GOAL, vars.len());
        self.closures.push(Predicate {
            id,
            arity: vars.len(),
            clauses: vec![clause],
            outlives_changes: true,
        });
        Ok(Pattern::apply(names::GOAL, [vec![Pattern::Int(id.as_u32().into())], vars].concat()))
    }
}

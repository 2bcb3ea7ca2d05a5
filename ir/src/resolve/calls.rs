//! Calls of predicates, and the built-ins that become instructions.

use super::{Resolver, Result};
use crate::exits::Assumption;
use crate::goal::{Goal, Pattern};
use crate::{Callee, Comparison, Key, Site, Target, Type};
use tllp_frontend::{Atom, Compat, Span, Term, names};

pub(crate) fn goal_of(target: Target, args: Vec<Pattern>, site: Site) -> Goal {
    match target {
        Target::Pred(pred) => Goal::Call(pred, args, site),
        Target::Builtin(builtin) => Goal::Builtin(builtin, args, site),
    }
}

fn type_test(name: Atom) -> Option<Type> {
    Some(match name {
        names::VAR => Type::VAR,
        names::NONVAR => Type::NONVAR,
        names::ATOM => Type::ATOM,
        names::NUMBER => Type::NUMBER,
        names::ATOMIC => Type::ATOMIC,
        names::COMPOUND => Type::COMPOUND,
        names::CALLABLE => Type::CALLABLE,
        names::FLOAT => Type::FLOAT,
        _ => return None,
    })
}

impl Resolver<'_> {
    pub(super) fn call(&mut self, module: Atom, term: &Term, out: &mut Vec<Goal>) -> Result<()> {
        let Some((name, args)) = term.callable() else { return Ok(()) };
        let Callee { system, fixed, closures, .. } = self.program.resolve(module, name, args.len());
        let start = out.len();
        let expanded = system && self.meta_call(module, term, out)?
            || self.traced_call(module, term, out)?
            || system
                && (self.inline(module, name, args, term.span, out)?
                    || self.call_with_lambda(module, term, &closures, out)?);
        match expanded {
            true if fixed => Ok(()),
            true => self.assume_written(module, term, start, out),
            false => self.call_named(module, name, args, term.span, out),
        }
    }

    /// Expands a call whose first goal is a lambda expression that can be compiled.
    fn call_with_lambda(
        &mut self,
        module: Atom,
        term: &Term,
        closures: &[(usize, usize)],
        out: &mut Vec<Goal>,
    ) -> Result<bool> {
        let (Some((name, args)), &[(position, extra)]) = (term.callable(), closures) else {
            return Ok(false);
        };
        if self.context.blamed
            && extra > 0
            && let Some(goal) = self.compiled_lambda(module, &args[position], extra)?
        {
            let patterns = [
                self.patterns(&args[..position])?,
                vec![goal],
                self.patterns(&args[position + 1..])?,
            ]
            .concat();
            self.call_with(module, name, patterns, &|_| true, term.span, out)?;
            return Ok(true);
        }
        Ok(false)
    }

    /// Says that the goals from `start` on stand for `term` only while its name keeps its meaning.
    pub(super) fn assume_written(
        &mut self,
        module: Atom,
        term: &Term,
        start: usize,
        out: &mut Vec<Goal>,
    ) -> Result<()> {
        let Some((name, args)) = term.callable() else { return Ok(()) };
        // No code is made of these patterns unless the program changes.
        let nodes_left = std::mem::replace(&mut self.nodes_left, super::MAX_NODES);
        let args = self.patterns(args)?;
        self.nodes_left = nodes_left;
        let goals = out.split_off(start);
        out.push(self.assuming(module, name, args, term.span, goals));
        Ok(())
    }

    fn assuming(
        &self,
        module: Atom,
        name: Atom,
        args: Vec<Pattern>,
        span: Span,
        goals: Vec<Goal>,
    ) -> Goal {
        Goal::Assuming(Box::new(Assumption { module, name, args, site: self.site(span) }), goals)
    }

    pub(super) fn call_named(
        &mut self,
        module: Atom,
        name: Atom,
        args: &[Term],
        span: Span,
        out: &mut Vec<Goal>,
    ) -> Result<()> {
        let is_system = |this: &mut Self| this.program.resolve(module, name, args.len()).system;
        let compiled = self.goal_position(name, args.len()).filter(|_| is_system(self));
        let only_read = self.read_only_position(name, args.len()).filter(|_| is_system(self));
        let pattern = |(position, arg): (usize, &Term)| match Some(position) {
            position if position == compiled => self.compiled_goal(module, arg),
            position if position == only_read && is_flat(arg) => self.shared_pattern(arg),
            _ => self.pattern(arg),
        };
        let patterns = args.iter().enumerate().map(pattern).collect::<Result<_>>()?;
        // A library only hands on goals that its callers have qualified already.
        let blamed = self.context.blamed;
        self.call_with(
            module,
            name,
            patterns,
            &|position| blamed || args[position].as_var().is_none(),
            span,
            out,
        )
    }

    /// A call, in which the meta-arguments that `is_own` are qualified with the module.
    pub(super) fn call_with(
        &mut self,
        module: Atom,
        name: Atom,
        mut args: Vec<Pattern>,
        is_own: &dyn Fn(usize) -> bool,
        span: Span,
        out: &mut Vec<Goal>,
    ) -> Result<()> {
        let callee = self.program.resolve(module, name, args.len());
        let written = (!callee.fixed).then(|| args.clone());
        for &position in callee.qualified.iter().filter(|&&position| is_own(position)) {
            let arg = args[position].clone();
            args[position] = if callee.system {
                Pattern::apply(callee.qualifier, vec![Pattern::Atom(module), arg])
            } else {
                self.qualified_once(module, arg, out)
            };
        }
        if callee.system
            && name == names::CALL
            && callee.fixed
            && self.known_call(&args, span, out)?
        {
            return Ok(());
        }

        if let Target::Pred(pred) = callee.target
            && self.is_looked_up(pred, args.len())
        {
            out.push(self.assuming(
                module,
                name,
                args.clone(),
                span,
                vec![Goal::Pickup(pred, args)],
            ));
            return Ok(());
        }
        let site = if callee.foreign { self.site(span) } else { Site::NONE };
        let copied = match callee.target {
            Target::Pred(pred) => {
                let specialised = self.specialised(pred, &args, site)?.map(|goal| vec![goal]);
                specialised.or_else(|| self.inlined(pred, &args, site))
            }
            Target::Builtin(_) => None,
        };
        // The system's predicates never change, but a program's may, even where its name stays with it.
        let written =
            written.or_else(|| (copied.is_some() && !callee.system).then(|| args.clone()));
        let goals = copied.unwrap_or_else(|| match goal_of(callee.target, args, site) {
            goal @ Goal::Builtin(..) => vec![goal, Goal::wake()],
            goal => vec![goal],
        });
        match written {
            Some(args) => out.push(self.assuming(module, name, args, span, goals)),
            None => out.extend(goals),
        }
        Ok(())
    }

    /// A program sees its meta-arguments, which have just one qualifier: the innermost, or else `module`.
    fn qualified_once(&mut self, module: Atom, arg: Pattern, out: &mut Vec<Goal>) -> Pattern {
        match (&arg, arg.args()) {
            (Pattern::Compound(Key::Struct(names::COLON, 2), ..), [Pattern::Atom(name), inner]) => {
                self.qualified_once(*name, inner.clone(), out)
            }
            _ if arg.key().is_some_and(|key| key != Key::Struct(names::COLON, 2)) => {
                Pattern::apply(names::COLON, vec![Pattern::Atom(module), arg])
            }
            _ => {
                let result = self.new_pattern();
                let args = [Pattern::Atom(module), arg, result.clone()];
                out.push(self.internal("$qualified", args, Site::NONE));
                result
            }
        }
    }

    /// The position of an argument that a system predicate neither keeps nor hands on, though it may hand
    /// on the argument's elements.
    fn read_only_position(&self, name: Atom, arity: usize) -> Option<usize> {
        match (self.program.atoms().text(name), arity) {
            ("format", 1 | 2) => Some(0),
            ("format" | "arg" | "nth0" | "nth1", 3) | ("member" | "memberchk", 2) => Some(1),
            _ => None,
        }
    }

    /// Expands a system predicate that has instructions of its own.
    fn inline(
        &mut self,
        module: Atom,
        name: Atom,
        args: &[Term],
        span: Span,
        out: &mut Vec<Goal>,
    ) -> Result<bool> {
        let site = self.site(span);
        let compat = self.program.compat(module);
        match (name, args) {
            (names::OTHERWISE, []) => {}
            (names::UNIFY, [left, right]) => {
                out.push(Goal::Unify(self.pattern(left)?, self.pattern(right)?));
                out.push(Goal::wake());
            }
            (names::NOT_UNIFY, [_, _]) => {
                let mut unify = Vec::new();
                self.inline(module, names::UNIFY, args, span, &mut unify)?;
                self.negation(unify, out);
            }
            (names::IDENTICAL | names::NOT_IDENTICAL, [left, right]) => {
                let test = Goal::Identical(self.shared_pattern(left)?, self.shared_pattern(right)?);
                out.push(if name == names::IDENTICAL { test } else { Goal::not(vec![test]) });
            }
            (names::IS, [result, expr]) if Self::are_small_expressions(&args[1..]) => {
                out.push(Goal::Is(self.pattern(result)?, self.expression(compat, expr)?, site));
                out.push(Goal::wake());
            }
            (_, [left, right])
                if let Some(comparison) = Comparison::named(name)
                    && Self::are_small_expressions(args) =>
            {
                out.push(Goal::Compare(
                    comparison,
                    self.expression(compat, left)?,
                    self.expression(compat, right)?,
                    site,
                ));
            }
            (names::INTEGER, [term]) => {
                // A box may hold a fraction, which only the built-in tells from a big integer.
                let term = self.pattern(term)?;
                let boxed = vec![self.internal("integer", [term.clone()], Site::NONE)];
                out.push(Goal::HasType(term.clone(), Type::INT | Type::BIG));
                out.push(Goal::If(Box::new([
                    vec![Goal::HasType(term, Type::INT)],
                    Vec::new(),
                    boxed,
                ])));
            }
            (_, [term]) if let Some(ty) = type_test(name) => {
                let term = self.pattern(term)?;
                out.push(Goal::HasType(term.clone(), ty));
                if compat == Compat::Swi && matches!(name, names::ATOM | names::CALLABLE) {
                    out.push(Goal::not(vec![Goal::Identical(term, Pattern::Atom(names::NIL))]));
                }
            }
            (names::ARG, [index, term, value]) if compat == Compat::Swi => {
                let whole =
                    if is_flat(term) { self.shared_pattern(term)? } else { self.pattern(term)? };
                let args = [self.pattern(index)?, whole, self.pattern(value)?];
                let is_known = vec![Goal::HasType(args[0].clone(), Type::NONVAR)];
                let read = vec![self.internal("arg", args.clone(), site), Goal::wake()];
                let search = vec![self.internal("$swi:arg", args, site)];
                out.push(Goal::If(Box::new([is_known, read, search])));
            }
            (names::FUNCTOR, [term, name, arity]) if term.as_var().is_some() => {
                let [term, name, arity] =
                    [self.pattern(term)?, self.pattern(name)?, self.pattern(arity)?];
                let read = vec![
                    self.internal("$name", [term.clone(), name.clone()], site),
                    self.internal("$arity", [term.clone(), arity.clone()], site),
                ];
                let make = vec![self.internal("$skeleton", [name, arity, term.clone()], site)];
                out.push(Goal::If(Box::new([vec![Goal::HasType(term, Type::NONVAR)], read, make])));
                out.push(Goal::wake());
            }
            (names::COMPARE, [order, left, right]) if order.as_var().is_some() => {
                let [order, left, right] =
                    [self.pattern(order)?, self.pattern(left)?, self.pattern(right)?];
                let unchecked = vec![self.internal(
                    "$order",
                    [left.clone(), right.clone(), order.clone()],
                    site,
                )];
                let checked = vec![self.internal("compare", [order.clone(), left, right], site)];
                out.push(Goal::If(Box::new([
                    vec![Goal::HasType(order, Type::VAR)],
                    unchecked,
                    checked,
                ])));
                out.push(Goal::wake());
            }
            (names::GET_CHOICE, [choice]) => {
                let var = self.new_var();
                out.extend([
                    Goal::GetChoice(var),
                    Goal::Unify(self.pattern(choice)?, Pattern::Var(var)),
                ]);
            }
            (names::CUT_TO, [choice]) if let Pattern::Var(var) = self.pattern(choice)? => {
                self.cut(var, out)
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// Whether a term is a list of atomic terms, or a structure of them.
fn is_flat(term: &Term) -> bool {
    let is_atomic = |term: &Term| term.as_var().is_none() && term.args().is_empty();
    let mut rest = term;
    while let Some((names::DOT, [first, tail])) = rest.callable()
        && is_atomic(first)
    {
        rest = tail;
    }
    is_atomic(rest)
        || std::ptr::eq(rest, term) && !term.args().is_empty() && term.args().iter().all(is_atomic)
}

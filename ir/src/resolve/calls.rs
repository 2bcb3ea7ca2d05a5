//! Calls of predicates, and the built-ins that become instructions.

use super::{Resolver, Result};
use crate::goal::{Goal, Pattern};
use crate::{Comparison, Key, Site, Target, Type};
use tllp_frontend::{Atom, Span, Term, names};

pub(super) fn goal_of(target: Target, args: Vec<Pattern>, site: Site) -> Goal {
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
        let system = self.program.resolve(module, name, args.len()).system;
        if system && self.meta_call(module, term, out)?
            || self.traced_call(module, term, out)?
            || system && self.inline(name, args, term.span, out)?
        {
            return Ok(());
        }
        self.call_named(module, name, args, term.span, out)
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
        let pattern = |(position, arg)| {
            if Some(position) == compiled {
                self.compiled_goal(module, arg)
            } else {
                self.pattern(arg)
            }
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
        for position in callee.qualified.into_iter().filter(|&position| is_own(position)) {
            let qualified = vec![Pattern::Atom(module), args[position].clone()];
            args[position] = Pattern::Compound(Key::Struct(names::COLON, 2), qualified, None);
        }
        if callee.system && name == names::CALL && self.known_call(&args, span, out)? {
            return Ok(());
        }
        let site = if callee.foreign { self.site(span) } else { Site::NONE };
        if let Target::Pred(pred) = callee.target {
            let specialised = self.specialised(pred, &args, site)?.map(|goal| vec![goal]);
            if let Some(goals) = specialised.or_else(|| self.inlined(pred, &args, site)) {
                out.extend(goals);
                return Ok(());
            }
        }
        out.push(goal_of(callee.target, args, site));
        if matches!(callee.target, Target::Builtin(_)) {
            self.wake(out);
        }
        Ok(())
    }

    /// Expands a system predicate that has instructions of its own.
    fn inline(
        &mut self,
        name: Atom,
        args: &[Term],
        span: Span,
        out: &mut Vec<Goal>,
    ) -> Result<bool> {
        let site = self.site(span);
        match (name, args) {
            (names::OTHERWISE, []) => {}
            (names::UNIFY, [left, right]) => {
                out.push(Goal::Unify(self.pattern(left)?, self.pattern(right)?));
                self.wake(out);
            }
            (names::NOT_UNIFY, [_, _]) => {
                let mut unify = Vec::new();
                self.inline(names::UNIFY, args, span, &mut unify)?;
                self.negation(unify, out);
            }
            (names::IDENTICAL | names::NOT_IDENTICAL, [left, right]) => {
                let test = Goal::Identical(self.pattern(left)?, self.pattern(right)?);
                out.push(if name == names::IDENTICAL { test } else { Goal::not(vec![test]) });
            }
            (names::IS, [result, expr]) if Self::are_small_expressions(&args[1..]) => {
                out.push(Goal::Is(self.pattern(result)?, self.expression(expr)?, site));
                self.wake(out);
            }
            (_, [left, right])
                if let Some(comparison) = Comparison::named(name)
                    && Self::are_small_expressions(args) =>
            {
                out.push(Goal::Compare(
                    comparison,
                    self.expression(left)?,
                    self.expression(right)?,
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
                out.push(Goal::HasType(self.pattern(term)?, ty))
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
                self.wake(out);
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

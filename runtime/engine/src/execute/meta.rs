//! Calling terms. A control construct is checked here, and run as `bodies` says.

use super::Next;
use crate::Machine;
use tllp_frontend::clause::{Scope, is_connective, is_control};
use tllp_frontend::{Atom, names};
use tllp_ir::PredId;
use tllp_store::{Cell, Functor, MAX_PREDICATE_ARITY, Result, View};

impl Machine {
    /// `call/N`, whose goal is in the first register and whose `extra` arguments follow.
    #[inline]
    pub fn call_term(&mut self, module: Atom, extra: usize) -> Result<Next> {
        let (module, term) = self.strip_module(module, self.store.regs.x[0])?;
        let goal = self.store.expect_callable(term)?;
        let (own, functor) = (goal.arity(), Functor::new(goal.name(), goal.arity() + extra));
        if own + extra > MAX_PREDICATE_ARITY {
            return Err(self.store.representation_error("max_procedure_arity"));
        }
        if own != 1 && extra > 0 {
            self.store.regs.x.copy_within(1..1 + extra, own);
        }
        self.store.regs.x.iter_mut().zip(goal.args()).for_each(|(register, arg)| *register = arg);
        if self.is_control(module, functor) {
            let args = [self.store.regs.x[0], self.store.regs.x[1]];
            let term = if extra == 0 {
                term
            } else {
                self.store.compound(functor.name, &args[..own + extra])
            };
            return self.call_construct(term, module);
        }
        if functor.name == names::GOAL
            && let Some(pred) = self.compiled_goal(own + extra)
        {
            return Ok(Next::Call(pred));
        }
        let pred = self.resolve(module, functor);
        if self.program.features.ports {
            return Ok(self.call_traced(module, pred, functor.name));
        }
        if self.program[pred].meta.is_empty() {
            self.cache_call(term, module, extra, pred);
        }
        Ok(self.call_from(module, pred))
    }

    fn call_construct(&mut self, term: Cell, module: Atom) -> Result<Next> {
        let barrier = self.store.newest_choice().to_cell();
        if let Some(next) = self.run_compiled_body(term, module, barrier) {
            return Ok(next);
        }
        let body = self.body(term, module)?;
        Ok(self.interpret(body, module, barrier))
    }

    /// The predicate of `$goal(Predicate, Arguments...)`, whose `count` arguments are in the
    /// registers. Leaves just the predicate's own there.
    fn compiled_goal(&mut self, count: usize) -> Option<PredId> {
        let number = usize::try_from(self.store.regs.x[..count].first()?.as_int()?)
            .ok()
            .filter(|&number| number < self.program.preds().len())?;
        let pred = PredId::from_u32(number as u32);
        let entry = &self.program[pred];
        (entry.functor.name == names::GOAL
            && entry.owner.is_some()
            && entry.functor.arity as usize + 1 == count)
            .then(|| {
                self.store.regs.x.copy_within(1..count, 0);
                pred
            })
    }

    /// Calls a predicate from a module, with the arguments in the registers.
    #[inline]
    pub fn call_from(&mut self, module: Atom, pred: PredId) -> Next {
        if !self.program[pred].meta.is_empty() && self.needs_qualifier(module, pred) {
            let system = self.program.is_system(self.program[pred].module);
            for index in 0..self.program[pred].meta.len() {
                let position = self.program[pred].meta[index];
                let arg = self.store.regs.x[position];
                self.store.regs.x[position] = if system {
                    self.store.compound(self.program[pred].qualifier, &[module.into(), arg])
                } else {
                    self.qualified_once(module, arg)
                };
            }
        }
        Next::Call(pred)
    }

    /// Makes a call of `call/N`, whose arguments are in the registers, through the ports.
    #[cold]
    fn call_traced(&mut self, module: Atom, pred: PredId, name: Atom) -> Next {
        if self.program.is_system(module) || self.store.atoms.text(name).starts_with('$') {
            return self.call_from(module, pred);
        }
        let args = self.store.regs.x[..self.program[pred].functor.arity as usize].to_vec();
        let goal = self.store.compound(name, &args);
        self.tail_call("$traced", &[goal, module.into()])
    }

    /// Whether goals with this functor are made of other goals, or cut.
    #[inline]
    pub fn is_control(&self, module: Atom, functor: Functor) -> bool {
        let (name, arity) = (functor.name, functor.arity as usize);
        is_control(name, arity)
            || is_connective(name, arity) && !self.redefines(module, name, arity)
    }

    /// The positions of the arguments of a control construct that are goals.
    fn goal_positions(&self, module: Atom, term: Cell) -> std::ops::Range<usize> {
        match term.as_compound() {
            Some(goal) if self.is_control(module, goal.functor()) => {
                let has_prefix = matches!(
                    goal.name(),
                    names::COLON | names::LOLLI | names::IMPLIES | names::NEXT
                );
                usize::from(has_prefix && goal.arity() == 2)..goal.arity()
            }
            _ => 0..0,
        }
    }

    /// Checks that a term is a body, and declares the resources that it adds. Each variable that
    /// stands for a goal is put in `call/1`, so that no cut in its value reaches further.
    pub fn body(&mut self, term: Cell, module: Atom) -> Result<Cell> {
        let (mut budget, mut has_variable) = (self.store.cells_in_use(), false);
        let mut pending = smallvec::SmallVec::<[_; 8]>::new();
        let mut next = Some((term, module));
        while let Some((goal, mut module)) = next.take().or_else(|| pending.pop()) {
            budget =
                budget.checked_sub(1).ok_or_else(|| self.store.type_error("acyclic_term", term))?;
            match goal.view() {
                View::Var(_) => has_variable = true,
                View::Atom(_) => {}
                View::Compound(compound) => {
                    let positions = self.goal_positions(module, goal);
                    match compound.name() {
                        name if positions.start == 0 || name == names::NEXT => {}
                        names::COLON => module = compound.arg(0).as_atom().unwrap_or(module),
                        name => {
                            self.declare_formula(module, compound.arg(0), name == names::IMPLIES)?
                        }
                    }
                    for position in positions.rev() {
                        pending.extend(next.replace((compound.arg(position), module)));
                    }
                }
                _ => return Err(self.store.type_error("callable", term)),
            }
        }
        Ok(if has_variable { self.wrap_variables(term, module) } else { term })
    }

    fn wrap_variables(&mut self, term: Cell, module: Atom) -> Cell {
        let result = self.store.new_var();
        let mut pending = vec![(term.deref(), result)];
        while let Some((goal, place)) = pending.pop() {
            let positions = self.goal_positions(module, goal);
            let copy = match goal.view() {
                View::Var(_) => self.store.compound(names::CALL, &[goal]),
                View::Compound(compound) if !positions.is_empty() => {
                    let mut args: Vec<Cell> = compound.args().collect();
                    for arg in &mut args[positions] {
                        let hole = self.store.new_var();
                        pending.push((std::mem::replace(arg, hole), hole));
                    }
                    self.store.compound(compound.name(), &args)
                }
                _ => goal,
            };
            self.store.unify(place, copy);
        }
        result.deref()
    }
}

//! Building terms, and unification, which splits into a path that reads and a path that writes.

use super::{Flow, Lowerer, State};
use crate::goal::Pattern;
use crate::{Inst, Key, Operand, Piece, Terminator, Test, Trailing, Type};

/// A pattern's code grows with its size times its depth, as each level has a path that writes.
/// Past this, it is built and handed to general unification.
const MAX_UNFOLDED: usize = 160;

/// The states after a switch. One that cannot happen is `None`.
pub struct Switched {
    /// The dereferenced term.
    pub term: Operand,
    pub var: Flow,
    pub cases: Vec<Flow>,
    pub default: Flow,
}

impl Lowerer {
    /// How a binding that something fallible follows has to be trailed.
    pub(super) fn trailing(&self) -> Trailing {
        if self.scopes.is_empty() { Trailing::IfOlder } else { Trailing::Always }
    }

    /// How to trail a binding that nothing fallible follows, where `last` would do for it alone. If an
    /// earlier binding has woken a goal, an exit undoes the whole guard.
    fn last_trailing(&self, state: &State, last: Trailing) -> Trailing {
        if state.bound { self.trailing() } else { last }
    }

    /// The pattern as a term, built if it has to be.
    pub(super) fn operand(&mut self, state: &mut State, pattern: &Pattern) -> Operand {
        let (ty, key) = match *pattern {
            Pattern::Var(var) if let Some(operand) = state.vars[var.index()] => return operand,
            Pattern::Atom(atom) => return Operand::Atom(atom),
            Pattern::Int(value) => return Operand::Int(value),
            Pattern::Var(_) => (Type::VAR, None),
            Pattern::Constant(_, ty, key) => (ty, key),
            Pattern::Compound(key, ..) => (key.ty(), Some(key)),
        };
        let dst = self.value();
        let inst = match *pattern {
            Pattern::Constant(id, ..) | Pattern::Compound(_, _, Some(id)) => {
                Inst::Constant { dst, id, ty }
            }
            Pattern::Var(var) => {
                state.vars[var.index()] = Some(Operand::Value(dst));
                Inst::Build { dst, ty, cells: vec![Piece::Fresh(None)] }
            }
            _ => Inst::Build { dst, ty, cells: self.lay_out(state, pattern) },
        };
        self.emit(state, inst);
        state.define(dst, ty, key)
    }

    /// The cells of a compound term and of those inside it, outermost first.
    pub(super) fn lay_out(&mut self, state: &mut State, pattern: &Pattern) -> Vec<Piece> {
        let words = |key: Key| key.arity() + usize::from(key != Key::List);
        let mut cells = Vec::new();
        let mut queue = std::collections::VecDeque::from([pattern]);
        let mut end = pattern.key().map_or(0, words);
        while let Some(compound) = queue.pop_front() {
            if let Some(Key::Struct(name, arity)) = compound.key() {
                cells.push(Piece::Functor(name, arity));
            }
            for arg in compound.args() {
                cells.push(match *arg {
                    Pattern::Var(var) if state.vars[var.index()].is_none() => {
                        let value = self.value();
                        state.vars[var.index()] = Some(state.define(value, Type::VAR, None));
                        Piece::Fresh(Some(value))
                    }
                    Pattern::Compound(key, _, None) => {
                        queue.push_back(arg);
                        let start = end as u32;
                        end += words(key);
                        if key == Key::List { Piece::List(start) } else { Piece::Struct(start) }
                    }
                    _ => Piece::Operand(self.operand(state, arg)),
                });
            }
        }
        cells
    }

    pub(super) fn deref(&mut self, state: &mut State, src: Operand) -> Operand {
        if !state.ty(src).meets(Type::REF) {
            return src;
        }
        let dst = self.value();
        self.emit(state, Inst::Deref { dst, src });
        let term = state.define(dst, self.function.dereferenced_type(), None);
        state.substitute(src, term);
        term
    }

    /// Branches on whether `src` is unbound, has one of `keys`, or is something else.
    pub(super) fn switch(&mut self, mut state: State, src: Operand, keys: &[Key]) -> Switched {
        let (fact, cases) = (state.fact(src), vec![None; keys.len()]);
        let mut switched = Switched { term: src, var: None, cases, default: None };
        let ty = fact.ty.dereferenced();
        if let Some(index) = keys.iter().position(|&key| fact.key == Some(key)) {
            switched.cases[index] = Some(state);
            return switched;
        } else if ty == Type::VAR {
            return Switched { var: Some(state), ..switched };
        } else if fact.key.is_some()
            || !ty.meets(keys.iter().fold(Type::VAR, |ty, key| ty | key.ty()))
        {
            return Switched { default: Some(state), ..switched };
        }
        let (typed, dst) = (state.typed(src), self.value());
        switched.term = Operand::Value(dst);
        state.substitute(src, switched.term);
        let arm = |this: &mut Self, ty: Type, key: Option<Key>| {
            (ty != Type::NONE).then(|| {
                let mut arm = this.fork(&state);
                let term = arm.define(dst, ty, key);
                match key {
                    Some(Key::Atom(atom)) => arm.substitute(term, Operand::Atom(atom)),
                    Some(Key::Int(value)) => arm.substitute(term, Operand::Int(value)),
                    _ => {}
                }
                arm
            })
        };
        switched.cases = keys.iter().map(|&key| arm(self, ty & key.ty(), Some(key))).collect();
        switched.var = arm(self, ty & Type::VAR, None);
        let covered = if keys.contains(&Key::List) { Type::VAR | Type::LIST } else { Type::VAR };
        switched.default = arm(self, ty - covered, None);

        let never = self.backtrack;
        let block = |flow: &Flow| flow.as_ref().map_or(never, |state| state.block);
        let cases = keys
            .iter()
            .zip(&switched.cases)
            .filter_map(|(&key, flow)| Some((key, flow.as_ref()?.block)));
        let (var, default) = (block(&switched.var), block(&switched.default));
        self.terminate(
            state.block,
            Terminator::Switch { src: typed, dst, var, cases: cases.collect(), default },
        );
        Switched { var: self.unless_direct(switched.var), ..switched }
    }

    /// The arguments of a term that is known to have the key.
    pub(super) fn unpack(&mut self, state: &mut State, src: Operand, key: Key) -> Vec<Operand> {
        let (Some(value), 1..) = (src.value(), key.arity()) else { return Vec::new() };
        if let Some(known) = state.fields.get(&value) {
            return known.clone();
        }
        let fields: Vec<_> = (0..key.arity() as u32).map(|index| (index, self.value())).collect();
        let operands: Vec<_> = fields.iter().map(|field| Operand::Value(field.1)).collect();
        self.emit(state, Inst::Unpack { src, key, fields });
        state.fields.insert(value, operands.clone());
        operands
    }

    /// Unifies a pattern with a term. `last` is how to trail a binding that completes it.
    pub(super) fn unify(
        &mut self,
        mut state: State,
        pattern: &Pattern,
        term: Operand,
        last: Trailing,
    ) -> Flow {
        let key = match *pattern {
            Pattern::Var(var) if state.vars[var.index()].is_none() => {
                state.vars[var.index()] = Some(term);
                return Some(state);
            }
            Pattern::Atom(_) | Pattern::Int(_)
                if !self.direct && state.ty(term).meets(Type::REF) =>
            {
                let constant = self.operand(&mut state, pattern);
                let test = Test::Unify {
                    left: state.typed(term),
                    right: state.typed(constant),
                    trailing: self.last_trailing(&state, last),
                };
                return Some(self.require_unification(state, test));
            }
            Pattern::Atom(_) | Pattern::Int(_) => pattern.key(),
            Pattern::Compound(key, ..) => {
                let unfolds =
                    pattern.depth() == 1 || pattern.size() * pattern.depth() <= MAX_UNFOLDED;
                (unfolds || state.fact(term).key.is_some()).then_some(key)
            }
            Pattern::Var(_) | Pattern::Constant(..) => None,
        };
        let Some(key) = key else {
            let built = self.operand(&mut state, pattern);
            return self.unify_terms(state, built, term, last);
        };
        let Switched { term, var, mut cases, default } = self.switch(state, term, &[key]);
        if let Some(state) = default {
            self.fail(state);
        }
        let read = cases.pop().flatten().and_then(|mut state| {
            let fields = self.unpack(&mut state, term, key);
            self.unify_all(state, pattern.args(), fields, last)
        });
        let write = var.map(|mut state| {
            let value = self.operand(&mut state, pattern);
            self.bind(state, term, value, last)
        });
        self.merge(read.into_iter().chain(write))
    }

    /// Unifies pairwise. Pairs that only read go first, so that fewer bindings need undoing.
    pub(super) fn unify_all(
        &mut self,
        mut state: State,
        patterns: &[Pattern],
        terms: Vec<Operand>,
        last: Trailing,
    ) -> Flow {
        let mut pairs = Vec::new();
        for (pattern, term) in patterns.iter().zip(terms) {
            match *pattern {
                Pattern::Var(var) if state.vars[var.index()].is_none() => {
                    state.vars[var.index()] = Some(term)
                }
                _ => pairs.push((pattern, term)),
            }
        }
        pairs.sort_by_key(|&(_, term)| !state.ty(term).within(Type::NONVAR));
        let count = pairs.len();
        pairs.into_iter().enumerate().try_fold(state, |state, (index, (pattern, term))| {
            let trailing = if index + 1 == count { last } else { self.trailing() };
            self.unify(state, pattern, term, trailing)
        })
    }

    pub(super) fn unify_terms(
        &mut self,
        mut state: State,
        mut left: Operand,
        mut right: Operand,
        last: Trailing,
    ) -> Flow {
        if left == right {
            return Some(state);
        } else if self.direct {
            (left, right) = (self.deref(&mut state, left), self.deref(&mut state, right));
        }
        for (one, other) in [(left, right), (right, left)] {
            match one {
                Operand::Atom(atom) => return self.unify(state, &Pattern::Atom(atom), other, last),
                Operand::Int(value) => return self.unify(state, &Pattern::Int(value), other, last),
                _ if state.ty(one) == Type::VAR && state.ty(other).within(Type::NONVAR) => {
                    return Some(self.bind(state, one, other, last));
                }
                _ => {}
            }
        }
        let (left, right) = (state.typed(left), state.typed(right));
        if (left.ty | right.ty).within(Type::NONVAR) && !left.ty.meets(right.ty) {
            return self.fail(state);
        }
        // Between compounds it may bind some variables and then fail.
        let atomic = left.ty.within(Type::ATOMIC) || right.ty.within(Type::ATOMIC);
        let trailing = if atomic { self.last_trailing(&state, last) } else { self.trailing() };
        Some(self.require_unification(state, Test::Unify { left, right, trailing }))
    }

    fn require_unification(&mut self, state: State, test: Test) -> State {
        let mut unified = self.require(state, test);
        unified.note_binding();
        unified
    }

    fn bind(
        &mut self,
        mut state: State,
        var: Operand,
        value: Operand,
        trailing: Trailing,
    ) -> State {
        let trailing = self.last_trailing(&state, trailing);
        self.emit(&state, Inst::Bind { var, value, trailing });
        state.note_binding();
        state
    }
}

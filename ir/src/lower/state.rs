//! What is known at a place in the code, and what remains of it where paths join.

use super::{Flow, Lowerer};
use crate::goal::Pattern;
use crate::{Block, BlockKind, Comparison, Expr, Key, Operand, Terminator, Type, Typed, Value};
use rustc_hash::FxHashMap;
use tllp_frontend::VarId;

/// How many of the latest comparisons are remembered.
const MAX_ORDERS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub struct Fact {
    pub ty: Type,
    pub key: Option<Key>,
}

/// The orderings that two expressions may still have.
#[derive(Clone, PartialEq)]
pub struct Order {
    pub sides: [Expr<Operand>; 2],
    pub possible: Comparison,
}

#[derive(Clone)]
pub struct State {
    pub block: Block,
    /// The predicate's arguments, while clauses are being selected.
    pub args: Vec<Operand>,
    /// The value of each of the clause's variables that has one yet.
    pub vars: Vec<Option<Operand>>,
    pub facts: FxHashMap<Value, Fact>,
    /// The arguments of the compound terms that have been unpacked.
    pub fields: FxHashMap<Value, Vec<Operand>>,
    pub orders: Vec<Order>,
    /// A value that is the newest choice point.
    pub choice: Option<Operand>,
    /// Whether the trail may have grown in the innermost shallow scope.
    pub trailed: bool,
    /// Whether goals may be due: a variable may have been bound, or a choice point cut, since the last
    /// checkpoint or call.
    pub bound: bool,
    /// Whether the program is known to be as it was when this code was compiled.
    pub current: bool,
}

impl State {
    pub fn new(block: Block, args: Vec<Operand>) -> Self {
        Self {
            block,
            args,
            vars: Vec::new(),
            facts: FxHashMap::default(),
            fields: FxHashMap::default(),
            orders: Vec::new(),
            choice: None,
            trailed: false,
            bound: false,
            current: false,
        }
    }

    pub fn fact(&self, operand: Operand) -> Fact {
        match operand {
            Operand::Atom(atom) => Fact { ty: Type::ATOM, key: Some(Key::Atom(atom)) },
            Operand::Int(value) => Fact { ty: Type::INT, key: Some(Key::Int(value)) },
            Operand::Value(value) | Operand::Slot(_, value) => {
                self.facts.get(&value).copied().unwrap_or(Fact { ty: Type::ANY, key: None })
            }
        }
    }

    pub fn ty(&self, operand: Operand) -> Type {
        self.fact(operand).ty
    }

    pub fn typed(&self, operand: Operand) -> Typed {
        Typed { operand, ty: self.ty(operand) }
    }

    pub fn define(&mut self, value: Value, ty: Type, key: Option<Key>) -> Operand {
        let key = key.or((ty == Type::LIST).then_some(Key::List));
        self.facts.insert(value, Fact { ty, key });
        Operand::Value(value)
    }

    /// Learns that a dereferenced operand is of the type.
    pub fn narrow(&mut self, operand: Operand, ty: Type) {
        if let Operand::Value(value) = operand {
            let fact = self.fact(operand);
            self.define(value, fact.ty & ty, fact.key);
        }
    }

    /// Uses `new` from here on wherever `old` stood. They are the same term.
    pub fn substitute(&mut self, old: Operand, new: Operand) {
        let held = self.args.iter_mut().chain(self.vars.iter_mut().flatten());
        for operand in held.chain(self.fields.values_mut().flatten()) {
            if *operand == old {
                *operand = new;
            }
        }
    }

    /// Any variable may have been bound.
    pub fn note_binding(&mut self) {
        self.facts.retain(|_, fact| !fact.ty.meets(Type::VAR));
        (self.trailed, self.bound) = (true, true);
    }

    /// Forgets what is cheaper to find again than to keep across a call or in a choice point.
    pub fn forget_fields(&mut self) {
        self.fields.clear();
        self.orders.clear();
    }

    pub fn note_order(&mut self, order: Order) {
        if self.orders.len() == MAX_ORDERS {
            self.orders.remove(0);
        }
        self.orders.push(order);
    }

    /// Whether the comparison is known to hold, or not to.
    pub fn decides(&self, comparison: Comparison, sides: &[Expr<Operand>; 2]) -> Option<bool> {
        if let (Some(left), Some(right)) = (sides[0].constant(), sides[1].constant()) {
            return Some(comparison.holds(Some(left.cmp(&right))));
        }
        let known = self.orders.iter().filter_map(|order| order.of(sides));
        let possible = known.fold(Comparison::ALWAYS, Comparison::and);
        match possible.and(comparison) {
            Comparison::NEVER => Some(false),
            both => (both == possible).then_some(true),
        }
    }
}

impl Order {
    /// The orderings possible between `sides`, if it is about them.
    pub fn of(&self, sides: &[Expr<Operand>; 2]) -> Option<Comparison> {
        if self.sides == *sides {
            return Some(self.possible);
        }
        (self.sides[0] == sides[1] && self.sides[1] == sides[0]).then(|| self.possible.swapped())
    }
}

/// A join that is being built.
struct Join<'e> {
    edges: &'e [State],
    state: State,
    /// Each parameter, by the operands that the edges give it.
    params: FxHashMap<Vec<Operand>, Operand>,
    args: Vec<Vec<Operand>>,
}

impl Lowerer {
    /// Joins paths. Where they hold a term in different values, the new block takes a parameter.
    pub(super) fn merge(&mut self, edges: impl IntoIterator<Item = State>) -> Flow {
        let mut edges: Vec<State> = edges.into_iter().collect();
        if edges.len() < 2 {
            return edges.pop();
        }
        self.define_everywhere(&mut edges);
        let state = self.common_knowledge(&edges);
        let args = vec![Vec::new(); edges.len()];
        let mut join = Join { edges: &edges, state, params: FxHashMap::default(), args };
        let args =
            (0..edges[0].args.len()).map(|i| self.join(&mut join, |edge| Some(edge.args[i])));
        join.state.args = args.flatten().collect();
        let vars = (0..edges[0].vars.len()).map(|i| self.join(&mut join, |edge| edge.vars[i]));
        join.state.vars = vars.collect();
        join.state.choice = self.join(&mut join, |edge| edge.choice);
        for (edge, args) in edges.iter().zip(join.args) {
            self.terminate(edge.block, Terminator::Jump { target: join.state.block, args });
        }
        Some(join.state)
    }

    /// Makes a new variable where a path lacks one that another has. Pruning drops the unused.
    fn define_everywhere(&mut self, edges: &mut [State]) {
        for index in 0..edges[0].vars.len() {
            if edges.iter().any(|edge| edge.vars[index].is_some()) {
                for edge in edges.iter_mut() {
                    self.operand(edge, &Pattern::Var(VarId(index as u32)));
                }
            }
        }
    }

    fn common_knowledge(&mut self, edges: &[State]) -> State {
        let mut common = self.fork(&edges[0]);
        for edge in &edges[1..] {
            common.facts.retain(|value, fact| {
                edge.facts.get(value).is_some_and(|other| {
                    *fact = fact.or(*other);
                    true
                })
            });
            common.fields.retain(|value, fields| edge.fields.get(value) == Some(fields));
            common.orders.retain(|order| edge.orders.contains(order));
            common.trailed |= edge.trailed;
            common.bound |= edge.bound;
            common.current &= edge.current;
        }
        debug_assert_eq!(self.function.blocks[common.block].kind, BlockKind::Plain);
        common
    }

    fn join(
        &mut self,
        join: &mut Join,
        held: impl Fn(&State) -> Option<Operand>,
    ) -> Option<Operand> {
        let first = held(&join.edges[0])?;
        if join.edges.iter().all(|edge| held(edge) == Some(first)) {
            return Some(first);
        }
        let operands: Vec<Operand> = join.edges.iter().map(held).collect::<Option<_>>()?;
        if let Some(&param) = join.params.get(&operands) {
            return Some(param);
        }
        let facts = join.edges.iter().zip(&operands).map(|(edge, &operand)| edge.fact(operand));
        let fact = facts.reduce(Fact::or)?;
        let value = self.value();
        self.function.blocks[join.state.block].params.push(value);
        join.args.iter_mut().zip(&operands).for_each(|(args, &operand)| args.push(operand));
        let param = join.state.define(value, fact.ty, fact.key);
        join.params.insert(operands, param);
        Some(param)
    }
}

impl Fact {
    fn or(self, other: Fact) -> Fact {
        Fact { ty: self.ty | other.ty, key: self.key.filter(|_| self.key == other.key) }
    }
}

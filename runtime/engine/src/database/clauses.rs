//! The clauses of one predicate, with their indexes.

use super::chains::{Index, NONE};
use crate::emulator::Unit;
use crate::index;
use crate::index::{Arguments, Call, Choice, FEW, OPEN, OpenCounts, Patience, Selector};
use crate::program::Position;
use tllp_frontend::{Atom, Span};
use tllp_store::{Cell, ChoiceId, LiveAtoms, Node, StoredTerm};

pub struct Clause {
    /// `Head :- Body`, or the head of a fact.
    pub term: StoredTerm,
    /// The module that its body runs in.
    pub module: Atom,
    pub span: Span,

    pub(super) body: Body,
    /// Its place in the order of the clauses.
    pub(super) order: i64,
    /// The generations that see it are those from `born` up to `died`.
    pub(super) born: u64,
    pub(super) died: u64,
}

pub(super) enum Body {
    /// A fact whose arguments are atoms and small integers.
    Flat,
    Fact,
    /// A rule that has been interpreted this many times.
    Uncompiled(u32),
    Compiled(Box<Unit>),
    /// A rule too complex to compile.
    Interpreted,
}

/// A place in a search: the next entries of the chain for its key and of the open chain.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub index: u32,
    pub keyed: u32,
    pub open: u32,
    pub generation: u64,
}

pub struct ClauseSet {
    pub(super) arity: usize,
    clauses: Vec<Option<Clause>>,
    free: Vec<u32>,
    alive: usize,
    /// The slot that was filled last.
    pub(super) newest: u32,
    /// The first has every clause in one chain.
    indexes: Vec<Index>,
    open_counts: OpenCounts,
    patience: Patience,
    first_order: i64,
    pub(super) generation: u64,
    /// The choice points that have searched it, with their generations, oldest first. Cuts remove
    /// choice points without notice, so some may be gone.
    pub(super) searches: Vec<(ChoiceId, u64)>,
    /// Retracted clauses that a search may still reach, in the order of their deaths.
    pub(super) retracted: Vec<u32>,
    /// How many searches the machine has been charged for.
    pub(super) charged_searches: usize,
    /// How many calls it has had since it last changed, and how often it has been compiled whole.
    pub(super) quiet_calls: u32,
    pub(super) compilations: u32,
}

impl Clause {
    #[inline]
    pub(super) fn head(&self) -> Node<'_> {
        let root = self.term.root();
        if self.is_rule() { root.arg(0).unwrap_or(root) } else { root }
    }

    pub fn is_rule(&self) -> bool {
        !matches!(self.body, Body::Flat | Body::Fact)
    }

    #[inline]
    fn key(&self, selector: &Selector) -> u64 {
        selector.key(self.head().args())
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + self.term.size() * size_of::<Cell>() + Index::ENTRY_BYTES
    }

    /// Whether the principal functors of the arguments allow a match.
    #[inline]
    fn may_match(&self, args: &[Cell]) -> bool {
        self.head().args().zip(args).all(|(own, &arg)| index::may_unify(arg, own))
    }
}

impl ClauseSet {
    pub(crate) fn new(arity: usize) -> Self {
        Self {
            arity,
            clauses: Vec::new(),
            free: Vec::new(),
            alive: 0,
            newest: 0,
            indexes: vec![Index::new(Selector::Principal(Arguments::NONE))],
            open_counts: OpenCounts::default(),
            patience: Patience::default(),
            first_order: 0,
            generation: 0,
            searches: Vec::new(),
            retracted: Vec::new(),
            charged_searches: 0,
            quiet_calls: 0,
            compilations: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.alive
    }

    pub fn is_empty(&self) -> bool {
        self.alive == 0
    }

    #[inline]
    pub(super) fn clause(&self, slot: u32) -> &Clause {
        self.clauses[slot as usize].as_ref().expect("a chain holds only filled slots")
    }

    pub(super) fn get(&self, slot: u32) -> Option<&Clause> {
        self.clauses.get(slot as usize)?.as_ref()
    }

    pub(super) fn clause_mut(&mut self, slot: u32) -> &mut Clause {
        self.clauses[slot as usize].as_mut().expect("a chain holds only filled slots")
    }

    /// The slot of every clause that is in the chains, in order.
    pub(super) fn slots(&self) -> impl Iterator<Item = u32> {
        self.indexes[0].chain(Call::of(&[], Arguments::NONE).key)
    }

    /// The clauses that a call would see now.
    pub fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.slots().map(|slot| self.clause(slot)).filter(|clause| clause.died == u64::MAX)
    }

    pub(crate) fn units(&self) -> impl Iterator<Item = &Unit> {
        self.clauses.iter().flatten().filter_map(|clause| {
            if let Body::Compiled(unit) = &clause.body { Some(&**unit) } else { None }
        })
    }

    pub(crate) fn keep_atoms(&self, live: &mut LiveAtoms) {
        for clause in self.clauses.iter().flatten() {
            live.add(clause.module);
            live.add_stored(&clause.term);
        }
    }

    pub(super) fn insert(&mut self, mut clause: Clause, position: Position) {
        self.generation += 1;
        self.alive += 1;
        self.first_order -= 1;
        clause.born = self.generation;
        clause.order =
            if position == Position::First { self.first_order } else { self.generation as i64 };
        let slot = self.free.pop().unwrap_or_else(|| {
            self.clauses.push(None);
            self.clauses.len() as u32 - 1
        });
        self.newest = slot;
        self.count_open(&clause, 1);
        for index in &mut self.indexes {
            index.insert(slot, clause.key(&index.selector), position == Position::First);
        }
        self.clauses[slot as usize] = Some(clause);
    }

    /// Hides a clause from later calls.
    pub(super) fn kill(&mut self, slot: u32) {
        self.generation += 1;
        self.alive -= 1;
        self.clause_mut(slot).died = self.generation;
    }

    /// Takes a dead clause out.
    pub(super) fn remove(&mut self, slot: u32) -> Option<Clause> {
        let clause = self.clauses[slot as usize].take()?;
        self.indexes.iter_mut().for_each(|index| index.remove(slot));
        self.count_open(&clause, -1);
        self.free.push(slot);
        Some(clause)
    }

    fn count_open(&mut self, clause: &Clause, change: i32) {
        if !matches!(clause.body, Body::Flat) {
            self.open_counts.update(Arguments::unbound(clause.head().args()), change);
        }
    }

    /// Starts a search for the clauses that may match `args`.
    #[inline]
    pub(super) fn search(&mut self, args: &[Cell]) -> Cursor {
        let stored = self.clauses.len() - self.free.len();
        let call = Call::of(if stored > FEW { args } else { &[] }, self.open_counts.useful(stored));
        let mut choice = index::choose(&self.indexes, call, args).unwrap_or_else(|new| {
            let selector = Selector::Principal(new);
            let key = selector.key(args.iter().map(|&arg| Node::on_heap(arg)));
            Choice { position: self.build_index(selector), key }
        });
        if call.is_deep {
            choice = self.deepen(choice, args, stored);
        }
        let index = &self.indexes[choice.position];
        let open =
            if choice.position == 0 || choice.key == OPEN { NONE } else { index.first(OPEN) };
        let keyed = index.first(choice.key);
        Cursor { index: choice.position as u32, keyed, open, generation: self.generation }
    }

    /// The best index for a call with compound arguments, made if need be.
    #[inline(never)]
    fn deepen(&mut self, first: Choice, args: &[Cell], stored: usize) -> Choice {
        let chains = |key| [key, OPEN].into_iter();
        let population = |index: &Index, key| chains(key).map(|key| index.population(key)).sum();
        let (best, count) = index::deepen(&self.indexes, first, args, population);
        if self.patience.runs_out(count, stored) {
            let slots = chains(best.key).flat_map(|key| self.indexes[best.position].chain(key));
            let heads: Vec<Node> = slots.map(|slot| self.clause(slot).head()).collect();
            if let Some(selector) = index::design(&self.indexes, args, &heads) {
                self.build_index(selector);
            }
        }
        best
    }

    #[cold]
    fn build_index(&mut self, selector: Selector) -> usize {
        let mut index = Index::new(selector);
        for slot in self.slots() {
            index.insert(slot, self.clause(slot).key(&index.selector), false);
        }
        self.indexes.push(index);
        self.indexes.len() - 1
    }

    /// Moves both chains of a cursor on to clauses that it sees and that may match. A cursor that
    /// waits in a choice point is always settled, so it never rests on a clause that may be removed.
    #[inline]
    pub(super) fn settle(&self, cursor: &mut Cursor, args: &[Cell]) {
        let index = &self.indexes[cursor.index as usize];
        for slot in [&mut cursor.keyed, &mut cursor.open] {
            while *slot != NONE {
                let clause = self.clause(*slot);
                if (clause.born..clause.died).contains(&cursor.generation) && clause.may_match(args)
                {
                    break;
                }
                *slot = index.next(*slot);
            }
        }
    }

    /// The next clause of a settled cursor, which is left settled.
    #[inline]
    pub(super) fn take(&self, cursor: &mut Cursor, args: &[Cell]) -> Option<u32> {
        let chain = match (cursor.keyed, cursor.open) {
            (NONE, NONE) => return None,
            (_, NONE) => &mut cursor.keyed,
            (keyed, open)
                if keyed != NONE && self.clause(keyed).order < self.clause(open).order =>
            {
                &mut cursor.keyed
            }
            _ => &mut cursor.open,
        };
        let slot = std::mem::replace(chain, self.indexes[cursor.index as usize].next(*chain));
        self.settle(cursor, args);
        Some(slot)
    }
}

impl Cursor {
    pub fn is_finished(&self) -> bool {
        self.keyed == NONE && self.open == NONE
    }
}

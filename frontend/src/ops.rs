//! The operator table, which the reader and the writer share.

use crate::{Atom, Atoms, Compat};
use rustc_hash::FxHashMap;

/// The priority of a whole clause, and the highest that an operator may have.
pub const MAX_PRIORITY: u16 = 1200;
/// The highest priority that binds tighter than a comma.
pub const ARGUMENT_PRIORITY: u16 = 999;
/// The lowest priority of an operator of TLLP.
pub const FORMULA_PRIORITY: u16 = 900;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fixity {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

/// Where an operator stands. An atom has at most one definition for each position.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Position {
    Prefix,
    Infix,
    Postfix,
}

impl Fixity {
    pub fn parse(name: &str) -> Option<Self> {
        use Fixity::*;
        [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf].into_iter().find(|fixity| fixity.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Fx => "fx",
            Self::Fy => "fy",
            Self::Xfx => "xfx",
            Self::Xfy => "xfy",
            Self::Yfx => "yfx",
            Self::Xf => "xf",
            Self::Yf => "yf",
        }
    }

    pub fn position(self) -> Position {
        match self {
            Self::Fx | Self::Fy => Position::Prefix,
            Self::Xfx | Self::Xfy | Self::Yfx => Position::Infix,
            Self::Xf | Self::Yf => Position::Postfix,
        }
    }
}

/// One definition of an operator.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Op {
    pub priority: u16,
    pub fixity: Fixity,
    /// Predefined, but not by ISO. A portable program may use the name as a plain atom, so
    /// wherever both readings are possible the operator gives way.
    pub extension: bool,
}

impl Op {
    /// The highest priority of the operand on the left.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.fixity, Fixity::Yfx | Fixity::Yf))
    }

    /// The highest priority of the operand on the right.
    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.fixity, Fixity::Xfy | Fixity::Fy))
    }
}

type Table = &'static [(u16, Fixity, &'static str)];

const ISO: Table = &[
    (1200, Fixity::Xfx, ":- -->"),
    (1200, Fixity::Fx, ":- ?-"),
    (1100, Fixity::Xfy, ";"),
    (1050, Fixity::Xfy, "->"),
    (1000, Fixity::Xfy, ","),
    (900, Fixity::Fy, "\\+"),
    (700, Fixity::Xfx, "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >="),
    (600, Fixity::Xfy, ":"),
    (500, Fixity::Yfx, "+ - /\\ \\/"),
    (400, Fixity::Yfx, "* / // rem mod div << >>"),
    (200, Fixity::Xfx, "**"),
    (200, Fixity::Xfy, "^"),
    (200, Fixity::Fy, "- + \\"),
];

const EXTENSIONS: Table = &[
    (1150, Fixity::Fx, "dynamic discontiguous initialization meta_predicate module_transparent"),
    (1150, Fixity::Fx, "multifile public resource table"),
    (1105, Fixity::Xfy, "|"),
    (1060, Fixity::Xfy, "&"),
    (1050, Fixity::Xfy, "*->"),
    (950, Fixity::Xfy, "-<> => \\"),
    (950, Fixity::Fy, "forall"),
    (900, Fixity::Fy, "! @ #"),
    (700, Fixity::Xfx, "=@= \\=@= as"),
    (400, Fixity::Yfx, "rdiv divmod xor"),
];

const SWI: Table = &[
    (1200, Fixity::Xfx, "=>"),
    (1150, Fixity::Fx, "dynamic discontiguous initialization meta_predicate module_transparent"),
    (1150, Fixity::Fx, "multifile public table thread_initialization thread_local volatile"),
    (1105, Fixity::Xfy, "|"),
    (1050, Fixity::Xfy, "*->"),
    (800, Fixity::Xfx, ":="),
    (700, Fixity::Xfx, "=@= \\=@= as :< >:<"),
    (400, Fixity::Yfx, "rdiv xor"),
    (100, Fixity::Yfx, "."),
    (1, Fixity::Fx, "$"),
];

/// What the second corrigendum allows, and grammars need.
const BAR: Table = &[(1105, Fixity::Xfy, "|")];

/// A change that a program has made to the table.
#[derive(Clone, Copy)]
pub struct Declaration {
    pub name: Atom,
    pub op: Op,
    /// Whether it ends with the module that has made it.
    pub is_local: bool,
}

/// The operators in force.
#[derive(Clone)]
pub struct Ops {
    by_name: FxHashMap<Atom, [Option<Op>; 3]>,
    /// The mode whose table this one has started from.
    base: Compat,
    declarations: Vec<Declaration>,
    /// Whether the declarations from now on are local.
    pub declares_locally: bool,
}

impl Ops {
    /// The operators that every program starts with.
    pub fn new(atoms: &mut Atoms) -> Self {
        Self::of_mode(atoms, Compat::Tllp)
    }

    pub fn of_mode(atoms: &mut Atoms, base: Compat) -> Self {
        let by_name = FxHashMap::default();
        let mut ops = Self { by_name, base, declarations: Vec::new(), declares_locally: false };
        let more = match base {
            Compat::Tllp => (EXTENSIONS, true),
            Compat::Swi => (SWI, false),
            Compat::Iso => (BAR, false),
        };
        for (table, extension) in [(ISO, false), more] {
            for &(priority, fixity, names) in table {
                for name in names.split(' ') {
                    ops.set(atoms.intern(name), Op { priority, fixity, extension });
                }
            }
        }
        ops
    }

    /// Defines an operator, or with priority 0 removes it. No name is both infix and postfix:
    /// the new definition displaces the other.
    pub fn define(&mut self, priority: u16, fixity: Fixity, name: Atom) {
        let op = Op { priority, fixity, extension: false };
        self.declare(Declaration { name, op, is_local: self.declares_locally });
    }

    pub fn declare(&mut self, declaration: Declaration) {
        // Only the latest of its kind matters, so a loop around `op/3` takes no memory.
        let place = |it: &Declaration| (it.name, it.op.fixity.position(), it.is_local);
        if self.is_op(declaration.name) || declaration.op.priority == 0 {
            self.declarations.retain(|old| place(old) != place(&declaration));
        }
        self.declarations.push(declaration);
        self.set(declaration.name, declaration.op);
    }

    pub fn base(&self) -> Compat {
        self.base
    }

    /// The program's changes, oldest first.
    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    /// Starts anew from the table of a mode, with these changes.
    pub fn rebuild(&mut self, atoms: &mut Atoms, base: Compat, declarations: Vec<Declaration>) {
        *self = Self { declares_locally: self.declares_locally, ..Self::of_mode(atoms, base) };
        declarations.into_iter().for_each(|declaration| self.declare(declaration));
    }

    fn set(&mut self, name: Atom, op: Op) {
        let slots = self.by_name.entry(name).or_default();
        let position = op.fixity.position();
        if op.priority > 0 && position != Position::Prefix {
            slots[Position::Infix as usize..].fill(None);
        }
        slots[position as usize] = (op.priority > 0).then_some(op);
    }

    pub fn get(&self, name: Atom, position: Position) -> Option<Op> {
        self.by_name.get(&name)?[position as usize]
    }

    pub fn prefix(&self, name: Atom) -> Option<Op> {
        self.get(name, Position::Prefix)
    }

    pub fn infix(&self, name: Atom) -> Option<Op> {
        self.get(name, Position::Infix)
    }

    pub fn postfix(&self, name: Atom) -> Option<Op> {
        self.get(name, Position::Postfix)
    }

    /// Every definition of one name.
    pub fn definitions(&self, name: Atom) -> impl Iterator<Item = Op> {
        self.by_name.get(&name).into_iter().flatten().flatten().copied()
    }

    pub fn is_op(&self, name: Atom) -> bool {
        self.definitions(name).next().is_some()
    }

    /// Every definition, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, Op)> {
        self.by_name.keys().flat_map(|&name| self.definitions(name).map(move |op| (name, op)))
    }
}

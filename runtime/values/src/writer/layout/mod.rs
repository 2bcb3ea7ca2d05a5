//! Operators, brackets and lists. What is left to write is a stack of [`Task`]s, so that a term
//! may be of any depth.

mod modes;

use super::WriteOptions;
use super::tokens::{Tokens, is_bare, push_integer, variable_name};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use tllp_frontend::ops::{ARGUMENT_PRIORITY, FORMULA_PRIORITY, MAX_PRIORITY, Op, Position};
use tllp_frontend::reader::chars;
use tllp_frontend::{Atom, Compat, Ops, names};
use tllp_store::{Cell, Compound, Functor, Number, Store, View};

/// Adds `term` to `text`. Gives up, with `false`, when the text outgrows the memory limit, as
/// that of a small term with much sharing can.
pub fn write(
    store: &Store,
    ops: &Ops,
    term: Cell,
    options: &WriteOptions,
    text: &mut String,
) -> bool {
    let is_bare = options.priority >= ARGUMENT_PRIORITY && !options.quoted;
    match term.view() {
        View::Int(value) => push_integer(text, value),
        View::Atom(name) if is_bare => text.push_str(store.atoms.text(name)),
        _ => return write_any(store, ops, term, options, text),
    }
    true
}

fn write_any(
    store: &Store,
    ops: &Ops,
    term: Cell,
    options: &WriteOptions,
    text: &mut String,
) -> bool {
    let is_cyclic = term.as_compound().is_some() && !store.is_acyclic(term);
    let ancestors = is_cyclic.then(FxHashSet::default);
    let mut writer = Writer {
        store,
        ops,
        options,
        out: Tokens::new(text, store.compat),
        tasks: SmallVec::new(),
        ancestors,
    };
    let role = if options.priority < ARGUMENT_PRIORITY { Role::Operand } else { Role::Argument };
    writer.term(term, Place { max_priority: options.priority, depth: 1, role });
    while let Some(task) = writer.tasks.pop() {
        if writer.out.bytes() > store.max_text_bytes() {
            return false;
        }
        writer.run(task);
    }
    true
}

#[derive(Clone, Copy)]
struct Place {
    max_priority: u16,
    depth: u32,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Between brackets or commas, where even an operator may stand bare.
    Argument,
    /// Beside an infix operator.
    Operand,
    /// Beside a prefix or postfix operator.
    SoleOperand,
}

impl Place {
    fn below(self, max_priority: u16, role: Role) -> Self {
        Self { max_priority, depth: self.depth.saturating_add(1), role }
    }
}

enum Task {
    Term(Cell, Place),
    /// The arguments from this index on.
    Arguments(Compound, u32, Place),
    /// The keys and values of a dict from this index on.
    Pairs(Compound, u32, Place),
    ListTail(Cell, Place),
    Operator(Atom, Position),
    Text(&'static str),
    /// The compound with this identity is finished.
    Leave(usize),
}

struct Writer<'a> {
    store: &'a Store,
    ops: &'a Ops,
    options: &'a WriteOptions,
    out: Tokens<'a>,
    tasks: SmallVec<[Task; 12]>,
    /// In a cyclic term, the compounds that are being written.
    ancestors: Option<FxHashSet<usize>>,
}

impl Writer<'_> {
    fn run(&mut self, task: Task) {
        match task {
            Task::Term(term, place) => self.term(term, place),
            Task::Arguments(compound, index, place) => self.argument(compound, index, place),
            Task::Pairs(dict, index, place) => self.pair(dict, index, place),
            Task::ListTail(tail, place) => self.list_tail(tail, place),
            Task::Operator(name, position) => self.operator(name, position),
            Task::Text(text) => self.out.push(text),
            Task::Leave(identity) => _ = self.ancestors.as_mut().map(|set| set.remove(&identity)),
        }
    }

    fn term(&mut self, term: Cell, place: Place) {
        match term.view() {
            _ if self.is_too_deep(place) => self.out.push("..."),
            View::Var(var) => self.variable(var),
            View::Atom(name) if self.needs_parentheses(name, place.role) => {
                self.parenthesise();
                self.atom(name);
            }
            View::Atom(name) => self.atom(name),
            View::String(string) => self.string(string.as_string().unwrap_or_default()),
            View::Compound(compound) if self.enter(compound) => self.compound(compound, place),
            View::Compound(_) => self.out.push("..."),
            View::Int(_) | View::Float(_) | View::Big(_) => {
                if let Some(number) = Number::of(term) {
                    self.out.push_number(&number, self.options.quoted);
                }
            }
        }
    }

    fn is_too_deep(&self, place: Place) -> bool {
        self.options.max_depth != 0 && place.depth > self.options.max_depth
    }

    /// Notes that `compound` is being written, unless it is already, which closes a cycle.
    fn enter(&mut self, compound: Compound) -> bool {
        let Some(ancestors) = &mut self.ancestors else { return true };
        let is_new = ancestors.insert(compound.identity());
        self.tasks.extend(is_new.then_some(Task::Leave(compound.identity())));
        is_new
    }

    fn variable(&mut self, var: Cell) {
        if let Some(&name) = self.options.variable_names.get(&var) {
            return self.out.push(self.store.atoms.text(name));
        }
        let (offset, is_attributed) = self.store.variable_number(var);
        self.out.push_numbered(if is_attributed { "_G" } else { "_" }, offset);
    }

    fn atom(&mut self, name: Atom) {
        match self.store.atoms.text(name) {
            _ if name == names::NO_ARGUMENTS => {}
            "[]" if name != names::NIL && self.options.quoted => self.out.push("'[]'"),
            text if self.options.verbatim && !is_bare(text) => self.out.push_verbatim(text, '\''),
            text => self.out.push_atom(text, self.options.quoted),
        }
    }

    /// The operators beyond ISO's give way when they are read, so that `a, !` needs none.
    fn needs_parentheses(&self, name: Atom, role: Role) -> bool {
        let is_in_the_way = |op: Op| {
            !op.extension || role == Role::SoleOperand || op.fixity.position() != Position::Prefix
        };
        role != Role::Argument
            && (self.store.compat != Compat::Tllp || !matches!(name, names::COMMA | names::BAR))
            && self.ops.definitions(name).any(is_in_the_way)
    }

    fn parenthesise(&mut self) {
        self.out.push("(");
        self.tasks.push(Task::Text(")"));
    }

    fn comma(&mut self) {
        self.out.push(if self.options.spacing { ", " } else { "," });
    }

    fn compound(&mut self, compound: Compound, place: Place) {
        if compound.arity() == 1 && self.placeholder(compound.name(), compound.arg(0)) {
            return;
        }
        let keeps_list = self.store.compat == Compat::Swi && compound.functor() == Functor::LIST;
        let notation = (!self.options.ignore_ops || keeps_list).then(|| compound.functor());
        if notation == Some(Functor::LIST) {
            self.out.push("[");
            self.tasks.push(Task::Text("]"));
            self.list_item(compound, place);
        } else if notation == Some(Functor::new(names::CURLY, 1)) {
            self.out.push("{");
            let inside = place.below(MAX_PRIORITY, Role::Argument);
            self.tasks.extend([Task::Text("}"), Task::Term(compound.arg(0), inside)]);
        } else if matches!(compound.name(), names::DICT | names::DICT_DOT)
            && compound.arity() % 2 == usize::from(compound.name() == names::DICT)
        {
            self.dict(compound, place);
        } else if let Some(op) = self.op_of(compound).filter(|&op| self.suits(compound, op)) {
            self.operation(compound, op, place);
        } else {
            self.atom(compound.name());
            self.parenthesise();
            // In `@@(\+a)` the name would read as two operators.
            let is_chain = chars::is_operator_chain(self.store.atoms.text(compound.name()));
            let max_priority = if is_chain { FORMULA_PRIORITY - 1 } else { ARGUMENT_PRIORITY };
            self.argument(compound, 0, place.below(max_priority, Role::Argument));
        }
    }

    /// Writes a term that stands for other text, if `name(argument)` is one.
    fn placeholder(&mut self, name: Atom, argument: Cell) -> bool {
        let is_numbered = self.options.numbervars && name == names::NUMBERED_VAR;
        match argument.view() {
            View::Int(number @ 0..) if is_numbered => self.out.push(&variable_name(number as u64)),
            View::Atom(text)
                if self.options.portrayed && self.store.atoms.text(name) == "$portrayed" =>
            {
                self.out.push(self.store.atoms.text(text));
            }
            _ => {
                return is_numbered
                    && self.store.compat == Compat::Swi
                    && self.named_variable(argument);
            }
        }
        true
    }

    fn argument(&mut self, compound: Compound, mut index: u32, place: Place) {
        let is_leaf = |index: u32| {
            index as usize + 1 < compound.arity() && compound.arg(index as usize).is_immediate()
        };
        if index > 0 {
            self.comma();
        }
        // Such an argument adds no task.
        while is_leaf(index) && self.out.bytes() <= self.store.max_text_bytes() {
            self.term(compound.arg(index as usize), place);
            self.comma();
            index += 1;
        }
        if index as usize + 1 < compound.arity() {
            self.tasks.push(Task::Arguments(compound, index + 1, place));
        }
        self.tasks.push(Task::Term(compound.arg(index as usize), place));
    }

    fn list_item(&mut self, cons: Compound, place: Place) {
        let place = place.below(ARGUMENT_PRIORITY, Role::Argument);
        self.tasks.extend([Task::ListTail(cons.arg(1), place), Task::Term(cons.arg(0), place)]);
    }

    fn list_tail(&mut self, tail: Cell, place: Place) {
        let has_room = !self.is_too_deep(place.below(ARGUMENT_PRIORITY, Role::Argument));
        match tail.as_compound().filter(|compound| compound.functor() == Functor::LIST) {
            Some(cons) if has_room && self.enter(cons) => {
                self.comma();
                self.list_item(cons, place);
            }
            Some(_) => self.out.push("|..."),
            None if tail == Cell::NIL => {}
            None => self.tasks.extend([Task::Term(tail, place), Task::Text("|")]),
        }
    }

    /// The operator that could write `compound`.
    fn op_of(&self, compound: Compound) -> Option<Op> {
        let (ops, name) = (&self.ops, compound.name());
        match compound.arity() {
            _ if self.options.ignore_ops => None,
            1 => ops.prefix(name).or_else(|| ops.postfix(name)),
            2 => ops.infix(name),
            _ => None,
        }
    }

    /// Whether to write `compound` with `op`. A prefix operator beyond ISO's is used only for a
    /// formula of TLLP: `table(x)` is more often data than a declaration.
    fn suits(&self, compound: Compound, op: Op) -> bool {
        if !op.extension || op.fixity.position() != Position::Prefix {
            return true;
        }
        let operand = compound.arg(0);
        let is_formula = match compound.name() {
            names::FORALL => operand.args_of::<2>(names::BACKSLASH).is_some(),
            _ => op.priority == FORMULA_PRIORITY,
        };
        is_formula && self.ancestors.is_none() && !self.may_start_with_operator(operand)
    }

    /// Whether the first token of `term` may be an infix or postfix operator: `@ -a` is `(@)-a`.
    fn may_start_with_operator(&self, mut term: Cell) -> bool {
        while let Some(compound) = term.as_compound()
            && self.op_of(compound).is_some_and(|op| op.fixity.position() != Position::Prefix)
        {
            term = compound.arg(0);
        }
        let follows_operand = |op: Op| op.fixity.position() != Position::Prefix;
        match (term.as_callable(), Number::of(term)) {
            (Some(first), _) => self.ops.definitions(first.name()).any(follows_operand),
            (_, Some(Number::Float(value))) => value.is_sign_negative(),
            (_, number) => number.is_some_and(|it| it.standard_order(&Number::Int(0)).is_lt()),
        }
    }

    fn operation(&mut self, compound: Compound, op: Op, place: Place) {
        if op.priority > place.max_priority {
            self.parenthesise();
        }
        let position = op.fixity.position();
        let role = if position == Position::Infix { Role::Operand } else { Role::SoleOperand };
        if position != Position::Postfix {
            let last = compound.arg(compound.arity() - 1);
            if self.would_read_as_sign(compound) {
                self.tasks.extend([
                    Task::Text(")"),
                    Task::Term(last, place.below(MAX_PRIORITY, Role::Argument)),
                    Task::Text("("),
                ]);
            } else {
                self.tasks.push(Task::Term(last, place.below(op.right(), role)));
            }
        }
        self.tasks.push(Task::Operator(compound.name(), position));
        if position != Position::Prefix {
            // A left operand that is open to the right at this priority would swallow the operator.
            let inner = compound.arg(0).as_compound().and_then(|left| self.op_of(left));
            let swallows = inner.is_some_and(|inner| inner.right() == op.priority);
            if self.store.compat == Compat::Iso
                && position == Position::Infix
                && !swallows
                && self.is_word(compound.name())
            {
                self.tasks.push(Task::Text(" "));
            }
            let max_priority = if swallows { op.priority - 1 } else { op.left() };
            self.tasks.push(Task::Term(compound.arg(0), place.below(max_priority, role)));
        }
    }

    fn is_word(&self, name: Atom) -> bool {
        self.store.atoms.text(name).starts_with(chars::is_alphanumeric)
    }

    fn operator(&mut self, name: Atom, position: Position) {
        let is_word = self.is_word(name);
        match (name, position) {
            (names::COMMA, _) => self.comma(),
            (names::BAR, _) => self.out.push("|"),
            (_, Position::Infix | Position::Postfix) if self.store.compat != Compat::Tllp => {
                self.tight_operator(name, position)
            }
            (_, Position::Infix | Position::Postfix) if is_word => {
                self.out.push(" ");
                self.atom(name);
                self.out.push(if position == Position::Infix { " " } else { "" });
            }
            (_, Position::Prefix) => {
                self.atom(name);
                self.out.expect_operand();
            }
            _ => self.atom(name),
        }
    }
}

//! The IR as text.

use crate::*;
use std::fmt::Write;
use tllp_frontend::{Atom, Atoms, names};

/// Names for what the IR knows only by number.
pub trait Names {
    fn atoms(&self) -> &Atoms;
    fn pred(&self, pred: PredId) -> String;
    fn builtin(&self, builtin: BuiltinId) -> String;
    fn constant(&self, constant: ConstId) -> String;
}

/// An atom on one line, quoted unless it is a plain word or symbol.
pub fn atom_text(atoms: &Atoms, atom: Atom) -> String {
    let text = atoms.text(atom);
    let word = text.starts_with(|c: char| c.is_lowercase() || c == '$')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '$');
    let symbol = !text.is_empty() && text.chars().all(|c| "+-*/\\^<>=~:.?@#&![]{};".contains(c));
    if word || symbol { text.to_string() } else { format!("'{}'", text.escape_debug()) }
}

fn list<T>(items: impl IntoIterator<Item = T>, text: impl FnMut(T) -> String) -> String {
    items.into_iter().map(text).collect::<Vec<_>>().join(", ")
}

impl Function {
    /// The function as text, with or without its side exits.
    pub fn display(&self, names: &dyn Names, exits: bool) -> String {
        let printer = Printer { names, function: self };
        let mut out = match &self.mode {
            None => format!("predicate {} {{\n", names.pred(self.pred)),
            Some(mode) => {
                let output = mode
                    .output
                    .map_or(String::new(), |(position, ty)| format!(" -> {position}:{ty}"));
                let inputs = list(&mode.inputs, |(position, ty)| format!("{position}:{ty}"));
                format!("direct {}({inputs}){output} {{\n", names.pred(self.pred))
            }
        };
        for (block, data) in self.blocks.iter().filter(|(_, data)| !data.is_failure()) {
            let _ = writeln!(out, "{block}{}:", heading(data));
            for inst in data.insts.iter().filter(|inst| exits || !matches!(inst, Inst::Exit(_))) {
                let _ = writeln!(out, "    {}", printer.inst(inst));
            }
            let _ = writeln!(out, "    {}", printer.terminator(&data.terminator));
        }
        self.direct_form()
            .iter()
            .fold(out + "}\n", |out, member| out + &member.display(names, exits))
    }
}

fn heading(data: &BlockData) -> String {
    let slots = |live: &[u32]| list(live, |slot| format!("y{slot}"));
    match &data.kind {
        BlockKind::Plain if data.params.is_empty() => String::new(),
        BlockKind::Entry | BlockKind::Plain => {
            format!("({})", list(&data.params, Value::to_string))
        }
        BlockKind::Return { live } => format!(" return [{}]", slots(live)),
        BlockKind::Retry { saved, live, pickup } => {
            let live = live.as_ref().map_or(String::new(), |live| format!(" [{}]", slots(live)));
            let what = if *pickup { "retry_pickup" } else { "retry" };
            format!(" {what}({}){live}", list(saved, Value::to_string))
        }
    }
}

struct Printer<'a> {
    names: &'a dyn Names,
    function: &'a Function,
}

fn trailing(trailing: Trailing) -> &'static str {
    if trailing == Trailing::Always { ".trail" } else { "" }
}

fn pop(pop: bool) -> &'static str {
    if pop { ".pop" } else { "" }
}

impl Printer<'_> {
    fn atom(&self, atom: Atom) -> String {
        atom_text(self.names.atoms(), atom)
    }

    fn target(&self, block: Block) -> String {
        if self.function.blocks[block].is_failure() {
            "fail".to_string()
        } else {
            block.to_string()
        }
    }

    fn operand(&self, operand: &Operand) -> String {
        match *operand {
            Operand::Value(value) => value.to_string(),
            Operand::Slot(slot, _) => format!("y{slot}"),
            Operand::Atom(atom) => self.atom(atom),
            Operand::Int(value) => value.to_string(),
        }
    }

    fn operands(&self, operands: &[Operand]) -> String {
        list(operands, |operand| self.operand(operand))
    }

    fn typed(&self, typed: &Typed) -> String {
        let operand = self.operand(&typed.operand);
        if typed.operand.value().is_none() || typed.ty == Type::ANY {
            operand
        } else {
            format!("{operand}:{}", typed.ty)
        }
    }

    fn look_up(&self, pred: PredId, args: &[Typed]) -> String {
        let arg = |arg: &Typed| {
            if arg.operand == Operand::Atom(names::UNSET) {
                "_".into()
            } else {
                self.operand(&arg.operand)
            }
        };
        format!("{}({})", self.names.pred(pred), list(args, arg))
    }

    fn key(&self, key: Key) -> String {
        match key {
            Key::Int(value) => value.to_string(),
            Key::Atom(atom) => self.atom(atom),
            Key::List => "list".to_string(),
            Key::Struct(name, arity) => format!("{}/{arity}", self.atom(name)),
        }
    }

    fn expr(&self, expr: &Expr<Typed>) -> String {
        match expr {
            Expr::Leaf(leaf) => self.typed(leaf),
            Expr::Int(value) => value.to_string(),
            Expr::Float(value) => format!("{value:?}"),
            Expr::Apply(function, args) => match &args[..] {
                [left, right] => format!(
                    "({} {} {})",
                    self.expr(left),
                    self.atom(function.name),
                    self.expr(right)
                ),
                _ => format!("{}({})", self.atom(function.name), list(args, |arg| self.expr(arg))),
            },
        }
    }

    fn comparison(&self, comparison: Comparison, [left, right]: &[Expr<Typed>; 2]) -> String {
        format!("{} {} {}", self.expr(left), self.atom(comparison.name()), self.expr(right))
    }

    fn piece(&self, piece: &Piece) -> String {
        match *piece {
            Piece::Operand(operand) => self.operand(&operand),
            Piece::Fresh(None) => "_".to_string(),
            Piece::Fresh(Some(value)) => format!("new {value}"),
            Piece::Functor(name, arity) => self.key(Key::Struct(name, arity)),
            Piece::List(start) => format!("list@{start}"),
            Piece::Struct(start) => format!("struct@{start}"),
        }
    }

    fn inst(&self, inst: &Inst) -> String {
        match inst {
            Inst::Deref { dst, src } => format!("{dst} = deref {}", self.operand(src)),
            Inst::Unpack { src, fields, .. } => {
                list(fields, |(index, value)| format!("{value} = {}[{index}]", self.operand(src)))
            }
            Inst::Build { dst, ty, cells } => {
                format!("{dst} = build.{ty} {}", list(cells, |cell| self.piece(cell)))
            }
            Inst::Constant { dst, id, .. } => {
                format!("{dst} = constant {}", self.names.constant(*id))
            }
            Inst::Bind { var, value, trailing: how } => {
                format!("bind{} {}", trailing(*how), self.operands(&[*var, *value]))
            }
            Inst::Eval { dst, expr, .. } => format!("{dst} = eval {}", self.expr(expr)),
            Inst::Mark { trail, heap } => format!("{trail}, {heap} = mark"),
            Inst::Undo { trail, heap } => format!("undo {trail}, {heap}"),
            Inst::GetChoice { dst } => format!("{dst} = get_choice"),
            Inst::Cut { choice } => format!("cut {}", self.operand(choice)),
            Inst::Blame { site } => format!("blame line {}", site.line()),
            Inst::Count { counter } => format!("count {counter:?}"),
            Inst::Allocate { slots } => format!("allocate {slots}"),
            Inst::Store { slot, src } => format!("y{slot} = {src}"),
            Inst::CheckHeap => "check_heap".to_string(),
            Inst::AddResource { pred, entry, flags, .. } => format!(
                "{} {}, {}",
                crate::entry::instruction(*flags),
                self.names.pred(*pred),
                self.operand(entry)
            ),
            Inst::Found { dst } => format!("{dst} = found"),
            Inst::Consume { entry } => format!("consume {}", self.operand(entry)),
            Inst::OpenScope => "open_scope".to_string(),
            Inst::Advance { ticks } => format!("advance {}", self.operand(ticks)),
            Inst::Exit(exit) => {
                let condition = match &exit.condition {
                    Condition::Due => "due".to_string(),
                    Condition::Outdated => "outdated".to_string(),
                    Condition::Attributed(terms) => format!("attributed({})", self.operands(terms)),
                };
                let undo = exit
                    .undo
                    .map_or(String::new(), |(trail, heap)| format!(" undo {trail}, {heap} and"));
                format!(
                    "if {condition}{undo} exit{} {}({})",
                    pop(exit.pop),
                    exit.number,
                    self.operands(&exit.args)
                )
            }
        }
    }

    fn test(&self, test: &Test) -> String {
        match test {
            Test::HasType { value, ty } => format!("{} is {ty}", self.typed(value)),
            Test::Unify { left, right, trailing: how } => {
                format!("unify{} {}, {}", trailing(*how), self.typed(left), self.typed(right))
            }
            Test::Identical { left, right } => {
                format!("{} == {}", self.typed(left), self.typed(right))
            }
            Test::Compare { comparison, sides, .. } => self.comparison(*comparison, sides),
            Test::FirstResource { pred, args, trailing: how, usage } => {
                format!("{}{} {}", usage.verb(), trailing(*how), self.look_up(*pred, args))
            }
            Test::CloseScope => "close_scope".to_string(),
            Test::ReturnsToClose { .. } => "returns_to_close".to_string(),
            Test::Invoke { member, args, result, .. } => {
                format!("{result} = invoke member{member}({})", self.operands(args))
            }
            Test::Builtin { id, args, result, trailing: how, .. } => {
                let result = result.map_or(String::new(), |value| format!("{value} = "));
                format!(
                    "{result}builtin{} {}({})",
                    trailing(*how),
                    self.names.builtin(*id),
                    self.operands(args)
                )
            }
        }
    }

    fn terminator(&self, terminator: &Terminator) -> String {
        let call =
            |pred: &PredId, args| format!("{}({})", self.names.pred(*pred), self.operands(args));
        match terminator {
            Terminator::Jump { target, args } if args.is_empty() => format!("jump {target}"),
            Terminator::Jump { target, args } => format!("jump {target}({})", self.operands(args)),
            Terminator::Branch { test, yes, no } => {
                format!(
                    "if {} then {} else {}",
                    self.test(test),
                    self.target(*yes),
                    self.target(*no)
                )
            }
            Terminator::Switch { src, dst, var, cases, default } => {
                let cases = list(cases, |&(key, block)| {
                    format!("{}: {}", self.key(key), self.target(block))
                });
                format!(
                    "{dst} = switch {} [{cases}, var: {}, else: {}]",
                    self.typed(src),
                    self.target(*var),
                    self.target(*default)
                )
            }
            Terminator::Guard { comparison, sides, yes, no, unknown } => {
                let [yes, no, unknown] = [yes, no, unknown].map(|block| self.target(*block));
                format!(
                    "guard {} then {yes} else {no} unknown {unknown}",
                    self.comparison(*comparison, sides)
                )
            }
            Terminator::Pickup { pred, args, only, several, none } => {
                let [only, several, none] = [only, several, none].map(|block| self.target(*block));
                format!(
                    "pickup {} [only: {only}, several: {several}, none: {none}]",
                    self.look_up(*pred, args)
                )
            }
            Terminator::Try { mark, next, alternative } => {
                let mark =
                    mark.map_or(String::new(), |(trail, heap)| format!(" from {trail}, {heap}"));
                format!("push_choice {alternative}{mark} then {}", self.target(*next))
            }
            Terminator::Call { pred, args, next } => {
                format!("call {} then {next}", call(pred, args))
            }
            Terminator::Execute { pred, args, pop: popped } => {
                format!("execute{} {}", pop(*popped), call(pred, args))
            }
            Terminator::Proceed { pop: popped, .. } => format!("proceed{}", pop(*popped)),
            Terminator::Fail => "fail".to_string(),
            Terminator::Return { value } => format!("return {}", self.operand(value)),
            Terminator::Bail => "bail".to_string(),
        }
    }
}

impl Usage {
    pub fn verb(self) -> &'static str {
        match self {
            Usage::Take => "consume",
            Usage::Peek => "peek",
            Usage::Probe => "probe",
        }
    }
}

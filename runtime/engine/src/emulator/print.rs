//! Bytecode as text.

use super::Unit;
use super::op::{Arithmetic, Dst, Jump, Op, Piece, Src, Step};
use tllp_store::{Continuation, Functor};

use crate::Machine;
use std::fmt::Write;
use tllp_ir::{PredId, Trailing, atom_text};
use tllp_store::Cell;
use tllp_values::writer::WriteOptions;

struct Printer<'a> {
    m: &'a Machine,
    unit: &'a Unit,
    position: usize,
}

impl Unit {
    pub(crate) fn display(&self, m: &Machine, pred: PredId) -> String {
        let mut text = format!("{}:\n", m.pred_name(pred));
        for op in m.program[pred].resources.iter().flat_map(|&pool| m.resources.code(pool)) {
            let _ = writeln!(text, "        {}", Printer { m, unit: self, position: 0 }.op(op));
        }
        for (position, op) in self.ops.iter().enumerate() {
            let _ = writeln!(
                text,
                "{position:6}  {}",
                Printer { m, unit: self, position }.op(op).trim_end()
            );
        }
        text
    }
}

fn list<T>(items: &[T], text: impl FnMut(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(", ")
}

fn flag(set: bool, text: &str) -> &str {
    if set { text } else { "" }
}

impl Printer<'_> {
    /// A constant, or the header that stands for a functor.
    fn word(&self, bits: u64) -> String {
        let Some(functor) = Functor::of_header(bits) else {
            // SAFETY: the words of bytecode are headers, and terms that last as long as the machine.
            let cell = unsafe { Cell::from_bits(bits) };
            return self
                .m
                .term_text(cell, &WriteOptions { max_depth: 8, ..WriteOptions::writeq() });
        };
        format!("{}/{}", atom_text(&self.m.store.atoms, functor.name), functor.arity)
    }

    fn src(&self, src: Src) -> String {
        let constant = self
            .unit
            .pool
            .iter()
            .flatten()
            .find(|&cell| std::ptr::from_ref(cell) as usize == src.0);
        match constant {
            Some(&cell) => self.word(cell.bits()),
            None if src.0 < Src::FRAME_END => {
                format!("y{}", (src.0 - super::places::slot(0).0) / size_of::<Cell>())
            }
            None => {
                format!("x{}", (src.0 - self.m.store.regs.x.as_ptr() as usize) / size_of::<Cell>())
            }
        }
    }

    fn dst(&self, dst: Dst) -> String {
        self.src(Src(dst.0 as usize))
    }

    fn jump(&self, jump: Jump) -> isize {
        self.position as isize + jump as isize
    }

    fn place(&self, continuation: *const Continuation) -> usize {
        let found = self.unit.continuations.iter().find(|&own| std::ptr::eq(own, continuation));
        found
            .map_or(0, |own| (own.bytecode as usize - self.unit.entry() as usize) / size_of::<Op>())
    }

    fn moves(&self, moves: &[(Dst, Src)]) -> String {
        list(moves, |&(dst, src)| format!("{} = {}", self.dst(dst), self.src(src)))
    }

    fn arithmetic(&self, arithmetic: &Arithmetic) -> String {
        if arithmetic.steps.is_empty() {
            return format!("postfix({})", list(&arithmetic.leaves, |&leaf| self.src(leaf)));
        }
        let steps = list(&arithmetic.steps, |&step| match step {
            Step::Push(src) => self.src(src),
            Step::Unary(op) | Step::Binary(op) => format!("{op:?}"),
            Step::With(op, src) => format!("{op:?} {}", self.src(src)),
        });
        format!("[{steps}]")
    }

    fn piece(&self, piece: Piece) -> String {
        match piece {
            Piece::Copy(src) => self.src(src),
            Piece::Fresh(dst) => format!("new {}", self.dst(dst)),
            Piece::Inner(tag, start) => format!("{tag:?}@{start}"),
        }
    }

    fn op(&self, op: &Op) -> String {
        let (src, dst, jump) = (|it| self.src(it), |it| self.dst(it), |it| self.jump(it));
        let trail = |trailing| flag(trailing == Trailing::Always, ".trail");
        let name = |comparison: tllp_ir::Comparison| self.m.store.atoms.text(comparison.name());
        match *op {
            Op::Move { ref moves } => format!("move {}", self.moves(moves)),
            Op::Deref { dst: to, src: from } => format!("deref {} = {}", dst(to), src(from)),
            Op::Unpack { src: from, ref fields } => {
                format!(
                    "unpack {}",
                    list(fields, |&(index, to)| format!("{} = {}[{index}]", dst(to), src(from)))
                )
            }
            Op::Put { dst: to, tag, ref cells } => {
                format!("put {} = {tag:?}({})", dst(to), list(cells, |&cell| self.piece(cell)))
            }
            Op::Copy { dst: to, ref term } => {
                format!("copy {} = constant of {} cells", dst(to), term.size())
            }
            Op::Bind { var, value, trailing } => {
                format!("bind{} {}, {}", trail(trailing), src(var), src(value))
            }
            Op::Eval { dst: to, ref arithmetic } => {
                format!("eval {} = {}", dst(to), self.arithmetic(arithmetic))
            }
            Op::Mark { trail, heap } => format!("mark {}, {}", dst(trail), dst(heap)),
            Op::Undo { trail, heap } => format!("undo {}, {}", src(trail), src(heap)),
            Op::GetLevel { dst: to } => format!("get_level {}", dst(to)),
            Op::Cut { choice } => format!("cut {}", src(choice)),
            Op::Blame { site } => format!("blame line {}", site.line()),
            Op::Count { counter } => format!("count {counter:?}"),
            Op::Allocate { slots } => format!("allocate {slots}"),
            Op::Store { slot, src: from } => format!("store y{slot} = {}", src(from)),
            Op::CheckHeap { .. } => "check_heap".to_string(),
            Op::ExitIfDue { ref exit } => format!("exit_if_due {}", exit.number),
            Op::ExitIfOutdated { ref exit } => format!("exit_if_outdated {}", exit.number),
            Op::ExitIfAttributed { ref terms, ref exit } => {
                format!("exit_if_attributed {}, {}", list(terms, |&term| src(term)), exit.number)
            }
            Op::Trust { ref saved } => format!("trust {}", list(saved, |&to| dst(to))),
            Op::Jump { target } => format!("jump {}", jump(target)),
            Op::GetList { src: from, dst: to, head, tail, var, default } => {
                format!(
                    "get_list {} = {} as [{}|{}], var {}, else {}",
                    dst(to),
                    src(from),
                    dst(head),
                    dst(tail),
                    jump(var),
                    jump(default)
                )
            }
            Op::Switch { src: from, dst: to, ref cases, var, default } => {
                let cases =
                    list(cases, |&(key, target)| format!("{}: {}", self.word(key), jump(target)));
                format!(
                    "switch_on_term {} = {} [{cases}], var {}, else {}",
                    dst(to),
                    src(from),
                    jump(var),
                    jump(default)
                )
            }
            Op::HasTag { src: from, tags, no } => {
                format!("has_tag {} in {tags:#010b} else {}", src(from), jump(no))
            }
            Op::Unify { left, right, trailing, no } => {
                format!("unify{} {}, {} else {}", trail(trailing), src(left), src(right), jump(no))
            }
            Op::Identical { left, right, no } => {
                format!("identical {}, {} else {}", src(left), src(right), jump(no))
            }
            Op::Compare { comparison, ref arithmetic, no } => {
                format!(
                    "compare {} {} else {}",
                    name(comparison),
                    self.arithmetic(arithmetic),
                    jump(no)
                )
            }
            Op::Guard { comparison, ref arithmetic, no, unknown } => {
                format!(
                    "guard {} {} else {}, unknown {}",
                    name(comparison),
                    self.arithmetic(arithmetic),
                    jump(no),
                    jump(unknown)
                )
            }
            Op::Builtin { ref call, dst: to, no } => {
                let result = if matches!(call.builtin.run, crate::builtin::Run::Function(_)) {
                    format!(" -> {}", dst(to))
                } else {
                    String::new()
                };
                let name = call.builtin.name().trim_start_matches('$');
                format!(
                    "{name}{} ({}){result} else {}",
                    trail(call.trailing),
                    list(&call.args, |&arg| src(arg)),
                    jump(no)
                )
            }
            Op::RetryPickup { ref saved } => {
                format!("retry_timed_resource {}", list(saved, |&it| dst(it)))
            }
            Op::AddResource { pred, entry, flags } => format!(
                "{} {}, {}",
                tllp_ir::entry::instruction(flags),
                self.m.pred_name(pred),
                src(entry)
            ),
            Op::Found { dst: to } => format!("found {}", dst(to)),
            Op::Consume { entry } => format!("consume {}", src(entry)),
            Op::OpenScope => "open_scope".to_string(),
            Op::Advance { ticks } => format!("advance {}", src(ticks)),
            Op::PickupForCall { .. } => "pickup_timed_resource else 0".to_string(),
            Op::ExecuteClosure { entry, .. } => format!("execute_closure {}", src(entry)),
            Op::Pickup { pred, ref args, several, none } => format!(
                "pickup_timed_resource {} ({}) several {}, none {}",
                self.m.pred_name(pred),
                list(args, |&arg| src(arg)),
                jump(several),
                jump(none)
            ),
            Op::TryPickup { alternative, ref saved } => format!(
                "try_timed_resource {} {}",
                self.place(alternative),
                list(saved, |&it| src(it))
            ),
            Op::CloseScope { no } => format!("close_scope else {}", jump(no)),
            Op::ReturnsToClose { no, .. } => format!("returns_to_close else {}", jump(no)),
            Op::FirstResource { pred, ref args, trailing, usage, no } => format!(
                "{}{} {} ({}) else {}",
                usage.verb(),
                trail(trailing),
                self.m.pred_name(pred),
                list(args, |&arg| src(arg)),
                jump(no)
            ),
            Op::Try { alternative, ref saved, .. } => {
                format!("try_me_else {} {}", self.place(alternative), list(saved, |&it| src(it)))
            }
            Op::Call { pred, ref moves, next } => format!(
                "call {} ({}) then {}",
                self.m.pred_name(pred),
                self.moves(moves),
                self.place(next)
            ),
            Op::Execute { pred, ref moves, pop } => format!(
                "execute{} {} ({})",
                flag(pop, ".pop"),
                self.m.pred_name(pred),
                self.moves(moves)
            ),
            Op::Proceed { pop } => format!("proceed{}", flag(pop, ".pop")),
            Op::Fail => "fail".to_string(),
            Op::Trap { .. } => "trap".to_string(),
        }
    }
}

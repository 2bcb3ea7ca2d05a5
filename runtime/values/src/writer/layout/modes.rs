//! What only SWI-Prolog's terms need, and where the modes lay operators out in their own way.

use super::{Place, Role, Task, Writer};
use tllp_frontend::ops::{ARGUMENT_PRIORITY, Position};
use tllp_frontend::reader::chars;
use tllp_frontend::{Atom, Compat, names};
use tllp_store::{Cell, Compound, Number, View};

impl Writer<'_> {
    pub(super) fn string(&mut self, text: &str) {
        match (self.options.quoted, self.options.verbatim) {
            (false, _) => self.out.push_adjacent(text),
            (true, false) => self.out.push_quoted(text, '"'),
            (true, true) => self.out.push_verbatim(text, '"'),
        }
    }

    /// `Tag{Key:Value, ...}`, or `Dict.Key`.
    pub(super) fn dict(&mut self, dict: Compound, place: Place) {
        let place = place.below(ARGUMENT_PRIORITY, Role::Argument);
        self.tasks.extend(match dict.name() {
            names::DICT => [Task::Pairs(dict, 1, place), Task::Text("{")],
            _ => [Task::Term(dict.arg(1), place), Task::Text(".")],
        });
        self.tasks.push(Task::Term(dict.arg(0), place));
    }

    pub(super) fn pair(&mut self, dict: Compound, index: u32, place: Place) {
        if index as usize == dict.arity() {
            return self.out.push("}");
        } else if index > 1 {
            self.comma();
        }
        self.tasks.extend([
            Task::Pairs(dict, index + 2, place),
            Task::Term(dict.arg(index as usize + 1), place),
            Task::Operator(names::COLON, Position::Prefix),
            Task::Term(dict.arg(index as usize), place),
        ]);
    }

    /// Writes `'$VAR'(label)` as a variable, if SWI-Prolog does.
    pub(super) fn named_variable(&mut self, label: Cell) -> bool {
        match label.view() {
            View::Int(number) => self.out.push_numbered("S_", number.unsigned_abs() as usize),
            View::Atom(name)
                if let text = self.store.atoms.text(name)
                    && text.starts_with(chars::starts_variable)
                    && text.chars().all(chars::is_alphanumeric) =>
            {
                self.out.push(text)
            }
            _ => return false,
        }
        true
    }

    /// An infix or postfix operator with a space before it only if it needs one. SWI-Prolog then puts one after it too.
    pub(super) fn tight_operator(&mut self, name: Atom, position: Position) {
        let start = self.out.bytes();
        self.atom(name);
        let is_spaced = match self.store.compat {
            Compat::Swi => self.out.has_space_at(start),
            _ => self.is_word(name),
        };
        if position == Position::Infix && is_spaced {
            self.out.push(" ");
        }
    }

    /// Whether the operand of a minus needs parentheses, since to ISO `- 1` is a number.
    pub(super) fn would_read_as_sign(&self, operation: Compound) -> bool {
        if self.store.compat != Compat::Iso
            || (operation.name(), operation.arity()) != (names::MINUS, 1)
        {
            return false;
        }
        match operation.arg(0).view() {
            View::Float(value) => value.is_sign_positive(),
            View::Compound(operand) => {
                let has_notation = matches!(operand.name(), names::DOT | names::NUMBERED_VAR);
                !has_notation
                    && self
                        .op_of(operand)
                        .is_some_and(|op| op.fixity.position() != Position::Prefix)
            }
            _ => Number::of(operation.arg(0))
                .and_then(|number| number.compare(&Number::Int(0)))
                .is_some_and(|order| order.is_ge()),
        }
    }
}

//! Exceptions, the ISO error terms, and checks of arguments that raise them.

use crate::Store;
use crate::term::{Cell, Compound, Functor, View};
use tllp_frontend::{Atom, Compat, names};
use tllp_ir::Site;

/// Why execution leaves its normal course.
#[derive(Clone, Copy, Debug)]
pub enum Exception {
    /// A term for `catch/3`.
    Ball(Cell),
    /// The whole query stops, whatever `catch/3` it is in.
    Stop(Stop),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Stop {
    /// `halt/1`, with its status.
    Halt(i32),
    /// Ctrl-C.
    Interrupt,
    /// The query's time ran out.
    TimeLimit,
    /// Nothing reads standard output any more.
    BrokenPipe,
}

impl std::fmt::Display for Stop {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Stop::Halt(status) => write!(f, "the program halted with status {status}"),
            Stop::Interrupt => f.write_str("interrupted"),
            Stop::TimeLimit => f.write_str("the time limit is exceeded"),
            Stop::BrokenPipe => f.write_str("nothing reads standard output any more"),
        }
    }
}

pub type Result<T> = std::result::Result<T, Exception>;

/// Error terms. Each is `error(Formal, _)`; a built-in's caller fills in `context(Name/Arity, _)`.
impl Store {
    pub fn error(&mut self, formal: Cell) -> Exception {
        let context = self.new_var();
        Exception::Ball(self.compound(names::ERROR, &[formal, context]))
    }

    /// The error whose formal term is `name(atoms..., rest...)`.
    pub fn error_of(&mut self, name: &str, atoms: &[&str], rest: &[Cell]) -> Exception {
        let mut args: Vec<Cell> = atoms.iter().map(|text| self.atom(text)).collect();
        args.extend(rest);
        let formal = self.structure(name, &args);
        self.error(formal)
    }

    pub fn instantiation_error(&mut self) -> Exception {
        self.error_of("instantiation_error", &[], &[])
    }

    pub fn uninstantiation_error(&mut self, culprit: Cell) -> Exception {
        self.error_of("uninstantiation_error", &[], &[culprit])
    }

    pub fn type_error(&mut self, expected: &str, culprit: Cell) -> Exception {
        self.error_of("type_error", &[expected], &[culprit])
    }

    /// An instantiation error for a variable, and a type error for anything else.
    pub fn expected(&mut self, expected: &str, culprit: Cell) -> Exception {
        if culprit.is_var() {
            self.instantiation_error()
        } else {
            self.type_error(expected, culprit)
        }
    }

    pub fn domain_error(&mut self, domain: &str, culprit: Cell) -> Exception {
        self.error_of("domain_error", &[domain], &[culprit])
    }

    pub fn existence_error(&mut self, kind: &str, culprit: Cell) -> Exception {
        self.error_of("existence_error", &[kind], &[culprit])
    }

    pub fn permission_error(&mut self, action: &str, kind: &str, culprit: Cell) -> Exception {
        self.error_of("permission_error", &[action, kind], &[culprit])
    }

    pub fn representation_error(&mut self, what: &str) -> Exception {
        self.error_of("representation_error", &[what], &[])
    }

    pub fn evaluation_error(&mut self, what: &str) -> Exception {
        self.error_of("evaluation_error", &[what], &[])
    }

    pub fn resource_error(&mut self, what: &str) -> Exception {
        self.collector.exhausted |= what == "memory";
        self.error_of("resource_error", &[what], &[])
    }

    /// Whether memory has run out since this was last asked.
    pub fn take_exhausted(&mut self) -> bool {
        std::mem::take(&mut self.collector.exhausted)
    }

    pub fn syntax_error(&mut self, message: &str) -> Exception {
        self.error_of("syntax_error", &[message], &[])
    }

    /// Names the place to blame for the next error, if `site` is one.
    #[inline]
    pub fn set_site(&mut self, site: Site) {
        if site != Site::NONE {
            self.regs.site = site;
        }
    }

    /// Gives an error the context `context(_, Reason)`.
    pub fn explain(&mut self, exception: Exception, reason: &str) -> Exception {
        let Exception::Ball(ball) = exception else { return exception };
        let Some([formal, _]) = ball.args_of(names::ERROR) else { return exception };
        let args = [self.new_var(), self.atom(reason)];
        let context = self.structure("context", &args);
        Exception::Ball(self.structure("error", &[formal, context]))
    }

    /// Names `culprit` as the source of an error that has no context yet.
    #[cold]
    pub fn blame(&mut self, exception: Exception, culprit: Functor) -> Exception {
        let Exception::Ball(ball) = exception else { return exception };
        match ball.args_of(names::ERROR) {
            Some([formal, context]) if context.is_var() => {
                let mut culprit = self.indicator(culprit);
                if self.compat == Compat::Swi {
                    culprit = self.compound(names::COLON, &[names::SYSTEM.into(), culprit]);
                }
                let args = [culprit, self.new_var()];
                let context = self.structure("context", &args);
                Exception::Ball(self.compound(names::ERROR, &[formal, context]))
            }
            _ => exception,
        }
    }
}

/// Checks of arguments.
impl Store {
    /// An atom, pinned, so that the caller may keep it.
    #[inline]
    pub fn expect_atom(&mut self, term: Cell) -> Result<Atom> {
        let atom = self.borrow_atom(term)?;
        self.atoms.pin(atom);
        Ok(atom)
    }

    /// An atom that the caller keeps nowhere but in terms.
    #[inline]
    pub fn borrow_atom(&mut self, term: Cell) -> Result<Atom> {
        term.as_atom().ok_or_else(|| self.expected("atom", term))
    }

    /// An integer. One too big for a cell comes back as `i64::MIN` or `i64::MAX`.
    #[inline]
    pub fn expect_int(&mut self, term: Cell) -> Result<i64> {
        match term.view() {
            View::Int(value) => Ok(value),
            View::Big(_) if term.is_integer() => {
                Ok(if self.compare(term, Cell::int(0)).is_lt() { i64::MIN } else { i64::MAX })
            }
            _ => Err(self.expected("integer", term)),
        }
    }

    /// An integer that is not negative.
    #[inline]
    pub fn expect_natural(&mut self, term: Cell) -> Result<usize> {
        let value = self.expect_int(term)?;
        usize::try_from(value).map_err(|_| self.domain_error("not_less_than_zero", term))
    }

    #[inline]
    pub fn expect_callable(&mut self, term: Cell) -> Result<Compound> {
        term.as_callable().ok_or_else(|| self.expected("callable", term))
    }

    /// The dereferenced elements of a proper list.
    pub fn expect_list(&mut self, list: Cell) -> Result<Vec<Cell>> {
        let mut elements = list.elements();
        let items = elements.by_ref().collect();
        match elements.rest() {
            Cell::NIL => Ok(items),
            rest if rest.is_var() => Err(self.instantiation_error()),
            _ => Err(self.type_error("list", list)),
        }
    }

    /// Checks that `list` is a list, or could become one.
    pub fn expect_partial_list(&mut self, list: Cell) -> Result<()> {
        let mut elements = list.elements();
        elements.by_ref().for_each(drop);
        if elements.rest() == Cell::NIL || elements.rest().is_var() {
            return Ok(());
        }
        Err(self.type_error("list", list))
    }
}

//! Lists of options, such as those of `open/4` and `write_term/2`.

use std::sync::Arc;
use tllp_engine::Machine;
use tllp_frontend::{Compat, Encoding, names};
use tllp_store::{Cell, Exception, Result};

pub const BOOLEANS: &[(&str, bool)] = &[("true", true), ("false", false)];

/// One option, `name(value)`.
pub struct Setting {
    pub name: Arc<str>,
    pub value: Cell,
    term: Cell,
    /// The domain that a wrong option is reported to be outside of.
    domain: &'static str,
}

impl Setting {
    pub fn parse(m: &mut Machine, term: Cell, domain: &'static str) -> Result<Self> {
        if m.store.compat == Compat::Swi
            && let Some([name, value]) = term.args_of(names::UNIFY)
            && let Some(name) = name.as_atom()
        {
            return Ok(Self { name: m.store.atoms.shared_text(name), value, term, domain });
        }
        match term.as_compound().filter(|option| option.arity() == 1) {
            Some(option) => {
                let name = m.store.atoms.shared_text(option.name());
                Ok(Self { name, value: option.arg(0), term, domain })
            }
            None if term.is_var() => Err(m.store.instantiation_error()),
            None => Err(m.store.domain_error(domain, term)),
        }
    }

    pub fn list(m: &mut Machine, list: Cell, domain: &'static str) -> Result<Vec<Self>> {
        m.store.expect_list(list)?.into_iter().map(|term| Self::parse(m, term, domain)).collect()
    }

    /// The error for an option with an unknown name.
    pub fn unknown(&self, m: &mut Machine) -> Exception {
        m.store.domain_error(self.domain, self.term)
    }

    /// Refuses an option with an unknown name, unless the mode ignores those.
    pub fn pass(&self, m: &mut Machine) -> Result<()> {
        if m.store.compat == Compat::Swi { Ok(()) } else { Err(self.unknown(m)) }
    }

    /// What `convert` makes of the value, or the error for a wrong one.
    pub fn get<T>(
        &self,
        m: &mut Machine,
        convert: impl FnOnce(&Machine, Cell) -> Option<T>,
    ) -> Result<T> {
        if self.value.is_var() {
            return Err(m.store.instantiation_error());
        }
        convert(m, self.value).ok_or_else(|| self.unknown(m))
    }

    pub fn choice<T: Copy>(&self, m: &mut Machine, choices: &[(&str, T)]) -> Result<T> {
        self.get(m, |m, value| {
            let name = m.store.atoms.text(value.as_atom()?);
            choices.iter().find(|(known, _)| *known == name).map(|(_, choice)| *choice)
        })
    }

    pub fn boolean(&self, m: &mut Machine) -> Result<bool> {
        self.choice(m, BOOLEANS)
    }

    pub fn integer<T: TryFrom<i64>>(&self, m: &mut Machine) -> Result<T> {
        self.get(m, |_, value| value.as_int()?.try_into().ok())
    }

    pub fn encoding(&self, m: &mut Machine) -> Result<Encoding> {
        self.get(m, |m, value| Encoding::named(m.store.atoms.text(value.as_atom()?)))
    }
}

/// The name that `choices` gives to `value`.
pub fn name_of<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
    choices.iter().find(|(_, choice)| *choice == value).map_or("", |(name, _)| name)
}

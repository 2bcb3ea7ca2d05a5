//! Reading terms from C.

use super::host::{Handle, Host, guarded};
use std::ffi::c_char;
use std::ptr::null;
use tllp_store::{Cell, Number, View};
use tllp_values::writer::WriteOptions;

#[derive(Clone, Copy)]
#[repr(C)]
pub enum Kind {
    None,
    Variable,
    Atom,
    Integer,
    Rational,
    Float,
    Compound,
    String,
}

/// What `read` makes of a term, unless the machine or the handle is no good.
fn inspect<T>(
    host: Option<&mut Host>,
    handle: Handle,
    read: impl FnOnce(&mut Host, Cell) -> Option<T>,
) -> Option<T> {
    guarded(host, |host| host.term(handle).and_then(|term| read(host, term)))?
}

/// Stores a value for the caller, and says whether there were both a value and a place.
///
/// # Safety
/// `place` is null or may be written.
unsafe fn give<T>(value: Option<T>, place: *mut T) -> bool {
    // SAFETY: as the caller promises.
    value.filter(|_| !place.is_null()).map(|value| unsafe { place.write(value) }).is_some()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tllp_variable(host: Option<&mut Host>, name: *const c_char) -> Handle {
    // SAFETY: the name is null or a C string.
    let name = unsafe { super::text(name) };
    guarded(host, |host| host.variable(name?).map(|term| host.handle(term))).flatten().unwrap_or(0)
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_exception(host: Option<&mut Host>) -> Handle {
    guarded(host, |host| host.exception).unwrap_or(0)
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_kind_of(host: Option<&mut Host>, term: Handle) -> Kind {
    let kind = |term: Cell| match term.view() {
        View::Var(_) => Kind::Variable,
        View::Atom(_) => Kind::Atom,
        View::Float(_) => Kind::Float,
        View::String(_) => Kind::String,
        View::Compound(_) => Kind::Compound,
        _ if term.is_integer() => Kind::Integer,
        _ => Kind::Rational,
    };
    inspect(host, term, |_, term| Some(kind(term))).unwrap_or(Kind::None)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tllp_integer(
    host: Option<&mut Host>,
    term: Handle,
    out: *mut i64,
) -> bool {
    let value = inspect(host, term, |_, term| match Number::of(term)? {
        Number::Int(value) => Some(value),
        _ => None,
    });
    // SAFETY: the place is null or the caller's variable.
    unsafe { give(value, out) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn tllp_float(host: Option<&mut Host>, term: Handle, out: *mut f64) -> bool {
    let value = inspect(host, term, |_, term| match term.view() {
        View::Float(value) => Some(value),
        _ => None,
    });
    // SAFETY: the place is null or the caller's variable.
    unsafe { give(value, out) }
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_name(host: Option<&mut Host>, term: Handle) -> *const c_char {
    let name = inspect(host, term, |host, term| {
        if let Some(text) = term.as_string() {
            return Some(host.string(text));
        }
        Some(host.string(&host.machine.store.atoms.shared_text(term.as_callable()?.name())))
    });
    name.unwrap_or(null())
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_arity(host: Option<&mut Host>, term: Handle) -> usize {
    inspect(host, term, |_, term| Some(term.as_compound()?.arity())).unwrap_or(0)
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_argument(host: Option<&mut Host>, term: Handle, index: usize) -> Handle {
    let argument = inspect(host, term, |host, term| {
        let compound = term.as_compound().filter(|compound| index < compound.arity())?;
        Some(host.handle(compound.arg(index)))
    });
    argument.unwrap_or(0)
}

#[unsafe(no_mangle)]
pub extern "C" fn tllp_text(host: Option<&mut Host>, term: Handle) -> *const c_char {
    let text = inspect(host, term, |host, term| {
        Some(host.string(&host.machine.term_text(term, &WriteOptions::writeq())))
    });
    text.unwrap_or(null())
}

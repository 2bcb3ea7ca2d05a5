//! The entry for one clause of a resource: a structure on the heap, which code builds and reads.

use crate::Key;
use tllp_frontend::clause::Lifetime;
use tllp_frontend::names;

/// An unbound variable until the resource is consumed or leaves its scope. Consuming is binding it, so the
/// trail gives the resource back.
pub const STATE: usize = 0;
/// Its first usable tick. Code gives the delay, and adding the entry makes that a time.
pub const TIME: usize = 1;
/// The entry that was the newest in scope when this one was added.
pub const BELOW: usize = 2;
/// The flags below, and above them what the runtime notes.
pub const INFO: usize = 3;
/// Its place in its predicate's pool.
pub const POSITION: usize = 4;
/// `[]` for a fact.
pub const CLOSURE: usize = 5;
pub const HEAD: usize = 6;
pub const FIELDS: usize = 7;

pub const KEY: Key = Key::Struct(names::ENTRY, FIELDS as u32);

/// It can be used after its first tick too.
pub const LASTS: i64 = 1;
pub const UNLIMITED: i64 = 2;
/// It is one more clause of the resource that was added last.
pub const ALTERNATIVE: i64 = 4;

pub fn flags(lifetime: Lifetime, is_alternative: bool) -> i64 {
    let usage = match lifetime {
        Lifetime::Exact => 0,
        Lifetime::Lasting => LASTS,
        Lifetime::Unlimited => LASTS | UNLIMITED,
    };
    usage | if is_alternative { ALTERNATIVE } else { 0 }
}

pub fn lifetime(flags: i64) -> Lifetime {
    match flags {
        _ if flags & UNLIMITED != 0 => Lifetime::Unlimited,
        _ if flags & LASTS != 0 => Lifetime::Lasting,
        _ => Lifetime::Exact,
    }
}

/// The name that the paper's abstract machine has for adding an entry with these flags.
pub fn instruction(flags: i64) -> &'static str {
    match lifetime(flags) {
        _ if flags & ALTERNATIVE != 0 => "add_alternative_res",
        Lifetime::Exact => "add_exact_timed_res",
        Lifetime::Lasting => "add_timed_res",
        Lifetime::Unlimited => "add_exp_res",
    }
}

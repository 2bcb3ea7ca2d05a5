//! The system's predicates, as the engine is told of them.

use crate::builtin::Builtin;
use tllp_ir::BuiltinId;

pub struct Catalogue {
    /// The built-ins that are written in Rust. Each one's number is its place here.
    pub builtins: &'static [Builtin],
    /// The number of the one with this name and arity.
    pub find: fn(&str, usize) -> Option<BuiltinId>,
    pub library: &'static Library,
}

/// The built-ins that are written in Prolog.
pub struct Library {
    pub files: &'static [LibraryFile],
    /// Each exported name and arity with the position of its file, sorted.
    pub exports: &'static [(&'static str, usize, usize)],
}

pub struct LibraryFile {
    pub name: &'static str,
    pub text: &'static str,
    /// Whether it has operators or expansions, which `use_module/1` brings into force.
    pub has_syntax: bool,
    /// Whether it has dynamic predicates, attributes or operators, of which there can be only one copy.
    pub has_state: bool,
}

impl Catalogue {
    #[inline]
    pub fn builtin(&self, id: BuiltinId) -> &'static Builtin {
        &self.builtins[id.as_u32() as usize]
    }

    /// Whether there is a built-in of either kind with this name and arity.
    pub fn has(&self, name: &str, arity: usize) -> bool {
        (self.find)(name, arity).is_some() || self.library.exporter(name, arity).is_some()
    }
}

impl Library {
    /// The file that exports a predicate.
    pub fn exporter(&self, name: &str, arity: usize) -> Option<&'static LibraryFile> {
        let found =
            self.exports.binary_search_by(|export| (export.0, export.1).cmp(&(name, arity)));
        Some(&self.files[self.exports[found.ok()?].2])
    }

    /// The name and arity of everything that it exports.
    pub fn exported(&self) -> impl Iterator<Item = (&'static str, usize)> + use<> {
        self.exports.iter().map(|export| (export.0, export.1))
    }

    pub fn named(&self, name: &str) -> Option<&'static LibraryFile> {
        self.files.iter().find(|file| file.name == name)
    }
}

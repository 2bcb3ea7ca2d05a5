//! Keeping our symbols out of the way of a host's.

use object::elf::STB_WEAK;
use object::read::archive::ArchiveFile;
use object::read::elf::ElfFile64;
use object::{LittleEndian, Object, ObjectSymbol};
use std::ffi::CString;

use super::Result;

/// What the start-up code, the linker or Rust defines in every program.
const STATIC_NAMES: &[&str] = &[
    "main",
    "_start",
    "_init",
    "_fini",
    "_edata",
    "_end",
    "data_start",
    "atexit",
    "at_quick_exit",
    "pthread_atfork",
    "rust_eh_personality",
];

/// How the names end that every Rust static library exports from its copy of the standard library, even after
/// link-time optimisation.
const SHARED_ENDINGS: [&str; 3] = ["rust_eh_personality", "EMPTY_PANIC", "ARGV_INIT_ARRAY"];

/// Whether the runtime or the C library has a symbol of this name.
pub fn is_taken(name: &str) -> bool {
    // This process has the same shared libraries as an executable.
    // SAFETY: the name is a C string.
    let is_shared =
        |name: CString| !unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) }.is_null();
    name.starts_with("tllp_")
        || name.starts_with("__")
        || STATIC_NAMES.contains(&name)
        || CString::new(name).is_ok_and(is_shared)
}

/// The runtime's static library, made to link beside another that was written in Rust. Ours
/// of the [`SHARED_ENDINGS`] become weak.
pub fn with_weak_duplicates(library: &[u8]) -> Result<Vec<u8>> {
    let is_shared = |name: &str| SHARED_ENDINGS.iter().any(|ending| name.ends_with(ending));
    let mut patched = library.to_vec();
    for member in ArchiveFile::parse(library)?.members() {
        let Ok(file) = ElfFile64::<LittleEndian>::parse(member?.data(library)?) else { continue };
        let defined = file.symbols().filter(|symbol| symbol.is_definition() && symbol.is_global());
        for symbol in defined.filter(|symbol| symbol.name().is_ok_and(is_shared)) {
            let entry = symbol.elf_symbol();
            let offset = (&raw const entry.st_info).addr() - library.as_ptr().addr();
            patched[offset] = STB_WEAK << 4 | entry.st_type();
        }
    }
    Ok(patched)
}

//! The `%!` lines of the library. The build script shares this file.

/// The name and arity in a `%!` line, such as `last(?List, ?Last)` or `blanks//`.
pub fn indicator(signature: &str) -> (&str, usize) {
    let (signature, hidden) = signature.strip_suffix("//").map_or((signature, 0), |rule| (rule, 2));
    let (name, arity) = match signature.split_once('(') {
        Some((name, args)) => (name, args.split(',').count()),
        None => (signature, 0),
    };
    (name.trim_matches('\''), arity + hidden)
}

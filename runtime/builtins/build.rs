//! Indexes the Prolog library, so that start-up can find a predicate's file without parsing any.
//! Also tells the build script of `tllp-runtime` where these sources are.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

#[path = "src/signature.rs"]
mod signature;

fn main() -> Result<(), Box<dyn Error>> {
    let root = env::var("CARGO_MANIFEST_DIR")?;
    // By their whole paths, so that this runs again if checkouts share a target folder.
    println!("cargo::rerun-if-changed={root}/library");
    println!("cargo::metadata=root={root}");

    let entries = fs::read_dir("library")?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<std::io::Result<Vec<PathBuf>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "pl"));
    paths.sort();

    let mut code = String::from("static FILES: &[LibraryFile] = &[\n");
    let mut exports = Vec::new();
    for (file, path) in paths.iter().enumerate() {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let text = fs::read_to_string(path)?;
        let has = |starts: &[&str]| {
            text.lines().any(|line| starts.iter().any(|start| line.starts_with(start)))
        };
        let has_syntax = has(&[":- op(", "term_expansion(", "goal_expansion("]);
        let has_state = has(&[":- op(", ":- dynamic", "attr_unify_hook("]);
        let source = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/library/{name}.pl\")");
        writeln!(
            code,
            "LibraryFile {{ name: {name:?}, text: include_str!({source}), \
             has_syntax: {has_syntax}, has_state: {has_state} }},"
        )?;
        for signature in text.lines().filter_map(|line| line.strip_prefix("%! ")) {
            let (name, arity) = signature::indicator(signature.trim());
            exports.push((name.to_string(), arity, file));
        }
    }
    exports.sort();
    exports.dedup();
    if let Some([twice, _]) = exports.array_windows().find(|[a, b]| (&a.0, a.1) == (&b.0, b.1)) {
        return Err(format!("two library files export {}/{}", twice.0, twice.1).into());
    }
    writeln!(code, "];\nstatic EXPORTS: &[(&str, usize, usize)] = &{exports:?};")?;
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("library.rs"), code)?)
}

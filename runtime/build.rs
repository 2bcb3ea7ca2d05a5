//! Indexes the Prolog library, so that start-up can find a predicate's file without parsing any.
//! Also names this very runtime, and tells `tllp-jit` where its sources are.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

#[path = "src/program/signature.rs"]
mod signature;

/// Adds all the files under `path` to an FNV-1a digest, which is the same with any toolchain.
fn digest(path: &Path, sum: u64) -> std::io::Result<u64> {
    if path.is_file() {
        let step = |sum: u64, byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        return Ok(fs::read(path)?.into_iter().fold(sum, step));
    }
    let entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<std::io::Result<Vec<PathBuf>>>()?;
    paths.retain(|path| path.is_dir() || path.extension().is_some_and(|it| it == "rs"));
    paths.sort();
    paths.iter().try_fold(sum, |sum, path| digest(path, sum))
}

fn main() -> Result<(), Box<dyn Error>> {
    let root = env::var("CARGO_MANIFEST_DIR")?;
    // By their whole paths, so that this runs again if checkouts share a target folder.
    println!("cargo::rerun-if-changed={root}/src");
    println!("cargo::rerun-if-changed={root}/library");
    println!("cargo::metadata=root={root}");
    let sum = digest(Path::new("src"), 0xcbf2_9ce4_8422_2325)?;
    println!("cargo::rustc-env=TLLP_SOURCE_DIGEST={sum:016x}");

    let entries = fs::read_dir("library")?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<std::io::Result<Vec<PathBuf>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "pl"));
    paths.sort();

    let mut code = String::from("pub static FILES: &[File] = &[\n");
    let mut exports = Vec::new();
    for (file, path) in paths.iter().enumerate() {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let text = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/library/{name}.pl\")");
        writeln!(code, "File {{ name: {name:?}, text: include_str!({text}) }},")?;
        for signature in
            fs::read_to_string(path)?.lines().filter_map(|line| line.strip_prefix("%! "))
        {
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

//! Names this very runtime by a digest of its sources, and tells `tllp-jit` where they are.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// Adds all the files under `path` to an FNV-1a digest, which is the same with any toolchain.
fn digest(path: &Path, sum: u64) -> std::io::Result<u64> {
    if path.is_file() {
        let step = |sum: u64, byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        return Ok(fs::read(path)?.into_iter().fold(sum, step));
    }
    let entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<std::io::Result<Vec<PathBuf>>>()?;
    paths.retain(|path| {
        path.is_dir() || path.extension().is_some_and(|it| it == "rs" || it == "pl")
    });
    paths.sort();
    paths.iter().try_fold(sum, |sum, path| digest(path, sum))
}

/// The crates that this one is made of, each by the name that it gives in `links`.
const LAYERS: [&str; 7] = ["frontend", "ir", "store", "values", "solvers", "engine", "builtins"];

fn main() -> Result<(), Box<dyn Error>> {
    let mut roots = vec![("runtime", env::var("CARGO_MANIFEST_DIR")?)];
    for name in LAYERS {
        roots.push((name, env::var(format!("DEP_TLLP_{}_ROOT", name.to_uppercase()))?));
    }
    let mut sum = 0xcbf2_9ce4_8422_2325;
    for (name, root) in &roots {
        println!("cargo::metadata={name}={root}");
        // By their whole paths, so that this runs again if checkouts share a target folder.
        for path in ["src", "library", "build.rs"].map(|part| Path::new(root).join(part)) {
            if path.exists() {
                println!("cargo::rerun-if-changed={}", path.display());
                sum = digest(&path, sum)?;
            }
        }
    }
    println!("cargo::rustc-env=TLLP_SOURCE_DIGEST={sum:016x}");
    Ok(())
}

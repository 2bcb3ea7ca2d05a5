//! Builds the runtime as a static library, which travels inside the `tllp-jit` executable.
//!
//! Stable Cargo cannot hand one crate the static library of another, so this runs a second Cargo
//! on a package of one line, over the same sources and for the same target. With
//! `TLLP_SKIP_RUNTIME_LIBRARY=1` it leaves the library empty, and takes no time.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const SKIP: &str = "TLLP_SKIP_RUNTIME_LIBRARY";

/// Link-time optimisation drops what the runtime does not use of the standard library.
const PACKAGE: &str = r#"
[workspace]

[package]
name = "tllp"
edition = "2024"

[lib]
path = "lib.rs"
crate-type = ["staticlib"]

[profile.dev]
opt-level = 1
debug = false

# As in the workspace, most dependencies are not worth optimising for tests.
[profile.dev.package]
aho-corasick.opt-level = 0
fancy-regex.opt-level = 0
jiff.opt-level = 0
regex-automata.opt-level = 0
regex-syntax.opt-level = 0

[profile.release]
lto = true
"#;

fn main() -> Result {
    println!("cargo::rerun-if-env-changed={SKIP}");
    println!("cargo::rerun-if-env-changed=CLIPPY_ARGS");
    println!("cargo::rustc-check-cfg=cfg(no_runtime_library)");
    // At a fixed address the executable needs no relocations, which would take a fifth of its start-up.
    if env::var("TARGET")?.ends_with("linux-gnu")
        && !env::var("CARGO_CFG_TARGET_FEATURE")?.contains("crt-static")
    {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let skip = env::var_os(SKIP).is_some_and(|value| value == "1");
    if skip {
        println!("cargo::rustc-cfg=no_runtime_library");
    }
    // Only the executable carries the library, and Clippy links nothing.
    if skip || env::var_os("CARGO_FEATURE_CLI").is_none() || env::var_os("CLIPPY_ARGS").is_some() {
        return Ok(fs::write(out.join("libtllp.a"), [])?);
    }
    let package = out.join("runtime");
    write_package(&package)?;
    fs::copy(build(&package)?, out.join("libtllp.a"))?;
    Ok(())
}

fn write_package(package: &Path) -> Result {
    // The patches serve packaged crates, which name each other by version alone.
    let mut patches = String::new();
    for name in ["frontend", "ir", "store", "values", "solvers", "engine", "builtins", "runtime"] {
        let root = env::var(format!("DEP_TLLP_RUNTIME_{}", name.to_uppercase()))?;
        let parts = ["src", "library", "Cargo.toml"].map(|part| Path::new(&root).join(part));
        for path in parts.iter().filter(|path| path.exists()) {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        let root = root.replace('\\', "\\\\").replace('"', "\\\"");
        patches += &format!("tllp-{name} = {{ path = \"{root}\" }}\n");
    }
    let manifest = format!("{PACKAGE}\n[dependencies]\n{patches}\n[patch.crates-io]\n{patches}");
    fs::create_dir_all(package)?;
    fs::write(package.join("Cargo.toml"), manifest)?;
    Ok(fs::write(package.join("lib.rs"), "extern crate tllp_runtime;\n")?)
}

/// Gives the path of the library.
fn build(package: &Path) -> Result<PathBuf> {
    let (profile, mut command) = (env::var("PROFILE")?, cargo("build", package)?);
    choose_versions(package)?;
    command.args((profile == "release").then_some("--release"));
    if !command.status()?.success() {
        return Err(format!("cannot build the runtime library; {SKIP}=1 leaves it out").into());
    }
    Ok(package.join("target").join(env::var("TARGET")?).join(profile).join("libtllp.a"))
}

/// Takes the versions of the lock file if they have been downloaded. They have not if the outer build
/// ignored it, as `cargo install` may, and then Cargo chooses among those that have.
fn choose_versions(package: &Path) -> Result {
    let home = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let own = package.join("Cargo.lock");
    let mut locks = home.ancestors().take(2).map(|folder| folder.join("Cargo.lock"));
    if let Some(lock) = locks.find(|lock| lock.exists()) {
        fs::write(&own, fs::read(lock)?)?;
        if !cargo("fetch", package)?.stderr(Stdio::null()).status()?.success() {
            fs::remove_file(own)?;
        }
    }
    Ok(())
}

fn cargo(subcommand: &str, package: &Path) -> Result<Command> {
    let (mut command, target) = (Command::new(env::var("CARGO")?), package.join("target"));
    command
        // The outer build has downloaded every dependency, and may have been told to stay offline.
        .args([subcommand, "--offline", "--target", &env::var("TARGET")?, "--manifest-path"])
        .arg(package.join("Cargo.toml"))
        // The outer build holds the locks on its own folders.
        .envs([("CARGO_TARGET_DIR", &target), ("CARGO_BUILD_BUILD_DIR", &target)])
        // Flags such as `-C target-cpu=native` would tie every executable to this machine.
        .env("CARGO_ENCODED_RUSTFLAGS", "")
        .env_remove("RUSTC_WORKSPACE_WRAPPER");
    Ok(command)
}

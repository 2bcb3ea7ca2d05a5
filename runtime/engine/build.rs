//! Tells the build script of `tllp-jit` where these sources are.

fn main() -> Result<(), std::env::VarError> {
    let root = std::env::var("CARGO_MANIFEST_DIR")?;
    // By its whole path, so that this runs again if checkouts share a target folder.
    println!("cargo::rerun-if-changed={root}/build.rs");
    println!("cargo::metadata=root={root}");
    Ok(())
}

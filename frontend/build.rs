//! Tells the build script of `tllp-jit` where these sources are.

fn main() -> Result<(), std::env::VarError> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::metadata=root={}", std::env::var("CARGO_MANIFEST_DIR")?);
    Ok(())
}

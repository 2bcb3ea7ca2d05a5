//! `tllp-jit simulate` and `tllp-jit explore`.

#[derive(clap::Args)]
pub struct Simulate {}

impl Simulate {
    pub fn execute(self) -> tllp_runtime::process::Status {
        2
    }
}

#[derive(clap::Args)]
pub struct Explore {}

impl Explore {
    pub fn execute(self) -> tllp_runtime::process::Status {
        2
    }
}

//! `tllp-jit test`.

#[derive(clap::Args)]
pub struct Test {}

impl Test {
    pub fn execute(self) -> tllp_runtime::process::Status {
        2
    }
}

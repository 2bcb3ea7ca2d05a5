//! The machines that objects are made for.

use super::Result;
use crate::codegen;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use target_lexicon::{Aarch64Architecture, Architecture, Environment, OperatingSystem, Triple};

#[derive(Clone, PartialEq, Eq)]
pub struct Target(Triple);

#[derive(Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum)]
pub enum Cpu {
    /// Any processor of the architecture
    #[default]
    Baseline,
    /// Only processors with all the features of this one
    Native,
}

impl Target {
    pub const HOST: Target = Target(Triple::host());

    /// A Linux triple for x86-64 or AArch64, or the architecture alone.
    pub fn parse(text: &str) -> std::result::Result<Self, &'static str> {
        use Architecture::{Aarch64, X86_64};
        let whole = if text.contains('-') { text } else { &format!("{text}-unknown-linux-gnu") };
        let supported = whole.parse().ok().filter(|triple: &Triple| {
            matches!(triple.architecture, X86_64 | Aarch64(Aarch64Architecture::Aarch64))
                && triple.operating_system == OperatingSystem::Linux
                && matches!(triple.environment, Environment::Gnu | Environment::Musl)
        });
        supported
            .map(Target)
            .ok_or("unknown target: expected x86_64-unknown-linux-gnu or aarch64-unknown-linux-gnu")
    }

    /// Whether this process's own runtime would run there.
    pub fn is_host(&self) -> bool {
        let key = |Target(triple): &Target| (triple.architecture, triple.environment);
        key(self) == key(&Self::HOST)
    }

    /// The usual name of the C compiler for it.
    pub(super) fn compiler(&self) -> String {
        let Triple { architecture, environment, .. } = self.0;
        if self.is_host() { "cc".into() } else { format!("{architecture}-linux-{environment}-gcc") }
    }

    pub fn isa(&self, cpu: Cpu) -> Result<OwnedTargetIsa> {
        let builder = match cpu {
            Cpu::Baseline => isa::lookup(self.0.clone())?,
            Cpu::Native if self.is_host() => cranelift_native::builder()?,
            Cpu::Native => return Err(format!("`--cpu native` cannot be used for {self}").into()),
        };
        Ok(codegen::target(builder, true)?)
    }
}

impl std::fmt::Display for Target {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

//! Handing over to the emulator, at a block that had not run when the predicate was compiled.

use super::layout::machine;
use super::routine::Translator;
use cranelift_codegen::entity::EntityRef;
use tllp_engine::execute::native::Reason;
use tllp_ir::Block;

impl Translator<'_, '_> {
    /// Says whether the block is such a one, and so is done.
    pub fn hand_over(&mut self, block: Block) -> bool {
        let (Some((bytecode, live)), Some(coverage)) =
            (self.partition.unreached.get(&block), &self.job.coverage)
        else {
            return false;
        };
        for &value in self.function.blocks[block].params.iter().chain(live) {
            // An argument with a home is in the emulator's register for it already.
            if self.partition.home(value).is_none() {
                self.e.set(
                    machine::register(coverage.registers[value.index()] as usize),
                    self.values[&value],
                );
            }
        }
        let address = self.e.word(*bytecode as u64);
        self.e.set(machine::EXIT, address);
        let exit = self.exit(Reason::Emulate);
        self.e.jump(exit, &[]);
        true
    }
}

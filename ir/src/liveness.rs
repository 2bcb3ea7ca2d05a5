//! Which values are needed where.

use crate::{Block, Function, Value};
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

/// A small set of values, kept in order.
#[derive(Default, Debug)]
pub struct ValueSet(SmallVec<[Value; 12]>);

impl ValueSet {
    pub fn contains(&self, value: &Value) -> bool {
        self.0.binary_search(value).is_ok()
    }

    /// Says whether the value is new.
    pub fn insert(&mut self, value: Value) -> bool {
        self.0.binary_search(&value).map_err(|position| self.0.insert(position, value)).is_err()
    }

    fn unite(&mut self, other: &Self) {
        if self.0 != other.0 {
            other.iter().for_each(|&value| _ = self.insert(value));
        }
    }

    fn remove(&mut self, value: Value) {
        if let Ok(position) = self.0.binary_search(&value) {
            self.0.remove(position);
        }
    }

    pub fn filtered(&self, keep: impl FnMut(&Value) -> bool) -> Self {
        Self(self.0.iter().copied().filter(keep).collect())
    }
}

/// The derived one would copy the values one by one.
impl Clone for ValueSet {
    #[inline]
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl std::ops::Deref for ValueSet {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.0
    }
}

/// For each block, the values that it or a later block reads from registers without defining them.
/// A block's parameters are not among them. Once frames are laid out, nothing is live into a return.
pub type LiveIn = SecondaryMap<Block, ValueSet>;

pub fn live_in(function: &Function) -> LiveIn {
    let mut live_in = LiveIn::new();
    live_in.resize(function.blocks.len());
    for (block, data) in function.blocks.iter().rev() {
        let mut successors = data.terminator.successors();
        let mut live = successors.next().map(|next| live_in[next].clone()).unwrap_or_default();
        successors.for_each(|next| live.unite(&live_in[next]));
        data.terminator.def().into_iter().for_each(|def| live.remove(def));
        data.terminator.each_use(&mut |value| _ = live.insert(value));
        for inst in data.insts.iter().rev() {
            inst.defs().into_iter().for_each(|def| live.remove(def));
            inst.each_use(&mut |value| _ = live.insert(value));
        }
        data.params.iter().for_each(|&param| live.remove(param));
        live_in[block] = live;
    }
    live_in
}

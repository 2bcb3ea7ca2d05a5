//! Finding built-ins by name and by number.

use super::{Builtin, TOPICS};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;
use tllp_ir::BuiltinId;

const COUNT: usize = {
    let (mut count, mut topic) = (0, 0);
    while topic < TOPICS.len() {
        count += TOPICS[topic].builtins.len();
        topic += 1;
    }
    count
};

/// All topics end to end. A built-in's number is its place here.
static ALL: [Builtin; COUNT] = {
    let mut all = [TOPICS[0].builtins[0]; COUNT];
    let (mut topic, mut start) = (0, 0);
    while topic < TOPICS.len() {
        let builtins = TOPICS[topic].builtins;
        all.split_at_mut(start).1.split_at_mut(builtins.len()).0.copy_from_slice(builtins);
        start += builtins.len();
        topic += 1;
    }
    all
};

static BY_NAME: LazyLock<FxHashMap<&str, Vec<u32>>> = LazyLock::new(|| {
    let mut by_name = FxHashMap::<_, Vec<_>>::with_capacity_and_hasher(COUNT, Default::default());
    for (id, builtin) in ALL.iter().enumerate() {
        by_name.entry(builtin.name()).or_default().push(id as u32);
    }
    by_name
});

#[inline]
pub fn get(id: BuiltinId) -> &'static Builtin {
    &ALL[id.as_u32() as usize]
}

pub fn find(name: &str, arity: usize) -> Option<(BuiltinId, &'static Builtin)> {
    let ids = BY_NAME.get(name)?.iter().map(|&id| BuiltinId::from_u32(id));
    ids.map(|id| (id, get(id))).find(|(_, builtin)| builtin.arity() == arity)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_built_in_is_declared_twice() {
        for (id, builtin) in ALL.iter().enumerate() {
            let found = find(builtin.name(), builtin.arity()).map(|found| found.0.as_u32());
            assert_eq!(found, Some(id as u32), "{}", builtin.signature);
        }
    }
}

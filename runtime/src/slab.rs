//! A vector for the innermost loops of the indexes, whose positions are checked only in debug builds.

use std::ops::{Deref, DerefMut, Index, IndexMut};

/// It never shrinks, and its owner indexes it only by positions that it has filled before, which it
/// keeps in links and on the trail, and never takes from a program.
pub struct Slab<T>(Vec<T>);

impl<T> Default for Slab<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Slab<T> {
    pub fn push(&mut self, item: T) {
        self.0.push(item);
    }

    /// Sets an element, and grows up to it if need be.
    #[inline]
    pub fn put(&mut self, position: u32, item: T)
    where
        T: Copy,
    {
        match self.0.get_mut(position as usize) {
            Some(place) => *place = item,
            None => self.0.resize(position as usize + 1, item),
        }
    }
}

impl<T> Index<usize> for Slab<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, position: usize) -> &T {
        debug_assert!(position < self.0.len());
        // SAFETY: see the type.
        unsafe { self.0.get_unchecked(position) }
    }
}

impl<T> IndexMut<usize> for Slab<T> {
    #[inline(always)]
    fn index_mut(&mut self, position: usize) -> &mut T {
        debug_assert!(position < self.0.len());
        // SAFETY: see the type.
        unsafe { self.0.get_unchecked_mut(position) }
    }
}

impl<T> Deref for Slab<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Slab<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> FromIterator<T> for Slab<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect())
    }
}

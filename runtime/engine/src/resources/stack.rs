//! A vector whose fields native code reads, and whose length it changes.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

#[repr(C)]
pub struct Stack<T: Copy> {
    pub(crate) start: *mut T,
    pub(crate) length: usize,
    capacity: usize,
}

impl<T: Copy> Stack<T> {
    pub const EMPTY: Self = Self { start: std::ptr::dangling_mut(), length: 0, capacity: 0 };

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline(always)]
    pub fn make_room(&mut self) {
        if self.length == self.capacity {
            self.change(|items| items.reserve(1));
        }
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.make_room();
        // SAFETY: there is room for it.
        unsafe { self.start.add(self.length).write(item) };
        self.length += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        let last = *self.last()?;
        self.length -= 1;
        Some(last)
    }

    /// Works on it as a `Vec`.
    #[cold]
    pub fn change(&mut self, work: impl FnOnce(&mut Vec<T>)) {
        let mut items = self.take();
        work(&mut items);
        *self = items.into();
    }

    pub fn take(&mut self) -> Vec<T> {
        let old = ManuallyDrop::new(std::mem::replace(self, Self::EMPTY));
        // SAFETY: the fields are those of a `Vec`, and nothing else owns its memory now.
        unsafe { Vec::from_raw_parts(old.start, old.length, old.capacity) }
    }
}

impl<T: Copy> From<Vec<T>> for Stack<T> {
    fn from(items: Vec<T>) -> Self {
        let mut items = ManuallyDrop::new(items);
        Self { start: items.as_mut_ptr(), length: items.len(), capacity: items.capacity() }
    }
}

impl<T: Copy> Deref for Stack<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the items up to the length have been written.
        unsafe { std::slice::from_raw_parts(self.start, self.length) }
    }
}

impl<T: Copy> DerefMut for Stack<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as above.
        unsafe { std::slice::from_raw_parts_mut(self.start, self.length) }
    }
}

impl<T: Copy> Drop for Stack<T> {
    fn drop(&mut self) {
        // SAFETY: the fields are those of a `Vec`.
        drop(unsafe { Vec::from_raw_parts(self.start, self.length, self.capacity) });
    }
}

//! Hashing on whichever arguments a call binds, for the database and for resources.
//!
//! An index sorts entries into chains by a key. An entry with a variable where the key is taken from goes in a
//! chain that every look-up walks as well. Keys are hashes, so a chain may hold entries that do not match. This
//! module says what the keys are and which indexes there should be. Each user keeps its own chains.

mod choice;
mod keys;
mod shape;

pub use choice::*;
pub use keys::*;
pub use shape::Shape;

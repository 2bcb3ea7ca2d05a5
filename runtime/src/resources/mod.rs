//! The resource table.

#[derive(Default)]
pub(crate) struct Resources {}

impl Resources {
    pub fn undo(&mut self, _entry: crate::term::Cell) {}
}

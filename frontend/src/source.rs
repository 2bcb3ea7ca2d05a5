//! Source texts, and places in them.

use std::sync::Arc;

/// A text in [`Sources`]. The default stands for no text at all.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug, Default)]
pub struct FileId(pub u32);

/// A range of bytes in a source text. The default is the span of a term that was never written.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
    /// The line of `start`, from 1.
    pub line: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.end), ..self }
    }
}

/// A named text, decoded.
#[derive(Clone)]
pub struct Source {
    pub name: String,
    pub text: Arc<str>,
}

/// Every text that spans may point into.
#[derive(Clone, Default)]
pub struct Sources {
    files: Vec<Source>,
}

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<Arc<str>>) -> FileId {
        self.files.push(Source { name: name.into(), text: text.into() });
        FileId(self.files.len() as u32)
    }

    /// Drops the newest text, into which no span may point any more.
    pub fn remove_last(&mut self) {
        self.files.pop();
    }

    pub fn get(&self, file: FileId) -> Option<&Source> {
        self.files.get((file.0 as usize).checked_sub(1)?)
    }

    /// Every source, in the order of their identifiers.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Source> {
        self.files.iter()
    }
}

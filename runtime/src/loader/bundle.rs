//! The source files that travel inside an object. The loader looks there before it looks on disk.

use super::state;
use serde::{Deserialize, Serialize};
use std::fs;
use std::path::{Path, PathBuf};
use tllp_engine::Machine;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Bundle {
    /// Each file's first name, and its text.
    pub texts: Vec<(String, String)>,
    /// Every name by which the program has reached a file, with that file's place in `texts`.
    pub names: Vec<(String, usize)>,
}

impl Bundle {
    fn file(&self, path: &Path) -> Option<&(String, String)> {
        let (_, index) = self.names.iter().find(|(name, _)| *name == path.to_string_lossy())?;
        self.texts.get(*index)
    }

    pub(super) fn text(&self, path: &Path) -> Option<&str> {
        self.file(path).map(|(_, text)| text.as_str())
    }

    /// One name for all the names of a file.
    pub(super) fn identity(&self, path: &Path) -> PathBuf {
        match self.file(path) {
            Some((name, _)) => name.into(),
            None => fs::canonicalize(path).unwrap_or_else(|_| path.into()),
        }
    }
}

/// The files that have been loaded so far.
pub(crate) fn bundle(m: &Machine) -> Bundle {
    let (mut bundle, mut identities) = (Bundle::default(), Vec::new());
    let identity = |path: &Path| state(m).bundle.identity(path);
    for path in &state(m).asked {
        let (name, own) = (path.to_string_lossy().into_owned(), identity(path));
        if let Some(index) = identities.iter().position(|known| *known == own) {
            bundle.names.push((name, index));
        } else if let Some(source) = m.sources.iter().find(|source| source.name == name) {
            bundle.names.push((name.clone(), identities.len()));
            bundle.texts.push((name, source.text.to_string()));
            identities.push(own);
        }
    }
    bundle
}

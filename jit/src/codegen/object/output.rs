//! Writing a file whole, or not at all.

use super::Result;
use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use tllp_values::streams::describe;

/// A new file's permissions, before the umask.
#[derive(Clone, Copy)]
pub enum Access {
    Data = 0o666,
    Executable = 0o777,
}

/// Writes beside `path` and then renames, so that a failure leaves whatever was there.
pub fn write_whole(path: &Path, contents: &[u8], access: Access) -> Result {
    let resolved = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let written = match fs::metadata(path) {
        // Renaming would put a file in the place of a device, such as /dev/null.
        Ok(metadata) if !metadata.is_file() => fs::write(path, contents),
        _ => replace(&resolved, contents, access),
    };
    Ok(written
        .map_err(|error| format!("cannot write `{}`: {}", path.display(), describe(&error)))?)
}

fn replace(path: &Path, contents: &[u8], access: Access) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let mut builder = tempfile::Builder::new();
    builder.permissions(Permissions::from_mode(access as u32));
    // The crate's own error would name the temporary file, which means nothing to the user.
    let created = builder.tempfile_in(folder.unwrap_or(Path::new(".")));
    let mut file = created.map_err(|error| io::Error::from(error.kind()))?;
    file.as_file_mut().write_all(contents)?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

//! Folders, the properties of files, and file names. `library/filesex.pl` builds on these.

use crate::io::files::{error, path};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;
use std::{env, fs, io, process};
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, function};
use tllp_store::{Cell, Result};

pub const BUILTINS: &[Builtin] = &[
    det(
        "working_directory(?Old, +New)",
        working_directory,
        "Old is the current folder, with a final `/`. New becomes the current folder.",
    ),
    function(
        "directory_files(+Directory, -Entries)",
        directory_files,
        "Entries are `.`, `..` and the sorted names in Directory.",
    ),
    det(
        "make_directory(+Directory)",
        |m, args| {
            attempt(m, args[0], "create", "directory", |it| fs::create_dir(it)).map(|()| true)
        },
        "Makes a folder.",
    ),
    det(
        "delete_directory(+Directory)",
        |m, args| {
            attempt(m, args[0], "delete", "directory", |it| fs::remove_dir(it)).map(|()| true)
        },
        "Removes an empty folder.",
    ),
    det("rename_file(+Old, +New)", rename_file, "Moves a file or a folder."),
    det("copy_file(+From, +To)", copy_file, "Copies a file to a new name, or into a folder."),
    det("same_file(+File1, +File2)", same_file, "The two names lead to one file, or are equal."),
    function("size_file(+File, -Bytes)", size_file, "File has this many Bytes."),
    function("time_file(+File, -Stamp)", time_file, "File was last changed at the time Stamp."),
    det(
        "access_file(+File, +Mode)",
        access_file,
        "File allows `read`, `write`, `append` or `execute`. Mode may also be `exist` or `none`.",
    ),
    function(
        "file_base_name(+File, -Name)",
        |m, args| part_of_name(m, args[0], base_name),
        "Name is File without its folder.",
    ),
    function(
        "file_directory_name(+File, -Directory)",
        |m, args| part_of_name(m, args[0], directory_name),
        "Directory is the folder part of File, or `.`.",
    ),
    function("shell(+Command, -Status)", shell, "Runs Command with `/bin/sh`, and waits for it."),
    function("$absolute_name(+File, +Directory, -Absolute)", absolute_name, ""),
    function("$new_temporary_file(+Prefix, +Suffix, -File)", new_temporary_file, ""),
    det("$is_link(+File)", |m, args| Ok(Path::new(&*path(m, args[0])?).is_symlink()), ""),
];

/// Does something to the file that `name` names, with the system's refusal as a Prolog error.
fn attempt<T>(
    m: &mut Machine,
    name: Cell,
    action: &str,
    kind: &str,
    work: impl FnOnce(&Path) -> io::Result<T>,
) -> Result<T> {
    work(Path::new(&*path(m, name)?)).map_err(|cause| error(m, &cause, action, kind, name))
}

/// `name` from the root, with no `.` or `..`. Links are not followed.
pub(crate) fn absolute(name: &str, folder: &str) -> String {
    let joined = env::current_dir().unwrap_or_default().join(folder).join(name);
    let joined = joined.to_string_lossy();
    let mut segments = Vec::new();
    for segment in joined.split('/') {
        match segment {
            "" | "." => {}
            ".." => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    format!("/{}", segments.join("/"))
}

fn absolute_name(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let name = absolute(&path(m, args[0])?, &path(m, args[1])?);
    Ok(Some(m.store.atom(&name)))
}

fn working_directory(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let old = m.store.atom(&format!("{}/", absolute(".", ".").trim_end_matches('/')));
    if !m.store.unify(args[0], old) {
        return Ok(false);
    }
    let new = args[1].deref();
    if !path(m, new)?.is_empty() {
        attempt(m, new, "enter", "directory", |folder| env::set_current_dir(folder))?;
    }
    Ok(true)
}

fn directory_files(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let mut names: Vec<String> = attempt(m, args[0], "read", "directory", |folder| {
        let name = |entry: fs::DirEntry| entry.file_name().to_string_lossy().into_owned();
        fs::read_dir(folder)?.map(|entry| entry.map(name)).collect()
    })?;
    names.sort();
    let names = [".", ".."].into_iter().chain(names.iter().map(String::as_str));
    let entries: Vec<Cell> = names.map(|name| m.store.atom(name)).collect();
    Ok(Some(m.store.list(&entries)))
}

fn metadata(m: &mut Machine, name: Cell) -> Result<fs::Metadata> {
    attempt(m, name, "access", "file", |file| fs::metadata(file))
}

fn rename_file(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let old = path(m, args[0])?;
    attempt(m, args[0], "rename", "file", |file| fs::symlink_metadata(file))?;
    attempt(m, args[1], "create", "file", |new| fs::rename(&*old, new)).map(|()| true)
}

fn copy_file(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let from = path(m, args[0])?;
    attempt(m, args[0], "open", "source_sink", |file| fs::File::open(file))?;
    attempt(m, args[1], "open", "source_sink", |to| {
        let to = if to.is_dir() { to.join(base_name(&from)) } else { to.into() };
        // The copy would begin by emptying its source.
        if is_one_file(Path::new(&*from), &to) {
            return Err(io::Error::other("it is the file to be copied"));
        }
        fs::copy(&*from, to).map(|_| true)
    })
}

fn is_one_file(first: &Path, second: &Path) -> bool {
    let identity = |file| fs::metadata(file).ok().map(|it| (it.dev(), it.ino()));
    identity(first).is_some_and(|it| Some(it) == identity(second))
}

fn same_file(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (first, second) = (path(m, args[0])?, path(m, args[1])?);
    Ok(first == second || is_one_file(Path::new(&*first), Path::new(&*second)))
}

fn size_file(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let bytes = metadata(m, args[0])?.len();
    Ok(Some(m.store.integer(bytes as i64)))
}

fn time_file(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let file = metadata(m, args[0])?;
    Ok(Some(m.store.float(file.mtime() as f64 + file.mtime_nsec() as f64 / 1e9)))
}

fn access_file(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let name = path(m, args[0])?;
    let mode = m.store.expect_atom(args[1])?;
    let file = Path::new(&*name);
    // Opening a pipe must not wait for its other end.
    let opens = |write: bool| {
        let mut options = fs::OpenOptions::new();
        options.read(!write).write(write).custom_flags(libc::O_NONBLOCK).open(file).is_ok()
    };
    let is_open_folder =
        |folder| fs::metadata(folder).is_ok_and(|it| it.is_dir() && !it.permissions().readonly());
    Ok(match m.store.atoms.text(mode) {
        "none" => true,
        "exist" => file.exists(),
        "read" => opens(false),
        "write" | "append" if file.exists() => is_open_folder(&*name) || opens(true),
        "write" | "append" => is_open_folder(directory_name(&name)),
        "execute" | "search" => fs::metadata(file).is_ok_and(|it| it.mode() & 0o111 != 0),
        _ => return Err(m.store.domain_error("io_mode", args[1])),
    })
}

fn part_of_name(m: &mut Machine, name: Cell, part: fn(&str) -> &str) -> Result<Option<Cell>> {
    let name = path(m, name)?;
    Ok(Some(m.store.atom(part(&name))))
}

fn base_name(name: &str) -> &str {
    match name.trim_end_matches('/').rsplit('/').next() {
        Some("") if !name.is_empty() => "/",
        base => base.unwrap_or_default(),
    }
}

fn directory_name(name: &str) -> &str {
    let folder = name.trim_end_matches('/').rsplit_once('/').map_or("", |(folder, _)| folder);
    match folder.trim_end_matches('/') {
        "" if name.starts_with('/') => "/",
        "" => ".",
        folder => folder,
    }
}

/// Makes an empty file that only this user can read, under a name that nobody could foresee.
fn new_temporary_file(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let (prefix, suffix) = (path(m, args[0])?, path(m, args[1])?);
    let file = env::temp_dir().join(format!("tllp_{prefix}_{:016x}{suffix}", fastrand::u64(..)));
    let name = m.store.atom(&file.to_string_lossy());
    let create =
        |file: &Path| fs::File::options().write(true).create_new(true).mode(0o600).open(file);
    attempt(m, name, "create", "file", create).map(|_| Some(name))
}

fn shell(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    m.flush_output()?;
    let run = |command: &Path| process::Command::new("/bin/sh").arg("-c").arg(command).status();
    let status = attempt(m, args[0], "run", "command", run)?;
    Ok(Some(Cell::int(status.code().unwrap_or(-1).into())))
}

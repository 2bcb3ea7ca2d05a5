//! Finding and reading source files.

use super::{
    Active, File, Loaded, check_resources, import_all, load_term, modes, read_dialect, report,
    reported, run_directive, select_dialect, state, state_mut,
};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};
use tllp_engine::Machine;
use tllp_engine::program::Definition;
use tllp_frontend::{
    Atom, Compat, Diagnostic, FileId, ReadTerm, Reader, Span, Term, dialect, encoding, names,
};

/// What is tried after a name that is no file by itself.
const EXTENSIONS: [&str; 4] = ["pl", "tllp", "llp", "prolog"];
/// Spans count bytes in 32 bits.
const MAX_FILE_BYTES: u64 = 1 << 30;

/// The file that a name means, from the file that is being loaded or else the current folder.
pub fn find_source(m: &Machine, name: &Path) -> Option<PathBuf> {
    let beside = state(m)
        .active
        .last()
        .and_then(|active| active.path.parent())
        .map(|folder| folder.join(name));
    let candidates = beside.into_iter().chain([name.to_path_buf()]).flat_map(|path| {
        let extended = EXTENSIONS.map(|extension| path.with_added_extension(extension));
        [path].into_iter().chain(extended)
    });
    let bundled = candidates.clone().find(|path| state(m).bundle.text(path).is_some());
    bundled.or_else(|| candidates.into_iter().find(|path| path.exists() && !path.is_dir()))
}

/// Loads a file, or loads it again. `place` is where it was asked for. Gives the module that
/// the file declares, if any, whose exports the caller has yet to import.
pub fn load_file(m: &mut Machine, path: &Path, place: Span) -> Loaded<Option<Atom>> {
    let identity = identify(m, path);
    if state(m).files.contains_key(&identity)
        && state(m).is_in_dialect(path)
        && state(m).active.is_empty()
    {
        reload_dialect(m)?;
    } else if !is_being_loaded(m, path) {
        let Some(id) = read_source(m, path, place) else { return Ok(None) };
        let file = File { id, module: None, modified: modified(path), was_cut_short: false };
        if let Some(old) = state_mut(m).files.insert(identity.clone(), file) {
            unload(m, old.id);
        }
        let loaded = load_source(m, id, path);
        if let Some(file) = state_mut(m).files.get_mut(&identity) {
            file.was_cut_short = loaded.is_err();
        }
        loaded?;
    }
    Ok(state(m).files.get(&identity).and_then(|file| file.module))
}

/// Loads a file, and imports all that it exports into the current module.
pub fn consult(m: &mut Machine, path: &Path, place: Span) -> Loaded {
    if let Some(module) = load_file(m, path, place)? {
        import_all(m, module, state(m).module());
    }
    Ok(())
}

/// The module of a file, loaded now unless all of it has been before.
pub fn ensure_loaded(m: &mut Machine, path: &Path, place: Span) -> Loaded<Option<Atom>> {
    let identity = identify(m, path);
    match state(m).files.get(&identity).filter(|file| !file.was_cut_short) {
        Some(file) => Ok(file.module),
        None => load_file(m, path, place),
    }
}

/// The loaded files that have changed on disk, in the order in which they were loaded.
pub fn changed_files(m: &Machine) -> Vec<PathBuf> {
    loaded_files(m, |path, file| modified(path) != file.modified)
}

fn loaded_files(m: &Machine, is_wanted: impl Fn(&Path, &File) -> bool) -> Vec<PathBuf> {
    let mut files: Vec<_> =
        state(m).files.iter().filter(|(path, file)| is_wanted(path, file)).collect();
    files.sort_by_key(|(_, file)| file.id);
    // Messages should go on calling a file what the user has called it.
    let short = |file: &File| m.sources.get(file.id).map(|it| PathBuf::from(&it.name));
    let name = |(path, file): (&PathBuf, &File)| {
        short(file)
            .filter(|short| state(m).bundle.identity(short) == *path)
            .unwrap_or_else(|| path.clone())
    };
    files.into_iter().map(name).collect()
}

/// A translator knows all its files, so a new one has to read them all again.
fn reload_dialect(m: &mut Machine) -> Loaded {
    let paths = loaded_files(m, |path, _| state(m).is_in_dialect(path));
    for path in &paths {
        let identity = state(m).bundle.identity(path);
        if let Some(old) = state_mut(m).files.remove(&identity) {
            unload(m, old.id);
        }
    }
    // The clauses that were made for queries belong to no file.
    unload(m, FileId::default());
    state_mut(m).dialect = None;
    paths.iter().try_for_each(|path| load_file(m, path, Span::default()).map(drop))
}

/// Loads a file again. What it now exports goes to `user`, if that imports from it.
pub(super) fn reload(m: &mut Machine, path: &Path) -> Loaded {
    let Some(module) = load_file(m, path, Span::default())? else { return Ok(()) };
    let user = m.program.modules.get(&names::USER);
    if user.is_some_and(|user| user.imports.values().any(|import| import.0 == module)) {
        import_all(m, module, names::USER);
    }
    Ok(())
}

/// Loads a text as if it were a file of that name.
pub fn load_text(m: &mut Machine, name: &str, text: &str) -> Loaded {
    let id = m.sources.add(name, encoding::decode(text.as_bytes(), None));
    load_source(m, id, Path::new(name))
}

/// One name for all the names of a file. This one is noted, for a bundle to know it too.
fn identify(m: &mut Machine, path: &Path) -> PathBuf {
    if !state(m).asked.iter().any(|known| known.as_os_str() == path) {
        state_mut(m).asked.push(path.into());
    }
    state(m).bundle.identity(path)
}

fn is_being_loaded(m: &mut Machine, path: &Path) -> bool {
    let identity = identify(m, path);
    state(m).active.iter().any(|active| state(m).bundle.identity(&active.path) == identity)
}

fn read_source(m: &mut Machine, path: &Path, place: Span) -> Option<FileId> {
    if let Some(text) = state(m).bundle.text(path).map(str::to_string) {
        return Some(m.sources.add(path.to_string_lossy(), text));
    }
    let too_large = fs::metadata(path).is_ok_and(|metadata| metadata.len() > MAX_FILE_BYTES);
    match if too_large { Err(io::ErrorKind::FileTooLarge.into()) } else { fs::read(path) } {
        Ok(bytes) => {
            let fallback =
                tllp_builtins::nets::pnml::declared_encoding(&bytes).or(state(m).encoding);
            Some(modes::add_source(m, &path.to_string_lossy(), encoding::decode(&bytes, fallback)))
        }
        Err(error) => {
            let message = format!(
                "cannot read `{}`: {}",
                path.display(),
                tllp_values::streams::describe(&error)
            );
            report(m, Diagnostic::error(place, message));
            None
        }
    }
}

fn load_source(m: &mut Machine, id: FileId, path: &Path) -> Loaded {
    let active = read_in(m, id, path, id)?;
    for &(module, functor) in &active.deterministic {
        super::determinism::add_check(m, module, functor);
    }
    if state(m).active.is_empty() {
        state_mut(m).tabled.clear();
        check_resources(m);
    }
    let outer =
        std::mem::replace(&mut state_mut(m).initializes_leniently, active.compat == Compat::Swi);
    let ran = active
        .initializations
        .iter()
        .try_for_each(|(module, goal)| run_directive(m, *module, goal));
    state_mut(m).initializes_leniently = outer;
    ran
}

/// Reads a file's terms in the place of an `include/1` directive.
pub(super) fn include(m: &mut Machine, path: &Path, place: Span) -> Loaded {
    if is_being_loaded(m, path) {
        report(m, Diagnostic::error(place, format!("`{}` includes itself", path.display())));
        return Ok(());
    }
    let Some(id) = read_source(m, path, place) else { return Ok(()) };
    let mut included =
        read_in(m, id, path, state(m).active.last().map_or(id, |outer| outer.owner))?;
    if let Some(outer) = state_mut(m).active.last_mut() {
        outer.initializations.append(&mut included.initializations);
        outer.deterministic.append(&mut included.deterministic);
    }
    Ok(())
}

fn read_in(m: &mut Machine, id: FileId, path: &Path, owner: FileId) -> Loaded<Active> {
    let (path, module, depth) = (path.to_path_buf(), state(m).module(), state(m).active.len());
    let extension = dialect::extension_of(&path);
    // An included file is a part of the one around it.
    let compat =
        state(m).active.last().filter(|_| id != owner).map_or(m.store.compat, |outer| outer.compat);
    let module = if id == owner { m.program.home(module) } else { module };
    let outer = modes::enter_file(m, &extension, compat);
    state_mut(m).active.push(Active {
        path,
        id,
        compat,
        owner,
        module,
        initializations: Vec::new(),
        conditions: Vec::new(),
        deterministic: Vec::new(),
    });
    let read = if select_dialect(m, &extension, id) {
        read_dialect(m, id)
    } else if extension == "pnml" {
        super::pnml::read_net(m, id)
    } else {
        read_terms(m, id, |m, read| {
            state_mut(m).transcribe_variables(&read);
            load_term(m, read.term)
        })
        .and_then(|()| {
            if id == owner {
                super::clauses::load_end_of_file(m, Span { file: id, ..Span::default() })
            } else {
                Ok(())
            }
        })
    };
    let active = state_mut(m).active.remove(depth);
    if id == owner || m.ops.base() != active.compat {
        modes::leave_file(m, outer, m.program.home(active.module) != module);
    }
    if let (Ok(()), Some(open)) = (read, active.conditions.last()) {
        report(m, Diagnostic::error(open.span, "this `if` has no `endif`"));
    }
    read.map(|()| active)
}

/// Reads a text term by term, since each may change the operators for the next.
pub(super) fn read_terms(
    m: &mut Machine,
    id: FileId,
    mut take: impl FnMut(&mut Machine, ReadTerm) -> Loaded,
) -> Loaded {
    let Some(text) = m.sources.get(id).map(|source| source.text.clone()) else {
        return Ok(());
    };
    let mut reader = Reader::new(&text, id);
    loop {
        let options = m.flags.read_options();
        match reader.next_term(&mut m.store.atoms, &m.ops, &options) {
            Some(Ok(read)) if read.term == Term::atom(names::END_OF_FILE, Span::default()) => {
                return Ok(());
            }
            Some(Ok(read)) => take(m, read)?,
            Some(Err(_)) if state(m).is_skipping() => {}
            Some(Err(diagnostic)) => report(m, diagnostic),
            None => return Ok(()),
        }
        let interrupted = m.store.check_interrupt();
        reported(m, Span::default(), interrupted)?;
    }
}

/// Takes back what a file has defined.
fn unload(m: &mut Machine, file: FileId) {
    let affected = m.program.named().filter(|&(id, pred)| {
        let is_asserted = pred.dynamic && pred.file == FileId::default();
        m.is_user_pred(id) && (pred.multifile || pred.file == file && !is_asserted)
    });
    for pred in affected.map(|(id, _)| id).collect::<Vec<_>>() {
        m.remove_clauses(pred, m.program[pred].multifile.then_some(file));
        let entry = &mut m.program[pred];
        if matches!(entry.definition, Definition::Clauses(_))
            && !entry.multifile
            && entry.resources.is_none()
        {
            entry.definition = Definition::Undefined;
            let functor = entry.functor;
            m.resolve_again(functor);
        }
    }
}

pub(super) fn note_module(m: &mut Machine, module: Atom) {
    let loader = state_mut(m);
    let Some(active) = loader.active.last_mut() else { return };
    active.module = module;
    if let Some(file) = loader.files.get_mut(&loader.bundle.identity(&active.path)) {
        file.module = Some(module);
    }
    modes::enter_module(m);
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}

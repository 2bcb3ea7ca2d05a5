//! Finding and reading source files.

use super::{Active, File, Loaded};
use crate::Machine;
use crate::program::Definition;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};
use tllp_frontend::{Atom, Diagnostic, FileId, ReadTerm, Reader, Span, Term, encoding, names};

/// What is tried after a name that is no file by itself.
const EXTENSIONS: [&str; 3] = ["pl", "tllp", "llp"];
/// Spans count bytes in 32 bits.
const MAX_FILE_BYTES: u64 = 1 << 30;

impl Machine {
    /// The file that a name means, from the file that is being loaded or else the current folder.
    pub fn find_source(&self, name: &Path) -> Option<PathBuf> {
        let beside = self
            .loader
            .active
            .last()
            .and_then(|active| active.path.parent())
            .map(|folder| folder.join(name));
        let candidates = beside.into_iter().chain([name.to_path_buf()]).flat_map(|path| {
            let extended = EXTENSIONS.map(|extension| path.with_added_extension(extension));
            [path].into_iter().chain(extended)
        });
        let bundled = candidates.clone().find(|path| self.loader.bundle.text(path).is_some());
        bundled.or_else(|| candidates.into_iter().find(|path| path.exists() && !path.is_dir()))
    }

    /// Loads a file, or loads it again. `place` is where it was asked for. Gives the module that
    /// the file declares, if any, whose exports the caller has yet to import.
    pub fn load_file(&mut self, path: &Path, place: Span) -> Loaded<Option<Atom>> {
        let identity = self.identify(path);
        if self.loader.files.contains_key(&identity)
            && self.loader.is_in_dialect(path)
            && self.loader.active.is_empty()
        {
            self.reload_dialect()?;
        } else if !self.is_being_loaded(path) {
            let Some(id) = self.read_source(path, place) else { return Ok(None) };
            let file = File { id, module: None, modified: modified(path) };
            if let Some(old) = self.loader.files.insert(identity.clone(), file) {
                self.unload(old.id);
            }
            self.load_source(id, path)?;
        }
        Ok(self.loader.files.get(&identity).and_then(|file| file.module))
    }

    /// Loads a file, and imports all that it exports into the current module.
    pub fn consult(&mut self, path: &Path, place: Span) -> Loaded {
        if let Some(module) = self.load_file(path, place)? {
            self.import_all(module, self.loader.module());
        }
        Ok(())
    }

    /// The module of a file, loaded now unless it has been before.
    pub fn ensure_loaded(&mut self, path: &Path, place: Span) -> Loaded<Option<Atom>> {
        let identity = self.identify(path);
        match self.loader.files.get(&identity) {
            Some(file) => Ok(file.module),
            None => self.load_file(path, place),
        }
    }

    /// The loaded files that have changed on disk, in the order in which they were loaded.
    pub fn changed_files(&self) -> Vec<PathBuf> {
        self.loaded_files(|path, file| modified(path) != file.modified)
    }

    fn loaded_files(&self, is_wanted: impl Fn(&Path, &File) -> bool) -> Vec<PathBuf> {
        let mut files: Vec<_> =
            self.loader.files.iter().filter(|(path, file)| is_wanted(path, file)).collect();
        files.sort_by_key(|(_, file)| file.id);
        // Messages should go on calling a file what the user has called it.
        let short = |file: &File| self.sources.get(file.id).map(|it| PathBuf::from(&it.name));
        let name = |(path, file): (&PathBuf, &File)| {
            short(file)
                .filter(|short| self.loader.bundle.identity(short) == *path)
                .unwrap_or_else(|| path.clone())
        };
        files.into_iter().map(name).collect()
    }

    /// A translator knows all its files, so a new one has to read them all again.
    fn reload_dialect(&mut self) -> Loaded {
        let paths = self.loaded_files(|path, _| self.loader.is_in_dialect(path));
        for path in &paths {
            if let Some(old) = self.loader.files.remove(&self.loader.bundle.identity(path)) {
                self.unload(old.id);
            }
        }
        // The clauses that were made for queries belong to no file.
        self.unload(FileId::default());
        self.loader.dialect = None;
        paths.iter().try_for_each(|path| self.load_file(path, Span::default()).map(drop))
    }

    /// Loads a file again. What it now exports goes to `user`, if that imports from it.
    pub(crate) fn reload(&mut self, path: &Path) -> Loaded {
        let Some(module) = self.load_file(path, Span::default())? else { return Ok(()) };
        let user = self.program.modules.get(&names::USER);
        if user.is_some_and(|user| user.imports.values().any(|import| import.0 == module)) {
            self.import_all(module, names::USER);
        }
        Ok(())
    }

    /// Loads a text as if it were a file of that name.
    pub fn load_text(&mut self, name: &str, text: &str) -> Loaded {
        let id = self.sources.add(name, encoding::decode(text.as_bytes(), None));
        self.load_source(id, Path::new(name))
    }

    /// One name for all the names of a file. This one is noted, for a bundle to know it too.
    fn identify(&mut self, path: &Path) -> PathBuf {
        if !self.loader.asked.iter().any(|known| known.as_os_str() == path) {
            self.loader.asked.push(path.into());
        }
        self.loader.bundle.identity(path)
    }

    fn is_being_loaded(&mut self, path: &Path) -> bool {
        let identity = self.identify(path);
        self.loader
            .active
            .iter()
            .any(|active| self.loader.bundle.identity(&active.path) == identity)
    }

    fn read_source(&mut self, path: &Path, place: Span) -> Option<FileId> {
        if let Some(text) = self.loader.bundle.text(path) {
            return Some(self.sources.add(path.to_string_lossy(), text));
        }
        let too_large = fs::metadata(path).is_ok_and(|metadata| metadata.len() > MAX_FILE_BYTES);
        match if too_large { Err(io::ErrorKind::FileTooLarge.into()) } else { fs::read(path) } {
            Ok(bytes) => Some(
                self.sources
                    .add(path.to_string_lossy(), encoding::decode(&bytes, self.loader.encoding)),
            ),
            Err(error) => {
                let message = format!(
                    "cannot read `{}`: {}",
                    path.display(),
                    crate::streams::describe(&error)
                );
                self.report(Diagnostic::error(place, message));
                None
            }
        }
    }

    fn load_source(&mut self, id: FileId, path: &Path) -> Loaded {
        let active = self.read_in(id, path, id)?;
        if self.loader.active.is_empty() {
            self.loader.tabled.clear();
            self.check_resources();
        }
        active
            .initializations
            .iter()
            .try_for_each(|(module, goal)| self.run_directive(*module, goal))
    }

    /// Reads a file's terms in the place of an `include/1` directive.
    pub(super) fn include(&mut self, path: &Path, place: Span) -> Loaded {
        if self.is_being_loaded(path) {
            self.report(Diagnostic::error(place, format!("`{}` includes itself", path.display())));
            return Ok(());
        }
        let Some(id) = self.read_source(path, place) else { return Ok(()) };
        let mut included =
            self.read_in(id, path, self.loader.active.last().map_or(id, |outer| outer.owner))?;
        if let Some(outer) = self.loader.active.last_mut() {
            outer.initializations.append(&mut included.initializations);
        }
        Ok(())
    }

    fn read_in(&mut self, id: FileId, path: &Path, owner: FileId) -> Loaded<Active> {
        let (path, module, depth) =
            (path.to_path_buf(), self.loader.module(), self.loader.active.len());
        let extension = path.extension().unwrap_or_default().to_string_lossy().into_owned();
        self.loader.active.push(Active {
            path,
            owner,
            module,
            initializations: Vec::new(),
            conditions: Vec::new(),
        });
        let read = if self.select_dialect(&extension, id) {
            self.read_dialect(id)
        } else {
            self.read_terms(id, |m, read| {
                m.loader.transcribe_variables(&read);
                m.load_term(read.term)
            })
        };
        let active = self.loader.active.remove(depth);
        if let (Ok(()), Some(open)) = (read, active.conditions.last()) {
            self.report(Diagnostic::error(open.span, "this `if` has no `endif`"));
        }
        read.map(|()| active)
    }

    /// Reads a text term by term, since each may change the operators for the next.
    pub(super) fn read_terms(
        &mut self,
        id: FileId,
        mut take: impl FnMut(&mut Self, ReadTerm) -> Loaded,
    ) -> Loaded {
        let Some(text) = self.sources.get(id).map(|source| source.text.clone()) else {
            return Ok(());
        };
        let mut reader = Reader::new(&text, id);
        loop {
            let options = self.read_options();
            match reader.next_term(&mut self.atoms, &self.ops, &options) {
                Some(Ok(read)) if read.term == Term::atom(names::END_OF_FILE, Span::default()) => {
                    return Ok(());
                }
                Some(Ok(read)) => take(self, read)?,
                Some(Err(_)) if self.loader.is_skipping() => {}
                Some(Err(diagnostic)) => self.report(diagnostic),
                None => return Ok(()),
            }
            let interrupted = self.check_interrupt();
            self.reported(Span::default(), interrupted)?;
        }
    }

    /// Takes back what a file has defined.
    fn unload(&mut self, file: FileId) {
        let affected = self.program.named().filter(|&(id, pred)| {
            let is_asserted = pred.dynamic && pred.file == FileId::default();
            self.is_user_pred(id) && (pred.multifile || pred.file == file && !is_asserted)
        });
        for pred in affected.map(|(id, _)| id).collect::<Vec<_>>() {
            self.remove_clauses(pred, self.program[pred].multifile.then_some(file));
            let entry = &mut self.program[pred];
            if matches!(entry.definition, Definition::Clauses(_))
                && !entry.multifile
                && entry.resources.is_none()
            {
                entry.definition = Definition::Undefined;
                let functor = entry.functor;
                self.review(functor);
            }
        }
    }

    pub(super) fn note_module(&mut self, module: Atom) {
        let Some(active) = self.loader.active.last_mut() else { return };
        active.module = module;
        if let Some(file) = self.loader.files.get_mut(&self.loader.bundle.identity(&active.path)) {
            file.module = Some(module);
        }
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}

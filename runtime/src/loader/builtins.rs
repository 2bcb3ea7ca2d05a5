//! Loading files from a program.

use super::{
    changed_files, ensure_loaded, exception_for, find_source, import_all, import_some, libraries,
    load_file, load_text, reload, site_span, state,
};
use std::path::PathBuf;
use tllp_builtins::LIBRARY;
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, control, function};
use tllp_engine::execute::Next;
use tllp_frontend::names;
use tllp_store::{Cell, Result};
use tllp_values::streams::StreamId;
use tllp_values::text::any_text;

pub const BUILTINS: &[Builtin] = &[
    control(
        "consult(:Files)",
        |m| load(m, Load::Again),
        "Loads a file or a list of them, in the place of what they defined before. The file `user` \
         is standard input, up to its end or a line `end_of_file.`",
    ),
    control("make", make, "Loads again each file that has changed since it was loaded."),
    control(".(:File, +Files)", consult_list, "`[File|Files]` as a goal consults the files."),
    control(
        "ensure_loaded(:Files)",
        |m| load(m, Load::Once),
        "Loads the files that have not been loaded.",
    ),
    control(
        "use_module(:Files)",
        |m| load(m, Load::Once),
        "Loads modules and imports their exports. `library(Name)` needs no loading.",
    ),
    control(
        "use_module(:File, +Imports)",
        |m| load(m, Load::Listed { reexport: false }),
        "Imports a list of `Name/Arity` and `Name/Arity as Alias`, or all `except(List)`.",
    ),
    function("$load_context(-Pairs)", load_context, ""),
    control(
        "reexport(:Files)",
        |m| load(m, Load::Reexport),
        "As `use_module/1`, and exports what it imports.",
    ),
    control(
        "reexport(:File, +Imports)",
        |m| load(m, Load::Listed { reexport: true }),
        "As `use_module/2`, and exports what it imports.",
    ),
];

#[derive(Clone, Copy, PartialEq)]
enum Load {
    Again,
    Once,
    Reexport,
    /// Once, importing what the second argument lists.
    Listed {
        reexport: bool,
    },
}

/// The name in `a/b/c` or an atom.
pub(super) fn path_text(m: &mut Machine, term: Cell) -> Result<String> {
    let (mut segments, mut rest) = (Vec::new(), term);
    while let Some([folder, name]) = rest.args_of(names::SLASH).filter(|_| segments.len() < 256) {
        segments.push(m.store.expect_atom(name).map(|name| m.store.atoms.text(name).to_string())?);
        rest = folder;
    }
    segments.push(any_text(&mut m.store, rest)?.to_string());
    segments.reverse();
    Ok(segments.join("/"))
}

/// The source file that a term names.
pub(super) fn expect_source(m: &mut Machine, name: Cell) -> Result<PathBuf> {
    let Some(aliased) = name.as_compound().filter(|it| it.arity() == 1) else {
        let text = path_text(m, name)?;
        let found = find_source(m, text.as_ref());
        return found.ok_or_else(|| m.store.existence_error("source_sink", name));
    };
    let text = path_text(m, aliased.arg(0))?;
    let mut folders = libraries::search_path(m, aliased.name(), 0).into_iter();
    folders.find_map(|folder| find_source(m, &PathBuf::from(folder).join(&text))).ok_or_else(|| {
        let missing = m.store.existence_error("source_sink", name);
        libraries::omitted_library(&text).map_or(missing, |why| m.store.explain(missing, &why))
    })
}

fn make(m: &mut Machine) -> Result<Next> {
    for path in changed_files(m) {
        m.write_stderr(&format!("% loading {} again\n", path.display()));
        reload(m, &path).map_err(|stop| exception_for(m, stop))?;
    }
    Ok(Next::Proceed)
}

/// Loads clauses from standard input.
fn consult_user(m: &mut Machine) -> Result<Next> {
    let mut text = String::new();
    while let Some(line) = m
        .streams
        .read_line(&mut m.store, StreamId::STDIN)?
        .filter(|line| line.trim() != "end_of_file.")
    {
        text.extend([&line, "\n"]);
    }
    load_text(m, "user", &text).map_err(|stop| exception_for(m, stop))?;
    Ok(Next::Proceed)
}

fn consult_list(m: &mut Machine) -> Result<Next> {
    let (module, first) = m.strip_module(names::USER, m.store.regs.x[0])?;
    let files = m.store.cons(first, m.store.regs.x[1]);
    m.store.regs.x[0] = m.store.compound(names::COLON, &[module.into(), files]);
    load(m, Load::Again)
}

fn load(m: &mut Machine, how: Load) -> Result<Next> {
    let library = m.store.intern("library");
    let mut files = Vec::new();
    let (module, names) = m.strip_module(names::USER, m.store.regs.x[0])?;
    // A name in double quotes is a list too.
    let is_text = names.as_cons().is_some_and(|(first, _)| first.as_int().is_some());
    for (module, name) in
        if is_text { vec![(module, names)] } else { m.declared_items(module, names)? }
    {
        match name.args_of(library) {
            Some([inner]) => {
                let text = path_text(m, inner)?;
                if let Some(file) = LIBRARY.named(&text) {
                    m.use_library(file);
                    libraries::import_variants(m, file, module);
                } else if !libraries::is_built_in(&text) {
                    files.push((module, expect_source(m, name)?));
                }
            }
            None if name == m.store.atom("user") && find_source(m, "user".as_ref()).is_none() => {
                return consult_user(m);
            }
            None => files.push((module, expect_source(m, name)?)),
        }
    }
    // Loading runs goals, after which no cell from before is any good.
    let listed = matches!(how, Load::Listed { .. }).then(|| m.store.save(m.store.regs.x[1]));
    let place = site_span(m, m.store.regs.site);
    for (into, path) in files {
        let loaded = if how == Load::Again {
            load_file(m, &path, place)
        } else {
            ensure_loaded(m, &path, place)
        };
        let Some(from) = loaded.map_err(|stop| exception_for(m, stop))? else { continue };
        let imported = match listed.as_ref().map(|listed| m.store.load(listed)) {
            Some(listed) => import_some(m, from, into, listed)?,
            None => import_all(m, from, into),
        };
        if matches!(how, Load::Reexport | Load::Listed { reexport: true }) {
            let operators = m.program.modules.get(&from).map(|it| it.operators.clone());
            let module = m.program.modules.entry(into).or_default();
            module.exports.extend(imported);
            module.operators.extend(operators.into_iter().flatten());
        }
    }
    Ok(Next::Proceed)
}

/// `Key-Value` for each thing that is known about the file being loaded.
fn load_context(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    let Some(path) = state(m).current_file() else { return Ok(None) };
    let texts =
        [("source", &*path), ("file", &*path), ("directory", path.parent().unwrap_or(&path))];
    let mut values = texts.map(|(key, path)| (key, m.store.atom(&path.to_string_lossy()))).to_vec();
    values.push(("module", m.program.home(state(m).module()).into()));
    let mut pair = |(key, value)| {
        let key = m.store.atom(key);
        m.store.compound(names::MINUS, &[key, value])
    };
    let pairs: Vec<Cell> = values.into_iter().map(&mut pair).collect();
    Ok(Some(m.store.list(&pairs)))
}

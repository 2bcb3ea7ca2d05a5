//! Loading files from a program.

use super::{Builtin, control, function};
use crate::error::Result;
use crate::execute::Next;
use crate::program::library;
use crate::streams::StreamId;
use crate::term::Cell;
use crate::{Exception, Machine};
use std::path::PathBuf;
use tllp_frontend::names;
use tllp_ir::Site;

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

/// Libraries of other systems whose predicates are built in here, or in files of other names.
const KNOWN_LIBRARIES: &[&str] = &[
    "apply_macros",
    "arithmetic",
    "backcomp",
    "charsio",
    "codesio",
    "dcg/basics",
    "dcg/high_order",
    "dcgs",
    "dif",
    "iso_ext",
    "main",
    "occurs",
    "readutil",
    "statistics",
    "strings",
    "system",
    "time",
    "varnumbers",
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

impl Machine {
    /// The name in `a/b/c` or an atom.
    fn path_text(&mut self, term: Cell) -> Result<String> {
        let (mut segments, mut rest) = (Vec::new(), term);
        while let Some([folder, name]) = rest.args_of(names::SLASH).filter(|_| segments.len() < 256)
        {
            segments.push(self.expect_atom(name).map(|name| self.atoms.text(name).to_string())?);
            rest = folder;
        }
        segments.push(self.any_text(rest)?.to_string());
        segments.reverse();
        Ok(segments.join("/"))
    }

    /// The source file that a term names.
    pub(crate) fn expect_source(&mut self, name: Cell) -> Result<PathBuf> {
        let text = self.path_text(name)?;
        self.find_source(text.as_ref()).ok_or_else(|| self.existence_error("source_sink", name))
    }
}

fn make(m: &mut Machine) -> Result<Next> {
    for path in m.changed_files() {
        m.write_stderr(&format!("% loading {} again\n", path.display()));
        m.reload(&path).map_err(Exception::Stop)?;
    }
    Ok(Next::Proceed)
}

/// Loads clauses from standard input.
fn consult_user(m: &mut Machine) -> Result<Next> {
    let mut text = String::new();
    while let Some(line) =
        m.read_line(StreamId::STDIN)?.filter(|line| line.trim() != "end_of_file.")
    {
        text.extend([&line, "\n"]);
    }
    m.load_text("user", &text).map_err(Exception::Stop)?;
    Ok(Next::Proceed)
}

fn consult_list(m: &mut Machine) -> Result<Next> {
    let (module, first) = m.strip_module(names::USER, m.regs.x[0])?;
    let files = m.cons(first, m.regs.x[1]);
    m.regs.x[0] = m.compound(names::COLON, &[module.into(), files]);
    load(m, Load::Again)
}

fn load(m: &mut Machine, how: Load) -> Result<Next> {
    let library = m.intern("library");
    let mut files = Vec::new();
    let (module, names) = m.strip_module(names::USER, m.regs.x[0])?;
    // A name in double quotes is a list too.
    let is_text = names.as_cons().is_some_and(|(first, _)| first.as_int().is_some());
    for (module, name) in
        if is_text { vec![(module, names)] } else { m.declared_items(module, names)? }
    {
        match name.args_of(library) {
            Some([inner]) => {
                let text = m.path_text(inner)?;
                if library::named(&text).is_none() && !KNOWN_LIBRARIES.contains(&text.as_str()) {
                    return Err(m.existence_error("source_sink", name));
                }
            }
            None if name == m.atom("user") && m.find_source("user".as_ref()).is_none() => {
                return consult_user(m);
            }
            None => files.push((module, m.expect_source(name)?)),
        }
    }
    // Loading runs goals, after which no cell from before is any good.
    let listed = matches!(how, Load::Listed { .. }).then(|| m.store(m.regs.x[1]));
    let place = m.site_span(Site(m.regs.site));
    for (into, path) in files {
        let loaded = if how == Load::Again {
            m.load_file(&path, place)
        } else {
            m.ensure_loaded(&path, place)
        };
        let Some(from) = loaded.map_err(Exception::Stop)? else { continue };
        let imported = match listed.as_ref().map(|listed| m.load(listed)) {
            Some(listed) => m.import_some(from, into, listed)?,
            None => m.import_all(from, into),
        };
        if matches!(how, Load::Reexport | Load::Listed { reexport: true }) {
            m.program.modules.entry(into).or_default().exports.extend(imported);
        }
    }
    Ok(Next::Proceed)
}

/// `Key-Value` for each thing that is known about the file being loaded.
fn load_context(m: &mut Machine, _: &[Cell]) -> Result<Option<Cell>> {
    let Some(path) = m.loader.current_file() else { return Ok(None) };
    let texts =
        [("source", &*path), ("file", &*path), ("directory", path.parent().unwrap_or(&path))];
    let mut values = texts.map(|(key, path)| (key, m.atom(&path.to_string_lossy()))).to_vec();
    values.push(("module", m.loader.module().into()));
    let mut pair = |(key, value)| {
        let key = m.atom(key);
        m.compound(names::MINUS, &[key, value])
    };
    let pairs: Vec<Cell> = values.into_iter().map(&mut pair).collect();
    Ok(Some(m.list(&pairs)))
}

//! The reference of the built-ins, read from their declarations, and `help/1`.

use crate::{catalogue, spelling};
use tllp_builtins::{LIBRARY, signature};
use tllp_engine::builtin::{Builtin, det};
use tllp_engine::{LibraryFile, Machine};
use tllp_frontend::names;
use tllp_store::{Cell, Functor, Result};
use tllp_values::arith::Function;
use tllp_values::text::any_text;

pub const BUILTINS: &[Builtin] = &[
    det("help", overview, "Says how to use the toplevel."),
    det(
        "help(+What)",
        help,
        "Describes the predicates and arithmetic functions called What, a `Name` or `Name/Arity`.",
    ),
    det("apropos(+Word)", apropos, "Lists the built-ins whose name or description has the word."),
];

const OVERVIEW: &str = "\
Type a goal, and end it with a full stop. After an answer, `;` asks for another and Enter stops.

  consult(file).   load a program          help(append).    describe a predicate
  make.            load what has changed   apropos(sort).   search the descriptions
  listing(p).      show a predicate        trace.           show each call, until notrace.
  halt.            leave, as Ctrl-D does   Ctrl-C           stop a goal

Resources: `R -<> G` adds R for G to consume, `R => G` adds it for any number of uses, and `@ G`
proves G one tick later. See help(-<>), help(=>), help(@), help(#), help(&), help(!), help(erase).
";

/// What the compiler knows by itself: its name, its arity, how it is written and what it does.
const CONSTRUCTS: &[(&str, usize, &str, &str)] = &[
    (",", 2, "G1, G2", "Proves G1 and then G2. What G1 consumes, G2 cannot."),
    (";", 2, "G1 ; G2", "Proves G1, and on backtracking G2."),
    ("->", 2, "If -> Then ; Else", "Proves Then after the first answer of If, or else Else."),
    ("*->", 2, "If *-> Then ; Else", "Proves Then after each answer of If, or else Else."),
    ("!", 0, "!", "The cut: drops the choices made since the clause's predicate was called."),
    (":", 2, "Module:Goal", "Proves Goal in the module."),
    (
        "-<>",
        2,
        "R -<> G",
        "Adds the resource R, and proves G, which must consume it. As a resource, `G -<> A` is a rule.",
    ),
    ("=>", 2, "S => G", "Adds S, to be used any number of times, and proves G."),
    ("@", 1, "@ G", "Proves G one tick later. As a resource, `@ R` is R one tick later."),
    ("#", 1, "# S", "A resource that can be used once, now or at any later tick."),
    ("&", 2, "G1 & G2", "Proves both, each consuming the same resources. As a resource, either."),
    (
        "!",
        1,
        "! G",
        "Proves G with no once-only resource from outside. As a resource, `! S` can be used any number of times.",
    ),
    ("erase", 0, "erase", "Consumes any of the resources that are usable now or later."),
    ("top", 0, "top", "The same as `erase`."),
];

pub struct Section {
    pub title: &'static str,
    pub entries: Vec<Entry>,
}

/// Predicates or functions that share a description.
pub struct Entry {
    pub forms: Vec<Form>,
    pub doc: String,
}

pub struct Form {
    pub name: &'static str,
    pub arity: usize,
    /// Such as `atom_length(+Atom, ?Length)`.
    pub usage: String,
}

/// The name and arity of every predicate that the system has.
pub fn predicates() -> impl Iterator<Item = (&'static str, usize)> {
    let builtins = catalogue::TOPICS.iter().flat_map(|topic| topic.builtins);
    let constructs = CONSTRUCTS.iter().map(|&(name, arity, ..)| (name, arity));
    constructs.chain(builtins.map(|it| (it.name(), it.arity()))).chain(LIBRARY.exported())
}

/// The whole reference, without what is internal.
pub fn sections() -> Vec<Section> {
    let constructs = CONSTRUCTS.iter().map(|&(name, arity, usage, doc)| {
        (Form { name, arity, usage: usage.into() }, doc.to_owned())
    });
    let functions = Function::all().map(|function| {
        let (name, arity) = (function.name(), function.arity());
        let usage = format!("{name}{}", ["", "(X)", "(X, Y)", "(X, Y, Z)"][arity]);
        (Form { name, arity, usage }, function.doc().to_owned())
    });
    let topics = catalogue::TOPICS.iter().map(|topic| {
        let form =
            |it: &Builtin| Form { name: it.name(), arity: it.arity(), usage: it.signature.into() };
        (topic.title, topic.builtins.iter().map(|it| (form(it), it.doc.to_owned())).collect())
    });
    let parts = [("Control constructs and connectives", constructs.collect::<Vec<_>>())]
        .into_iter()
        .chain(topics)
        .chain([("Arithmetic functions", functions.collect())])
        .chain(LIBRARY.files.iter().map(documented_in));
    let mut sections: Vec<Section> = Vec::new();
    for (title, mut forms) in parts {
        forms.retain(|(form, _)| !form.name.starts_with('$'));
        match sections.iter_mut().find(|section| section.title == title) {
            Some(section) => section.entries.extend(grouped(forms)),
            None if forms.is_empty() => {}
            None => sections.push(Section { title, entries: grouped(forms) }),
        }
    }
    sections
}

fn grouped(forms: Vec<(Form, String)>) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    for (form, doc) in forms {
        match entries.last_mut() {
            Some(entry) if entry.doc == doc => entry.forms.push(form),
            _ => entries.push(Entry { forms: vec![form], doc }),
        }
    }
    entries
}

/// The title of a library file, and each `%!` line with the comment under it.
fn documented_in(file: &LibraryFile) -> (&'static str, Vec<(Form, String)>) {
    let lines: Vec<&'static str> = file.text.lines().collect();
    let forms = lines.iter().enumerate().filter_map(|(index, line)| {
        let usage = line.strip_prefix("%! ")?.trim();
        let below = lines[index..].iter().skip_while(|line| line.starts_with("%! "));
        let doc: Vec<&str> =
            below.map_while(|line| line.strip_prefix("%  ")).map(str::trim).collect();
        let (name, arity) = signature::indicator(usage);
        Some((Form { name, arity, usage: usage.into() }, doc.join(" ")))
    });
    (lines.first().map_or("", |line| line.trim_start_matches(['%', ' '])), forms.collect())
}

impl Entry {
    fn text(&self) -> String {
        const WIDTH: usize = 76;
        let mut text: String = self.forms.iter().map(|form| format!("{}\n", form.usage)).collect();
        let mut line = String::new();
        for word in self.doc.split(' ') {
            if line.len() + word.len() > WIDTH {
                text += &format!("   {}\n", std::mem::take(&mut line));
            }
            line += &format!(" {word}");
        }
        format!("{text}   {line}\n")
    }
}

fn entries() -> impl Iterator<Item = Entry> {
    sections().into_iter().flat_map(|section| section.entries)
}

fn overview(m: &mut Machine, _: &[Cell]) -> Result<bool> {
    m.write_stdout(OVERVIEW).map(|()| true)
}

fn help(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let is_indicator =
        [names::SLASH, names::DOUBLE_SLASH].iter().any(|&it| args[0].args_of::<2>(it).is_some());
    let (name, arity) = if is_indicator {
        let functor = m.expect_indicator(names::USER, args[0])?.1;
        (functor.name, Some(functor.arity as usize))
    } else {
        (m.store.expect_callable(args[0])?.name(), None)
    };
    let text = m.store.atoms.text(name);
    let fits =
        |it: Functor| it.name == name && arity.is_none_or(|arity| arity == it.arity as usize);
    let own = m.program.named().filter(|&(id, pred)| fits(pred.functor) && m.is_user_pred(id));
    let own = own.map(|(id, pred)| {
        let file = m.sources.get(pred.file).map_or("the program", |source| &source.name);
        format!(
            "{}\n    Defined in {file}; `listing({text})` shows its clauses.\n",
            m.pred_name(id)
        )
    });
    let built_in = entries().filter_map(|mut entry| {
        entry.forms.retain(|form| form.name == text && arity.is_none_or(|it| it == form.arity));
        (!entry.forms.is_empty()).then_some(entry)
    });
    let mut found: Vec<String> = own.chain(built_in.map(|entry| entry.text())).collect();
    if found.is_empty() {
        let close =
            spelling::known_predicates(m).filter(|it| spelling::slips(text, it.0).is_some());
        let close: Vec<String> =
            close.map(|(name, arity, _)| format!("{name}/{arity}")).take(5).collect();
        let advice = spelling::did_you_mean(&close).unwrap_or_else(|| "try `apropos/1`.".into());
        found.push(format!("There is no help on `{text}`; {advice}\n"));
    }
    m.write_stdout(&found.join("\n")).map(|()| true)
}

fn apropos(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let word = any_text(&mut m.store, args[0])?.to_lowercase();
    let has_word = |text: &str| text.to_lowercase().contains(&word);
    let found =
        entries().filter(|it| has_word(&it.doc) || it.forms.iter().any(|it| has_word(it.name)));
    let text: String = found.flat_map(|entry| entry.forms).map(|form| form.usage + "\n").collect();
    m.write_stdout(if text.is_empty() { "Nothing is found.\n" } else { &text }).map(|()| true)
}

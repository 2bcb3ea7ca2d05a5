//! Reading terms, from streams and from text.

use super::options::Setting;
use super::{Content, input_stream, stream_and};
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, all_by_mode, det};
use tllp_frontend::reader::{SYNTAX_ERROR, chars};
use tllp_frontend::{
    Compat, Diagnostic, FileId, Quotes, ReadOptions, ReadTerm, Reader, Variable, names,
};
use tllp_store::{Cell, Exception, Result};
use tllp_values::streams::StreamId;
use tllp_values::text::{any_text, unify_atom, unify_string};
use tllp_values::writer::WriteOptions;

pub const BUILTINS: &[Builtin] = &all_by_mode([
    det("read(?Term)", read, "Reads a term and its full stop. At the end, Term is `end_of_file`."),
    det("read(+Stream, ?Term)", read, "The same, from Stream."),
    det(
        "read_term(?Term, +Options)",
        read_term,
        "The options are `variables(Vars)`, `variable_names(Pairs)`, `singletons(Pairs)`, \
         `double_quotes(codes|chars|atom)` and `syntax_errors(error|fail|quiet)`.",
    ),
    det("read_term(+Stream, ?Term, +Options)", read_term, "The same, from Stream."),
    det(
        "read_term_from_atom(+Text, ?Term, +Options)",
        |m, args| read_text(m, args[0], args[1], args[2]),
        "Reads Term from Text, which needs no full stop.",
    ),
    det(
        "atom_to_term(+Text, ?Term, -Pairs)",
        atom_to_term,
        "Reads Term from Text. Pairs holds `Name = Var` for its variables.",
    ),
    det(
        "term_to_atom(?Term, ?Text)",
        term_to_atom,
        "Reads Term from Text, or else Text is the atom that `writeq/1` would write.",
    ),
    det("term_string(?Term, ?Text)", term_string, "As `term_to_atom/2`, for a string."),
    det(
        "term_string(?Term, ?Text, +Options)",
        term_string,
        "With the options of `read_term/2` or `write_term/2`.",
    ),
]);

const QUOTES: &[(&str, Quotes)] = &[
    ("codes", Quotes::Codes),
    ("chars", Quotes::Chars),
    ("atom", Quotes::Atom),
    ("string", Quotes::String),
];

/// What the reader gave: `None` at the end of the input.
type Outcome = Option<std::result::Result<ReadTerm, Diagnostic>>;

struct Request {
    syntax: ReadOptions,
    fail_on_error: bool,
    /// The options that report variables.
    reports: Vec<Setting>,
}

impl Request {
    fn parse(m: &mut Machine, list: Cell) -> Result<Self> {
        let mut request = Self {
            syntax: ReadOptions { unpinned: true, ..m.flags.read_options() },
            fail_on_error: false,
            reports: vec![],
        };
        if m.store.compat == Compat::Swi && m.flags.syntax != Compat::Swi {
            (request.syntax.compat, request.syntax.double_quotes) = (Compat::Swi, Quotes::String);
        }
        for option in Setting::list(m, list, "read_option")? {
            match &*option.name {
                "variables" | "variable_names" | "singletons" => request.reports.push(option),
                "double_quotes" => request.syntax.double_quotes = option.choice(m, QUOTES)?,
                "syntax_errors" => {
                    let choices =
                        [("error", false), ("fail", true), ("quiet", true), ("dec10", true)];
                    request.fail_on_error = option.choice(m, &choices)?;
                }
                _ => option.pass(m)?,
            }
        }
        Ok(request)
    }

    /// Unifies `result` and the reports with what was read. `place` says where a line is.
    fn deliver(
        &self,
        m: &mut Machine,
        outcome: Outcome,
        result: Cell,
        place: impl FnOnce(&mut Machine, u32) -> String,
    ) -> Result<bool> {
        let mut cells = Vec::new();
        let (term, variables) = match outcome {
            None => (names::END_OF_FILE.into(), Vec::new()),
            Some(Ok(read)) => {
                m.store.reserve(
                    2 * read.term.span.end.saturating_sub(read.term.span.start) as usize,
                )?;
                m.store.check_atom_growth();
                (m.store.term_to_heap(&read.term, &mut cells), read.variables)
            }
            Some(Err(_)) if self.fail_on_error => return Ok(false),
            Some(Err(error)) => {
                let place = place(m, error.span.line);
                return Err(syntax_error(m, &error, &place));
            }
        };
        let fulfil = |m: &mut Machine, option: &Setting| {
            let report = report(m, &option.name, &variables, &cells);
            m.store.unify(option.value, report)
        };
        Ok(m.store.unify(result, term) && self.reports.iter().all(|option| fulfil(m, option)))
    }
}

fn syntax_error(m: &mut Machine, error: &Diagnostic, place: &str) -> Exception {
    let exception = m.store.syntax_error(error.message.trim_start_matches(SYNTAX_ERROR));
    m.store.explain(exception, place)
}

fn report(m: &mut Machine, option: &str, variables: &[Variable], cells: &[Cell]) -> Cell {
    if option == "variables" {
        return m.store.list(cells);
    }
    let pairs: Vec<Cell> = (variables.iter().zip(cells))
        .filter(|(var, _)| var.name != "_" && (option != "singletons" || var.occurrences == 1))
        .map(|(var, &cell)| {
            let name = m.store.data_atom(&var.name);
            m.store.compound(names::UNIFY, &[name, cell])
        })
        .collect();
    m.store.list(&pairs)
}

fn read(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (stream, [result]) = stream_and(args);
    read_stream(m, stream, result, Cell::NIL)
}

fn read_term(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let (stream, [result, options]) = stream_and(args);
    read_stream(m, stream, result, options)
}

fn read_stream(m: &mut Machine, stream: Option<Cell>, result: Cell, options: Cell) -> Result<bool> {
    let request = Request::parse(m, options)?;
    let id = input_stream(m, stream, Content::Text)?;
    let outcome = next_term(m, id, &request.syntax)?;
    request.deliver(m, outcome, result, |m, line| match m.streams.get(id).file_name {
        Some(file) => format!("{}:{line}", m.store.atoms.text(file)),
        None => format!("line {line} of the input"),
    })
}

/// Reads from the buffer, and again after filling it while the term may go on.
fn next_term(m: &mut Machine, id: StreamId, options: &ReadOptions) -> Result<Outcome> {
    loop {
        let input = m.streams.input(id);
        let (text, line) = (input.text(), input.position().line as u32);
        let mut reader = Reader::resume(text, FileId::default(), 0, line.saturating_add(1));
        let outcome = reader.next_term(&mut m.store.atoms, &m.ops, options);
        let length = reader.offset();
        // A dot at the very end of the buffer may turn out to be part of a longer token.
        let is_certain = !reader.is_incomplete() && !matches!(&text[length..], "" | "\r");
        if is_certain || !fill_to_full_stop(m, id)? {
            let input = m.streams.input(id);
            input.consume_text(length);
            input.past_end |= outcome.is_none();
            return Ok(outcome);
        }
    }
}

/// Fills the buffer until the new text may hold a full stop. Gives `false` if the stream had ended.
fn fill_to_full_stop(m: &mut Machine, id: StreamId) -> Result<bool> {
    let mut filled = false;
    loop {
        let text = m.streams.input(id).text();
        let searched = text.trim_end_matches(['.', '\r']).len();
        if !m.streams.fill(&mut m.store, id)? {
            return Ok(filled);
        }
        filled = true;
        let mut after_dots = m.streams.input(id).text()[searched..].split('.').skip(1);
        if after_dots.any(|rest| rest.starts_with(|c| chars::is_layout(c) || c == '%')) {
            return Ok(true);
        }
    }
}

fn read_text(m: &mut Machine, source: Cell, result: Cell, options: Cell) -> Result<bool> {
    let request = Request::parse(m, options)?;
    // Here `[]` is more likely the text of the empty list than no text at all.
    let text = if source == Cell::NIL { "[]".into() } else { any_text(&mut m.store, source)? };
    let mut reader = Reader::new(&text, FileId::default());
    // SWI-Prolog does not look past the first full stop.
    let read = if m.store.compat == Compat::Swi { Reader::first_term } else { Reader::only_term };
    let outcome = (!text.trim().is_empty())
        .then(|| read(&mut reader, &mut m.store.atoms, &m.ops, &request.syntax));
    request.deliver(m, outcome, result, |_, line| format!("line {line} of the text"))
}

fn atom_to_term(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let option = m.store.structure("variable_names", &[args[2]]);
    let options = m.store.list(&[option]);
    read_text(m, args[0], args[1], options)
}

/// How a term is turned into text.
fn text_options(m: &Machine) -> WriteOptions {
    let is_swi = m.store.compat == Compat::Swi;
    WriteOptions { verbatim: is_swi, numbervars: !is_swi, ..WriteOptions::writeq() }
}

fn term_to_atom(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    if !args[1].is_var() {
        return read_text(m, args[1], args[0], Cell::NIL);
    }
    let mut text = String::new();
    m.write_term(args[0], &text_options(m), &mut text)?;
    Ok(unify_atom(&mut m.store, args[1], &text))
}

fn term_string(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let options = args.get(2).copied().unwrap_or(Cell::NIL);
    if !args[1].is_var() {
        return read_text(m, args[1], args[0], options);
    }
    let mut text = String::new();
    let mut defaults = text_options(m);
    defaults.verbatim &= args.len() == 2;
    super::write::write_with_options(m, args[0], (defaults, options), &mut text)?;
    unify_string(&mut m.store, args[1], &text)
}

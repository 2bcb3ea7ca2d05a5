//! Writing terms.

use super::options::Setting;
use super::{Content, USUAL_OUTPUT, output_stream, stream_and};
use rustc_hash::FxHashMap;
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, all_by_mode, det, on_behalf_of};
use tllp_frontend::{Atom, Compat, names};
use tllp_store::{Cell, Result};
use tllp_values::writer::{WriteOptions, variable_name};

pub const BUILTINS: &[Builtin] = &all_by_mode([
    det("write(+Term)", write, "Writes Term with operators and without quotes."),
    det("write(+Stream, +Term)", write, "The same, to Stream."),
    det("writeln(+Term)", writeln, "Writes Term and ends the line."),
    det("writeln(+Stream, +Term)", writeln, "The same, to Stream."),
    det("writeq(+Term)", writeq, "Writes Term with the quotes that reading it back needs."),
    det("writeq(+Stream, +Term)", writeq, "The same, to Stream."),
    det("write_canonical(+Term)", write_canonical, "Writes Term quoted and without operators."),
    det("write_canonical(+Stream, +Term)", write_canonical, "The same, to Stream."),
    det("$write_term(+Stream, +Term, +Options)", write_term, "`write_term/3`, after `portray/1`."),
    det(
        "$variable_names(+Term, -Pairs)",
        variable_names,
        "Names `A`, `B`... and `_` for singletons.",
    ),
]);

fn write(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    write_with(m, args, &WriteOptions::write(), "")
}

fn writeln(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    write_with(m, args, &WriteOptions::write(), "\n")
}

fn writeq(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    write_with(m, args, &WriteOptions::writeq(), "")
}

fn write_canonical(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let options = canonical_options(m, args[args.len() - 1]);
    write_with(m, args, &options, "")
}

/// How `write_canonical/1` writes a term. SWI-Prolog's names the variables.
pub(super) fn canonical_options(m: &mut Machine, term: Cell) -> WriteOptions {
    let mut options = WriteOptions::canonical();
    if m.store.compat == Compat::Swi {
        options.variable_names.extend(letter_names(m, term));
    }
    options
}

fn write_with(m: &mut Machine, args: &[Cell], options: &WriteOptions, end: &str) -> Result<bool> {
    let (stream, [term]) = stream_and(args);
    let id = output_stream(m, stream, Content::Text)?;
    let mut text = String::with_capacity(USUAL_OUTPUT);
    m.write_term(term, options, &mut text)?;
    text.push_str(end);
    m.streams.write_text(&mut m.store, id, &text).map(|()| true)
}

fn write_term(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    on_behalf_of(m, "write_term", 3, |m| {
        let id = output_stream(m, Some(args[0]), Content::Text)?;
        let mut text = String::new();
        write_with_options(m, args[1], (WriteOptions::default(), args[2]), &mut text)?;
        m.streams.write_text(&mut m.store, id, &text).map(|()| true)
    })
}

/// Adds `term` to `text`, as some defaults and an option list of `write_term/2` say.
pub(super) fn write_with_options(
    m: &mut Machine,
    term: Cell,
    (mut options, list): (WriteOptions, Cell),
    text: &mut String,
) -> Result<()> {
    let (mut full_stop, mut newline) = (false, false);
    for option in Setting::list(m, list, "write_option")? {
        match &*option.name {
            "quoted" => options.quoted = option.boolean(m)?,
            "ignore_ops" => options.ignore_ops = option.boolean(m)?,
            "numbervars" => options.numbervars = option.boolean(m)?,
            "portray" | "portrayed" => options.portrayed = option.boolean(m)?,
            "max_depth" => options.max_depth = option.integer(m)?,
            "priority" => options.priority = option.integer(m)?,
            "spacing" => {
                options.spacing =
                    option.choice(m, &[("standard", false), ("next_argument", true)])?
            }
            "variable_names" => name_variables(m, &option, &mut options)?,
            "fullstop" => full_stop = option.boolean(m)?,
            "nl" => newline = option.boolean(m)?,
            "cycles" => _ = option.boolean(m)?,
            _ => option.pass(m)?,
        }
    }
    m.write_term(term, &options, text)?;
    if full_stop {
        let joins = text.ends_with(tllp_frontend::reader::chars::is_symbol);
        text.push_str(if joins { " ." } else { "." });
    }
    text.extend(if newline { Some('\n') } else { full_stop.then_some(' ') });
    Ok(())
}

fn name_variables(m: &mut Machine, option: &Setting, options: &mut WriteOptions) -> Result<()> {
    m.store.expect_partial_list(option.value).map_err(|_| option.unknown(m))?;
    for pair in m.store.expect_list(option.value)? {
        let [name, var] = pair.args_of(names::UNIFY).unwrap_or([pair, Cell::NIL]);
        match name.as_atom() {
            Some(atom) if name != pair => _ = options.variable_names.entry(var).or_insert(atom),
            _ if name.is_var() => return Err(m.store.instantiation_error()),
            _ => return Err(option.unknown(m)),
        }
    }
    Ok(())
}

fn variable_names(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let pairs: Vec<Cell> = (letter_names(m, args[0]).into_iter())
        .map(|(var, name)| m.store.compound(names::UNIFY, &[name.into(), var]))
        .collect();
    let list = m.store.list(&pairs);
    Ok(m.store.unify(args[1], list))
}

fn letter_names(m: &mut Machine, whole: Cell) -> Vec<(Cell, Atom)> {
    let mut occurrences = FxHashMap::<Cell, usize>::default();
    let mut cells = 0;
    for term in m.store.subterms(whole) {
        cells += 1;
        if term.is_var() {
            *occurrences.entry(term).or_default() += 1;
        }
    }
    // A walk longer than the heap skips shared parts, so that its counts may be too low.
    let is_exact = cells < m.store.cells_in_use();
    let mut letters = (0..).map(variable_name);
    (m.store.term_variables(whole).into_iter())
        .map(|var| {
            let is_singleton = is_exact && occurrences.get(&var) == Some(&1);
            let name = if is_singleton { None } else { letters.next() };
            (var, m.store.intern(name.as_deref().unwrap_or("_")))
        })
        .collect()
}

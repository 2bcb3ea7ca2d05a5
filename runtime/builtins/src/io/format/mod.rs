//! `format/3`. Its directives `~p` and `~@` run goals, which a built-in may not: so it first hands
//! those back to `library(format)`, and is called again with what they wrote.

mod columns;
mod numbers;
mod template;

use super::streams::TextSink;
use super::write::{canonical_options, write_with_options};
use super::{Content, output_stream};
use columns::Columns;
use template::{Directive, Piece};
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, all_by_mode, det, on_behalf_of};
use tllp_frontend::{Compat, names};
use tllp_store::{Cell, Exception, Number, Result};
use tllp_values::text::{Unit, any_text, expect_char};
use tllp_values::writer::{WriteOptions, push_integer};

pub const BUILTINS: &[Builtin] = &all_by_mode([det(
    "$format(+Sink, +Format, +Args, ?Calls)",
    |m, args| on_behalf_of(m, "format", 3, |m| format(m, args)),
    "Formats if Calls holds a Goal-Text for each `~p` and `~@`; else binds it to those pairs.",
)]);

fn format(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let &[sink, format, arguments, calls] = args else { unreachable!("its arity is 4") };
    let format = any_text(&mut m.store, format)?;
    // An argument that is no list stands for the list of itself.
    let mut elements = arguments.elements();
    let mut items = Vec::with_capacity(8);
    items.extend(elements.by_ref());
    let items = if elements.rest() == Cell::NIL { items } else { vec![arguments] };
    // SWI-Prolog writes what comes before an error.
    let (mut pieces, is_swi) = (Vec::new(), m.store.compat == Compat::Swi);
    let parsed = template::parse(m, &format, items, &mut pieces);
    if !is_swi {
        parsed?;
    }
    if calls.is_var() {
        let needed = needed_calls(m, &pieces);
        m.store.unify(calls, needed);
        if needed != Cell::NIL {
            return Ok(true);
        }
    }
    if let Some(sink) = TextSink::parse(m, sink) {
        let mut page = Columns::new(0, is_swi);
        render(m, &pieces, calls, &mut page).and(parsed)?;
        return sink.receive(m, &page.text);
    }
    let id = output_stream(m, Some(sink), Content::Text)?;
    let mut page = Columns::new(m.streams.output(id).position().column, is_swi);
    let rendered = render(m, &pieces, calls, &mut page).and(parsed);
    if rendered.is_ok() || is_swi {
        m.streams.write_text(&mut m.store, id, &page.text)?;
    }
    rendered.map(|()| true)
}

fn format_error(m: &mut Machine, message: &str) -> Exception {
    m.store.error_of("format", &[message], &[])
}

fn needed_calls(m: &mut Machine, pieces: &[Piece]) -> Cell {
    let mut calls = Vec::new();
    for piece in pieces {
        let goal = match *piece {
            Piece::Directive(Directive { letter: 'p', term, .. }) => {
                m.store.structure("print", &[term])
            }
            Piece::Directive(Directive { letter: '@', term, .. }) => {
                m.store.structure("call", &[term])
            }
            _ => continue,
        };
        let pair = [goal, m.store.new_var()];
        calls.push(m.store.compound(names::MINUS, &pair));
    }
    m.store.list(&calls)
}

fn render(m: &mut Machine, pieces: &[Piece], calls: Cell, page: &mut Columns) -> Result<()> {
    let mut outputs = calls.elements().filter_map(|call| call.args_of::<2>(names::MINUS));

    for piece in pieces {
        match *piece {
            Piece::Literal(text) => page.text.push_str(text),
            Piece::Directive(Directive { letter: 'p' | '@', .. }) => {
                let [_, output] = outputs.next().unwrap_or([Cell::NIL; 2]);
                page.text.push_str(&any_text(&mut m.store, output)?);
            }
            Piece::Directive(directive) => apply(m, directive, page)?,
        }
        m.store.reserve_text(page.text.len())?;
    }
    Ok(())
}

fn apply(m: &mut Machine, directive: Directive, page: &mut Columns) -> Result<()> {
    let Directive { letter, count, term, options } = directive;
    let text = &mut page.text;
    match letter {
        'w' => m.write_term(term, &WriteOptions::write(), text)?,
        'q' => m.write_term(term, &WriteOptions::writeq(), text)?,
        'k' => {
            let options = canonical_options(m, term);
            m.write_term(term, &options, text)?
        }
        'W' => write_with_options(m, term, (WriteOptions::default(), options), text)?,
        'a' if term == Cell::NIL => text.push_str("[]"),
        'a' if let Some(atom) = term.as_atom() => text.push_str(m.store.atoms.text(atom)),
        'a' | 's' => text.push_str(&any_text(&mut m.store, term)?),
        'c' => text.extend(std::iter::repeat_n(
            expect_char(&mut m.store, term, Unit::Code)?,
            count.unwrap_or(1),
        )),
        'n' => text.extend(std::iter::repeat_n('\n', count.unwrap_or(1))),
        '~' => text.push('~'),
        'i' => {}
        'd' if let (Some(value), None) = (term.as_int(), count) => push_integer(text, value),
        'N' => page.fresh_line(),
        't' => page.fill(count.and_then(|code| char::from_u32(code as u32)).unwrap_or(' ')),
        '|' => page.stop_at(count.map(|column| column as u64)),
        '+' => page.stop_after(count.unwrap_or(8) as u64),
        'e' | 'f' | 'g' => text.push_str(&numbers::real(&m.eval(term)?, letter, count)),
        _ => text.push_str(&integer(m, directive)?),
    }
    Ok(())
}

fn integer(m: &mut Machine, Directive { letter, count, term, .. }: Directive) -> Result<String> {
    let value = match m.eval(term)? {
        Number::Int(value) => value.into(),
        Number::Big(value) => value,
        _ if m.store.compat == Compat::Swi => {
            return Err(m.store.error_of("format_argument_type", &[&letter.to_string()], &[term]));
        }
        _ => return Err(m.store.type_error("integer", term)),
    };
    Ok(match (letter, count) {
        ('d', _) => numbers::decimal(&value, count.unwrap_or(0), None),
        ('D', _) => numbers::decimal(&value, count.unwrap_or(0), Some((',', 3))),
        ('I', _) => numbers::decimal(&value, 0, Some(('_', count.unwrap_or(3).max(1)))),
        ('r', Some(radix @ 2..=36)) => value.in_radix(radix as u32).to_string(),
        ('R', Some(radix @ 2..=36)) => value.in_radix(radix as u32).to_string().to_uppercase(),
        _ => return Err(format_error(m, "~r needs a radix from 2 to 36")),
    })
}

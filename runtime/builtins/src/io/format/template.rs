//! A format's text, matched with its arguments.

use super::format_error;
use std::str::Chars;
use std::vec::IntoIter;
use tllp_engine::Machine;
use tllp_store::{Cell, Result};

pub enum Piece<'t> {
    Literal(&'t str),
    Directive(Directive),
}

#[derive(Clone, Copy)]
pub struct Directive {
    pub letter: char,
    /// The number between `~` and the letter.
    pub count: Option<usize>,
    /// The argument, if the letter takes one.
    pub term: Cell,
    /// The second argument of `~W`.
    pub options: Cell,
}

/// Adds the pieces, which after an error are those before it.
pub fn parse<'t>(
    m: &mut Machine,
    mut format: &'t str,
    args: Vec<Cell>,
    pieces: &mut Vec<Piece<'t>>,
) -> Result<()> {
    let mut args = args.into_iter();
    pieces.reserve(2 * args.len() + 4);
    while let Some(tilde) = format.bytes().position(|byte| byte == b'~') {
        let (literal, rest) = (&format[..tilde], &format[tilde + 1..]);
        let mut chars = rest.chars();
        pieces.push(Piece::Literal(literal));
        pieces.push(Piece::Directive(directive(m, &mut chars, &mut args)?));
        format = chars.as_str();
    }
    pieces.push(Piece::Literal(format));
    if args.next().is_some() {
        return Err(format_error(m, "too many arguments"));
    }
    Ok(())
}

fn directive(m: &mut Machine, chars: &mut Chars, args: &mut IntoIter<Cell>) -> Result<Directive> {
    let count = count(m, chars, args)?;
    // A colon asks for the locale's digit groups, and the only locale has none.
    let letter = chars.find(|&c| c != ':');
    let letter = letter.ok_or_else(|| format_error(m, "the format ends inside a directive"))?;
    let term = match letter {
        '~' | 'n' | 'N' | 't' | '|' | '+' => Cell::NIL,
        'a' | 'c' | 'd' | 'D' | 'e' | 'f' | 'g' | 'i' | 'I' | 'k' | 'p' | 'q' | 'r' | 'R' | 's'
        | 'w' | 'W' | '@' => argument(m, args)?,
        _ => return Err(format_error(m, &format!("unknown directive ~{letter}"))),
    };
    let options = if letter == 'W' { argument(m, args)? } else { Cell::NIL };
    m.store.reserve_text(count.filter(|_| letter != 't').unwrap_or(0))?;
    Ok(Directive { letter, count, term, options })
}

fn count(m: &mut Machine, chars: &mut Chars, args: &mut IntoIter<Cell>) -> Result<Option<usize>> {
    let text = chars.as_str();
    if text.starts_with('`') {
        return Ok(chars.nth(1).map(|c| c as usize));
    }
    if text.starts_with('*') {
        chars.next();
        let count = argument(m, args)?.as_int().and_then(|count| count.try_into().ok());
        return count.map(Some).ok_or_else(|| format_error(m, "~* needs a non-negative integer"));
    }
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    *chars = rest.chars();
    Ok((!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX)))
}

fn argument(m: &mut Machine, args: &mut IntoIter<Cell>) -> Result<Cell> {
    args.next().ok_or_else(|| format_error(m, "not enough arguments"))
}

//! JSON as in RFC 8259, with the comments and final commas that people put in it.

use super::scanner::Scanner;
use std::fmt::Write;
use tllp_engine::Machine;
use tllp_frontend::names;
use tllp_store::{Cell, Exception, Result};
use tllp_values::text::{Unit, any_text, parse_number, string_term, text_list};

/// How deep arrays and objects may nest. The reader recurses on that depth.
const MAX_DEPTH: usize = 1000;

#[derive(Clone, Copy)]
enum StringForm {
    Atom,
    String,
    List(Unit),
}

struct Reader<'m> {
    scanner: Scanner<'m>,
    strings: StringForm,
    /// The terms for `null`, `true` and `false`.
    constants: [Cell; 3],
}

/// Reads a value in the `style(Strings, Null, True, False)`. An object is `json([Key = Value, ...])`.
/// Fails if the stream has only layout left.
pub fn value(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let style = m.store.expect_callable(args[1])?;
    let strings = m.store.expect_atom(style.arg(0))?;
    let strings = match m.store.atoms.text(strings) {
        "atom" => StringForm::Atom,
        "string" => StringForm::String,
        "codes" => StringForm::List(Unit::Code),
        "chars" => StringForm::List(Unit::Char),
        _ => return Err(m.store.domain_error("string_type", style.arg(0))),
    };
    let constants = [1, 2, 3].map(|index| style.arg(index));
    let mut reader = Reader { scanner: Scanner::new(m, args[0])?, strings, constants };
    reader.after_layout()?.map(|_| reader.value(0)).transpose()
}

impl Reader<'_> {
    fn error(&mut self, fault: &str) -> Exception {
        let is_over = matches!(self.scanner.peek(), Ok(None));
        self.scanner.error("json", if is_over { "unexpected_end_of_file" } else { fault })
    }

    /// Skips layout and comments, and shows what comes then.
    fn after_layout(&mut self) -> Result<Option<char>> {
        loop {
            self.scanner.skip_while(char::is_whitespace)?;
            if !self.scanner.eat('/')? {
                return self.scanner.peek();
            } else if self.scanner.eat('/')? {
                self.scanner.skip_while(|c| !matches!(c, '\n' | '\r'))?;
            } else if self.scanner.eat('*')? {
                self.skip_block_comment()?;
            } else {
                return Err(self.error("illegal_comment"));
            }
        }
    }

    fn skip_block_comment(&mut self) -> Result<()> {
        loop {
            self.scanner.skip_while(|c| c != '*')?;
            if !self.scanner.eat('*')? {
                return Err(self.error("illegal_comment"));
            } else if self.scanner.eat('/')? {
                return Ok(());
            }
        }
    }

    fn value(&mut self, depth: usize) -> Result<Cell> {
        match self.after_layout()? {
            Some('[' | '{') if depth == MAX_DEPTH => Err(self.error("nested_too_deeply")),
            Some('[') => self.sequence(']', |reader| reader.value(depth + 1)),
            Some('{') => {
                let members = self.sequence('}', |reader| reader.member(depth + 1))?;
                Ok(self.scanner.m.store.structure("json", &[members]))
            }
            Some('"') => {
                let text = self.string()?;
                let m = &mut *self.scanner.m;
                match self.strings {
                    StringForm::Atom => Ok(m.store.data_atom(&text)),
                    StringForm::String => string_term(&mut m.store, &text),
                    StringForm::List(unit) => text_list(&mut m.store, &text, unit, Cell::NIL),
                }
            }
            Some(c) if c.is_alphanumeric() || c == '-' => self.word(),
            _ => Err(self.error("value_expected")),
        }
    }

    /// The list of the items between the next character and `close`.
    fn sequence(&mut self, close: char, item: impl Fn(&mut Self) -> Result<Cell>) -> Result<Cell> {
        self.scanner.next()?;
        let mut items = Vec::new();
        while self.after_layout()? != Some(close) {
            items.push(item(self)?);
            if self.after_layout()? != Some(close) && !self.scanner.eat(',')? {
                return Err(self.error("comma_expected"));
            }
        }
        self.scanner.next()?;
        self.scanner.m.store.reserve(2 * items.len())?;
        Ok(self.scanner.m.store.list(&items))
    }

    fn member(&mut self, depth: usize) -> Result<Cell> {
        if self.scanner.peek()? != Some('"') {
            return Err(self.error("key_in_double_quotes_expected"));
        }
        let key = self.string()?;
        let key = self.scanner.m.store.data_atom(&key);
        self.after_layout()?;
        if !self.scanner.eat(':')? {
            return Err(self.error("colon_expected"));
        }
        let value = self.value(depth)?;
        Ok(self.scanner.m.store.compound(names::UNIFY, &[key, value]))
    }

    /// A number or a constant.
    fn word(&mut self) -> Result<Cell> {
        let mut word = String::new();
        self.scanner.push_while(&mut word, |c| c.is_alphanumeric() || "+-.".contains(c))?;
        if let Some(index) = ["null", "true", "false"].iter().position(|&name| name == word) {
            return Ok(self.constants[index]);
        }
        let store = &mut self.scanner.m.store;
        let digits = word.strip_prefix('-').unwrap_or(&word);
        let number = if !digits.starts_with(|c: char| c.is_ascii_digit()) {
            None
        } else if digits.bytes().all(|byte| byte.is_ascii_digit()) {
            parse_number(store, &word)
        } else {
            word.parse().ok().filter(|it: &f64| it.is_finite()).map(|it| store.float(it))
        };
        number.ok_or_else(|| {
            let (line, end) = self.scanner.position();
            let start = end.saturating_sub(word.chars().count() as u64);
            self.scanner.error_at((line, start), "json", "number_or_constant_expected")
        })
    }

    fn string(&mut self) -> Result<String> {
        self.scanner.next()?;
        let mut text = String::new();
        loop {
            self.scanner.push_while(&mut text, |c| !matches!(c, '"' | '\\'))?;
            match self.scanner.next()? {
                Some('"') => return Ok(text),
                Some(_) => text.push(self.escape()?),
                None => return Err(self.error("unclosed_string")),
            }
        }
    }

    fn escape(&mut self) -> Result<char> {
        Ok(match self.scanner.next_if(|c| "\"\\/bfnrtu".contains(c))? {
            Some('b') => '\x08',
            Some('f') => '\x0c',
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('u') => {
                let mut units = vec![self.code_unit()?];
                let is_high_half = (0xd800..0xdc00).contains(&units[0]);
                if is_high_half && self.scanner.eat('\\')? && self.scanner.eat('u')? {
                    units.push(self.code_unit()?);
                }
                let decoded = char::decode_utf16(units).next().and_then(|it| it.ok());
                decoded.ok_or_else(|| self.error("illegal_surrogate_pair"))?
            }
            Some(literal) => literal,
            None => return Err(self.error("illegal_string_escape")),
        })
    }

    fn code_unit(&mut self) -> Result<u16> {
        (0..4).try_fold(0, |unit, _| {
            let digit =
                self.scanner.next_if(|c| c.is_ascii_hexdigit())?.and_then(|c| c.to_digit(16));
            Ok(unit << 4 | digit.ok_or_else(|| self.error("illegal_string_escape"))? as u16)
        })
    }
}

/// A text as a JSON string. It has no `</`, so that it can stand in a web page's script.
pub fn quoted(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let mut out = String::from('"');
    for c in any_text(&mut m.store, args[0])?.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '/' if out.ends_with('<') => out.push_str("\\/"),
            '\x08' => out.push_str("\\b"),
            '\x0c' => out.push_str("\\f"),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            ..' ' => _ = write!(out, "\\u{:04x}", c as u32),
            _ => out.push(c),
        }
    }
    out.push('"');
    Ok(Some(m.store.data_atom(&out)))
}

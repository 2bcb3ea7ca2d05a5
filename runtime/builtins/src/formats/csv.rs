//! Records of comma-separated values, as in RFC 4180 and with any line end.

use super::scanner::Scanner;
use tllp_engine::Machine;
use tllp_frontend::names;
use tllp_store::{Cell, Result, Store};
use tllp_values::text::{expect_any_char, parse_number};

/// What spreadsheets put between fields in the place of a comma.
const OTHER_SEPARATORS: [char; 3] = [';', '\t', '|'];
/// How much of a file is looked at to tell its separator.
const SAMPLE_BYTES: usize = 1 << 14;

struct Syntax {
    separator: char,
    quotes: bool,
    strip: bool,
    convert: bool,
}

impl Syntax {
    /// From `syntax(Separator, IgnoreQuotes, Strip, Convert)`.
    fn of(store: &mut Store, term: Cell) -> Result<Self> {
        let term = store.expect_callable(term)?;
        let is_set = |index| term.arg(index) == Cell::atom(names::TRUE);
        let separator = expect_any_char(store, term.arg(0))?;
        Ok(Self { separator, quotes: !is_set(1), strip: is_set(2), convert: is_set(3) })
    }

    fn is_padding(&self, c: char) -> bool {
        self.strip && c != self.separator && matches!(c, ' ' | '\t')
    }

    fn ends_field(&self, c: char) -> bool {
        c == self.separator || matches!(c, '\n' | '\r')
    }
}

/// The fields of the next record. Fails at the end of the stream.
pub fn fields(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let syntax = Syntax::of(&mut m.store, args[1])?;
    let mut scanner = Scanner::new(m, args[0])?;
    if scanner.peek()?.is_none() {
        return Ok(None);
    }
    let mut fields = Vec::new();
    loop {
        let text = field(&mut scanner, &syntax)?;
        let store = &mut scanner.m.store;
        let may_be_number = syntax.convert
            && text.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '-' | '+'))
            && !text.contains(char::is_whitespace);
        let number = if may_be_number { parse_number(store, &text) } else { None };
        fields.push(number.unwrap_or_else(|| store.data_atom(&text)));
        if !scanner.eat(syntax.separator)? {
            break;
        }
    }
    scanner.eat('\r')?;
    scanner.eat('\n')?;
    scanner.m.store.reserve(2 * fields.len())?;
    Ok(Some(scanner.m.store.list(&fields)))
}

fn field(scanner: &mut Scanner, syntax: &Syntax) -> Result<String> {
    let mut text = String::new();
    scanner.skip_while(|c| syntax.is_padding(c))?;
    if !syntax.quotes || scanner.peek()? != Some('"') {
        scanner.push_while(&mut text, |c| !syntax.ends_field(c))?;
        text.truncate(text.trim_end_matches(|c| syntax.is_padding(c)).len());
        return Ok(text);
    }
    let start = scanner.position();
    scanner.next()?;
    loop {
        scanner.push_while(&mut text, |c| c != '"')?;
        if !scanner.eat('"')? {
            return Err(scanner.error_at(start, "csv", "unclosed_quote"));
        } else if !scanner.eat('"')? {
            break;
        }
        text.push('"');
    }
    scanner.skip_while(|c| c == ' ' && c != syntax.separator)?;
    match scanner.peek()? {
        Some(c) if !syntax.ends_field(c) => Err(scanner.error("csv", "text_after_closing_quote")),
        _ => Ok(text),
    }
}

/// How many separators each record of the sample has outside quotes. Empty lines do not count.
fn separator_counts(sample: &str, separator: char) -> Vec<usize> {
    let unquoted = sample.split('"').step_by(2).collect::<Vec<_>>().join("_");
    let records = unquoted.split(['\n', '\r']).filter(|record| !record.trim().is_empty());
    records.map(|record| record.matches(separator).count()).collect()
}

/// The code of the separator of a file. That is the usual one unless a first line `sep=;`, which is
/// then read, names another, or the first record has none and another gives all records one width.
pub fn separator(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let usual = expect_any_char(&mut m.store, args[1])?;
    let mut scanner = Scanner::new(m, args[0])?;
    let text = scanner.ahead(SAMPLE_BYTES)?;
    let mut sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    if sample.len() + char::MAX_LEN_UTF8 > SAMPLE_BYTES {
        sample = sample.rsplit_once(['\n', '\r']).map_or(sample, |(whole_lines, _)| whole_lines);
    }
    let declared = sample.split(['\n', '\r']).next().and_then(|line| line.strip_prefix("sep="));
    if let Some(declared) = declared.and_then(|text| text.parse::<char>().ok()) {
        scanner.skip_while(|c| !matches!(c, '\n' | '\r'))?;
        scanner.eat('\r')?;
        scanner.eat('\n')?;
        return Ok(Some(Cell::int(declared as i64)));
    }
    let fits = |&other: &char| {
        let counts = separator_counts(sample, other);
        counts.len() > 1 && counts.iter().all(|&count| count > 0 && count == counts[0])
    };
    let lacks_usual = separator_counts(sample, usual).first() == Some(&0);
    let other = OTHER_SEPARATORS.into_iter().filter(|_| lacks_usual).find(fits);
    Ok(Some(Cell::int(other.unwrap_or(usual) as i64)))
}

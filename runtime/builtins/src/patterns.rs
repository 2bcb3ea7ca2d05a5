//! Regular expressions in PCRE's syntax, for `library/pcre.pl`.
//!
//! A pattern comes with its flags, an atom of the letters `i`, `m`, `s`, `x` and `U`, and `u` for
//! Unicode's `\d` and `\w`.

use fancy_regex::{Captures, Error, Regex};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use tllp_engine::Machine;
use tllp_engine::builtin::{Builtin, det, function};
use tllp_store::{Cell, Exception, Result, Store};
use tllp_values::text::any_text;

pub const BUILTINS: &[Builtin] = &[
    function("$re_names(+Pattern, +Flags, -Names)", names, ""),
    det("$re_test(+Pattern, +Flags, +Text, +Start)", test, ""),
    function("$re_pieces(+Pattern, +Flags, +Text, +Start, +Limit, -Pieces)", pieces, ""),
];

/// How many compiled patterns are kept.
const CACHED_PATTERNS: usize = 256;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Source {
    pattern: Arc<str>,
    flags: Arc<str>,
    /// Whether the subject ends in a newline, before which `$` must match too. That takes a
    /// look-ahead and so the slower matcher, which other subjects are spared.
    final_newline: bool,
}

#[derive(Default)]
struct Cache(FxHashMap<Source, Arc<Regex>>);

impl Source {
    /// The pattern as `fancy_regex` has to be given it.
    fn translated(&self) -> String {
        let flags = self.flags.replace('u', "");
        let mut out = if flags.is_empty() { String::new() } else { format!("(?{flags})") };
        let mut chars = self.pattern.chars().peekable();
        let mut in_class = false;
        while let Some(c) = chars.next() {
            match c {
                '\\' => self.push_escape(chars.next(), &mut out),
                '[' if !in_class => {
                    in_class = true;
                    out.push('[');
                    out.extend(chars.next_if_eq(&'^'));
                    out.extend(chars.next_if_eq(&']').map(|_| r"\]"));
                }
                '[' if chars.peek() == Some(&':') => {
                    out.push('[');
                    out.extend(chars.by_ref().take_while(|&c| c != ']').chain([']']));
                }
                '[' | '&' | '~' if in_class => out.extend(['\\', c]),
                '$' if !in_class && self.final_newline => out.push_str(r"(?:$|(?=\n\z))"),
                _ => {
                    in_class &= c != ']';
                    out.push(c);
                }
            }
        }
        out
    }

    fn push_escape(&self, escaped: Option<char>, out: &mut String) {
        let is_ascii = !self.flags.contains('u');
        match escaped {
            Some('d') if is_ascii => out.push_str("[0-9]"),
            Some('D') if is_ascii => out.push_str("[^0-9]"),
            Some('w') if is_ascii => out.push_str("[0-9A-Za-z_]"),
            Some('W') if is_ascii => out.push_str("[^0-9A-Za-z_]"),
            Some('h') => out.push_str(r"[\t\p{Zs}]"),
            Some(literal @ ('<' | '>')) => out.push(literal),
            _ => out.extend(['\\'].into_iter().chain(escaped)),
        }
    }

    fn syntax_error(&self, store: &mut Store, error: Error) -> Exception {
        // A place in the translation would mean nothing to the user.
        let (message, place) = match Regex::new(&self.pattern).err().unwrap_or(error) {
            Error::ParseError(byte, cause) => {
                let before = self.pattern.char_indices().take_while(|&(at, _)| at < byte).count();
                (cause.to_string(), format!("at character {} of", before + 1))
            }
            other => (other.to_string(), "in".to_owned()),
        };
        let exception = store.syntax_error(&message);
        store.explain(exception, &format!("{place} the pattern {}", self.pattern))
    }
}

fn compile(m: &mut Machine, args: &[Cell], subject: &str) -> Result<Arc<Regex>> {
    let source = Source {
        pattern: any_text(&mut m.store, args[0])?,
        flags: any_text(&mut m.store, args[1])?,
        final_newline: subject.ends_with('\n'),
    };
    let (Cache(cache), store) = m.extension_and_store::<Cache>();
    if let Some(regex) = cache.get(&source) {
        return Ok(regex.clone());
    }
    let regex = Regex::new(&source.translated());
    let regex = Arc::new(regex.map_err(|error| source.syntax_error(store, error))?);
    if cache.len() == CACHED_PATTERNS {
        cache.clear();
    }
    cache.insert(source, regex.clone());
    Ok(regex)
}

/// The name of each group, or its number if it has none.
fn names(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let regex = compile(m, args, "")?;
    let name = |(name, number): (Option<&str>, i64)| match name {
        Some(name) => m.store.atom(name),
        None => Cell::int(number),
    };
    let names: Vec<Cell> = regex.capture_names().zip(0..).map(name).collect();
    Ok(Some(m.store.list(&names)))
}

/// The byte at which the character numbered `start` begins.
fn byte_offset(store: &mut Store, text: &str, start: Cell) -> Result<usize> {
    let mut offsets = text.char_indices().map(|(at, _)| at).chain([text.len()]);
    offsets.nth(store.expect_natural(start)?).ok_or_else(|| store.domain_error("offset", start))
}

fn gave_up(store: &mut Store, error: &Error) -> Exception {
    let exception = store.resource_error("match_limit");
    store.explain(exception, &error.to_string())
}

fn test(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let text = any_text(&mut m.store, args[2])?;
    let start = byte_offset(&mut m.store, &text, args[3])?;
    let found = compile(m, args, &text)?.find_from_pos(&*text, start);
    found.map(|found| found.is_some()).map_err(|error| gave_up(&mut m.store, &error))
}

/// Turns byte offsets into counts of characters, in time proportional to the distance between them.
struct Ruler<'t> {
    text: &'t str,
    byte: usize,
    chars: usize,
}

impl Ruler<'_> {
    fn chars_before(&mut self, byte: usize) -> usize {
        let between = self.text[byte.min(self.byte)..byte.max(self.byte)].chars().count();
        self.chars = if byte < self.byte { self.chars - between } else { self.chars + between };
        self.byte = byte;
        self.chars
    }
}

/// `group(Start, Atom)` for each group up to the last that took part.
fn groups(store: &mut Store, captures: &Captures<str>, ruler: &mut Ruler) -> Cell {
    let used = (0..captures.len()).rfind(|&number| captures.get(number).is_some());
    let mut groups = Vec::new();
    for group in captures.iter().take(used.map_or(0, |last| last + 1)) {
        let start = group.map_or(0, |it| ruler.chars_before(it.start()));
        let parts = [Cell::int(start as i64), store.data_atom(group.map_or("", |it| it.as_str()))];
        groups.push(store.structure("group", &parts));
    }
    store.list(&groups)
}

/// The text as a list that alternates between what is skipped, as an atom, and the groups of a
/// match. It begins and ends with skipped text, and has at most Limit matches.
fn pieces(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let text = any_text(&mut m.store, args[2])?;
    let regex = compile(m, args, &text)?;
    let store = &mut m.store;
    let mut from = byte_offset(store, &text, args[3])?;
    let mut ruler = Ruler { text: &text, byte: 0, chars: 0 };
    let mut pieces = Vec::new();
    let mut taken = 0;
    for _ in 0..store.expect_natural(args[4])? {
        store.check_interrupt()?;
        store.reserve(8 * regex.captures_len() + 2 * pieces.len())?;
        let found = regex.captures_from_pos(&*text, from).map_err(|it| gave_up(store, &it))?;
        let Some((whole, captures)) = found.and_then(|it| Some((it.get(0)?, it))) else { break };
        pieces.push(store.data_atom(text.get(taken..whole.start()).unwrap_or_default()));
        pieces.push(groups(store, &captures, &mut ruler));
        taken = whole.end();
        from = match text[taken..].chars().next() {
            _ if whole.start() < taken => taken,
            Some(next) => taken + next.len_utf8(),
            None => break,
        };
    }
    pieces.push(store.data_atom(&text[taken..]));
    Ok(Some(store.list(&pieces)))
}

//! Text to terms. The lexer takes one clause at a time, up to its full stop, and only then does
//! the parser start; so an error costs one clause, and reading goes on with the next.

pub mod chars;
mod cursor;
mod lexer;
mod number;
mod parser;
mod quoted;
#[cfg(test)]
mod tests;
mod unexpected;

use crate::{Atom, Atoms, Compat, Diagnostic, FileId, Kind, Ops, ReadTerm, Span};
use cursor::Cursor;
use lexer::{Ending, Lexer};
use rustc_hash::FxHashMap;

/// What the message of every syntax error starts with.
pub const SYNTAX_ERROR: &str = "syntax error: ";

/// What a quoted text stands for.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Quotes {
    #[default]
    Codes,
    Chars,
    Atom,
    String,
}

/// The flags that bear on reading. They may change from one term to the next.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    /// Whose syntax the text is in.
    pub compat: Compat,
    /// Replacements for characters outside quotes; empty while the flag is off.
    pub char_conversion: FxHashMap<char, char>,
    /// Whether the text is the system's own. See [`Atoms::intern_system`].
    pub system: bool,
    /// Whether the term goes straight to the runtime, so that its atoms need not be pinned.
    pub unpinned: bool,
}

impl ReadOptions {
    #[inline]
    fn intern(&self, atoms: &mut Atoms, text: &str) -> Atom {
        if self.unpinned { atoms.intern_unpinned(text) } else { atoms.intern(text) }
    }
}

/// Reads the terms of a text, one after another.
pub struct Reader<'t> {
    lexer: Lexer<'t>,
    incomplete: bool,
}

impl<'t> Reader<'t> {
    pub fn new(text: &'t str, file: FileId) -> Self {
        Self::resume(text, file, 0, 1)
    }

    /// Starts at the byte `offset`, which lies on `line`.
    pub fn resume(text: &'t str, file: FileId, offset: usize, line: u32) -> Self {
        let mut cursor = Cursor::new(text, file, offset, line);
        if offset == 0 && line == 1 && is_script(text) {
            cursor.skip_line();
        }
        Self { lexer: Lexer::new(cursor), incomplete: false }
    }

    /// The next term, or `None` when only layout and comments are left.
    pub fn next_term(
        &mut self,
        atoms: &mut Atoms,
        ops: &Ops,
        options: &ReadOptions,
    ) -> Option<Result<ReadTerm, Diagnostic>> {
        self.read(atoms, ops, options, true)
    }

    /// The first term of a text. Its full stop is optional.
    pub fn first_term(
        &mut self,
        atoms: &mut Atoms,
        ops: &Ops,
        options: &ReadOptions,
    ) -> Result<ReadTerm, Diagnostic> {
        let read = self.read(atoms, ops, options, false);
        read.unwrap_or_else(|| {
            Err(syntax_error(self.lexer.cursor.here(), "expected a term, found nothing"))
        })
    }

    /// The one term of a text such as a goal on the command line. Its full stop is optional.
    pub fn only_term(
        &mut self,
        atoms: &mut Atoms,
        ops: &Ops,
        options: &ReadOptions,
    ) -> Result<ReadTerm, Diagnostic> {
        let read = self.first_term(atoms, ops, options)?;
        self.lexer.cursor.skip_layout()?;
        if self.lexer.cursor.peek().is_some() {
            return Err(syntax_error(self.lexer.cursor.here(), "more text after the full stop"));
        }
        Ok(read)
    }

    /// Whether the last read ran out of text before a full stop, so that more might complete it.
    pub fn is_incomplete(&self) -> bool {
        self.incomplete
    }

    /// How many bytes have been read: after a term, up to and with its full stop.
    pub fn offset(&self) -> usize {
        self.lexer.cursor.offset()
    }

    /// The line that [`Self::offset`] lies on.
    pub fn line(&self) -> u32 {
        self.lexer.cursor.here().line
    }

    fn read(
        &mut self,
        atoms: &mut Atoms,
        ops: &Ops,
        options: &ReadOptions,
        needs_full_stop: bool,
    ) -> Option<Result<ReadTerm, Diagnostic>> {
        let (ending, error) = self.lexer.clause(atoms, options);
        self.incomplete = ending == Ending::EndOfText;
        if let Some(error) = error {
            return Some(Err(error));
        }
        let tokens = &mut self.lexer.tokens;
        if self.incomplete && tokens.len() == 1 {
            return None;
        }
        let end = tokens.last()?.span;
        let parsed = parser::parse(tokens, self.lexer.cursor.text(), atoms, ops, options.compat);
        Some(parsed.and_then(|term| {
            if self.incomplete && needs_full_stop {
                return Err(syntax_error(end, "the text ends before the full stop of this term"));
            }
            Ok(ReadTerm { term, variables: std::mem::take(&mut self.lexer.variables) })
        }))
    }
}

/// The number that a whole text stands for, as in `number_codes/2`: layout may precede it.
pub fn parse_number(text: &str, compat: Compat) -> Option<Kind> {
    if compat == Compat::Iso && text.trim_start().starts_with('+') {
        return None;
    } else if let Ok(value) = text.parse() {
        return Some(Kind::Int(value));
    }
    let mut cursor = Cursor::new(text, FileId::default(), 0, 1);
    cursor.compat = compat;
    cursor.skip_layout().ok()?;
    let negative = cursor.eat('-');
    if !negative {
        cursor.eat('+');
    } else if compat == Compat::Iso {
        cursor.skip_layout().ok()?;
    }
    cursor.peek().filter(char::is_ascii_digit)?;
    let number = number::scan(&mut cursor).ok()?;
    cursor.peek().is_none().then(|| if negative { number::negate(number) } else { number })
}

/// Whether the text opens with a `#!` line that names an interpreter, not with the term `#!a`.
fn is_script(text: &str) -> bool {
    text.strip_prefix("#!").and_then(|rest| rest.lines().next()).is_some_and(|line| {
        line.trim_start().starts_with('/') || !line.trim_end().ends_with('.') && text.contains('\n')
    })
}

fn syntax_error(span: Span, message: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(span, format!("{SYNTAX_ERROR}{message}"))
}

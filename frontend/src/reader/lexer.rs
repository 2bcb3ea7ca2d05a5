//! The tokens of one clause.

use super::cursor::Cursor;
use super::{Quotes, ReadOptions, chars, number, quoted, syntax_error};
use crate::encoding::{self, UNDECODED};
use crate::{Atom, Atoms, Compat, Diagnostic, Kind, Span, Term, VarId, Variable, names};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// As many as fit in a block that the allocator keeps at hand.
const USUAL_TOKENS: usize = 1000 / size_of::<Token>();

pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(PartialEq)]
pub enum TokenKind {
    Name(Atom),
    QuotedName(Atom),
    Number(Kind),
    /// A variable, or a text in double or back quotes.
    Operand(Kind),
    /// One of `( ) [ ] { } , |`.
    Punctuation(char),
    /// The full stop, or the end of the text.
    End,
}

/// What ended a clause.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    FullStop,
    EndOfText,
}

pub struct Lexer<'t> {
    pub cursor: Cursor<'t>,
    /// The tokens of the last clause. The last is always [`TokenKind::End`].
    pub tokens: Vec<Token>,
    pub variables: Vec<Variable>,
    variable_ids: FxHashMap<Cow<'t, str>, VarId>,
}

impl<'t> Lexer<'t> {
    /// Clearing a table costs its capacity, so one huge clause must not leave a huge table.
    const USUAL_VARIABLES: usize = 64;

    pub fn new(cursor: Cursor<'t>) -> Self {
        Self {
            cursor,
            tokens: Vec::with_capacity(USUAL_TOKENS),
            variables: Vec::new(),
            variable_ids: <_>::default(),
        }
    }

    /// Takes the tokens up to the next full stop, even past errors, of which it gives the first.
    pub fn clause(
        &mut self,
        atoms: &mut Atoms,
        options: &ReadOptions,
    ) -> (Ending, Option<Diagnostic>) {
        self.tokens.clear();
        self.variables.clear();
        self.variable_ids.clear();
        self.variable_ids.shrink_to(Self::USUAL_VARIABLES);
        if self.cursor.conversion != options.char_conversion {
            self.cursor.conversion.clone_from(&options.char_conversion);
        }
        self.cursor.compat = options.compat;
        let mut first_error = None;
        loop {
            if let Err(error) = self.cursor.skip_layout() {
                first_error.get_or_insert(error);
            }
            let start = self.cursor.here();
            let Some(first) = self.cursor.peek() else {
                let span = self.tokens.last().map_or(start, |last| after(last.span));
                self.tokens.push(Token { kind: TokenKind::End, span });
                return (Ending::EndOfText, first_error);
            };
            if matches!(first, '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|') {
                self.cursor.bump();
                self.tokens.push(Token {
                    kind: TokenKind::Punctuation(first),
                    span: self.cursor.since(start),
                });
                continue;
            }
            match self.token(first, atoms, options) {
                Ok(kind) => {
                    let is_end = matches!(kind, TokenKind::End);
                    self.tokens.push(Token { kind, span: self.cursor.since(start) });
                    if is_end {
                        return (Ending::FullStop, first_error);
                    }
                }
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
    }

    /// A token that is no punctuation. It moves past at least one character, whatever the result.
    fn token(
        &mut self,
        first: char,
        atoms: &mut Atoms,
        options: &ReadOptions,
    ) -> Result<TokenKind, Diagnostic> {
        let (start, offset) = (self.cursor.here(), self.cursor.offset());
        if first.is_ascii_digit() {
            return number::scan(&mut self.cursor).map(TokenKind::Number);
        }
        let written = self.cursor.bump().unwrap_or(first);
        match first {
            '\'' | '"' | '`' => {
                let text = quoted::scan(&mut self.cursor, written, start)?;
                let quotes = match first {
                    '\'' if options.system => {
                        return Ok(TokenKind::QuotedName(atoms.intern_system(&text)));
                    }
                    '\'' => return Ok(TokenKind::QuotedName(options.intern(atoms, &text))),
                    '"' => options.double_quotes,
                    _ if self.cursor.is_strict() => {
                        let span = self.cursor.since(start);
                        return Err(syntax_error(
                            span,
                            "text in back quotes is no term in ISO Prolog",
                        ));
                    }
                    _ => options.back_quotes,
                };
                let span = self.cursor.since(start);
                return Ok(TokenKind::Operand(
                    text_term(&text, quotes, span, |text| options.intern(atoms, text)).kind,
                ));
            }
            '.' if self.cursor.peek().is_none_or(|c| chars::is_layout(c) || c == '%') => {
                return Ok(TokenKind::End);
            }
            '.' if options.compat == Compat::Swi && self.selects_key(start) => {
                return Ok(TokenKind::Name(names::DICT_DOT));
            }
            '!' | ';' => {}
            _ if chars::starts_variable(first) => {
                self.cursor.eat_while(chars::is_alphanumeric);
                let var = self.variable(self.cursor.text_since(offset), self.cursor.since(start));
                return Ok(TokenKind::Operand(Kind::Var(var)));
            }
            _ if chars::starts_word(first) => self.cursor.eat_while(chars::is_alphanumeric),
            _ if chars::is_symbol(first) => self.cursor.eat_while(chars::is_symbol),
            _ => return Err(illegal_character(first, self.cursor.since(start))),
        }
        Ok(TokenKind::Name(options.intern(atoms, &self.cursor.text_since(offset))))
    }

    /// Whether the dot at `start` is that of `Dict.key`.
    fn selects_key(&self, start: Span) -> bool {
        self.tokens.last().is_some_and(|last| last.span.end == start.start)
            && self.cursor.peek().is_some_and(|c| chars::is_alphanumeric(c) || c == '\'')
    }

    fn variable(&mut self, name: Cow<'t, str>, span: Span) -> VarId {
        let fresh = VarId(self.variables.len() as u32);
        let var = match &*name {
            "_" => fresh,
            _ => *self.variable_ids.entry(name.clone()).or_insert(fresh),
        };
        if var == fresh {
            self.variables.push(Variable { name: name.into_owned(), occurrences: 0, span });
        }
        self.variables[var.index()].occurrences += 1;
        var
    }
}

fn after(span: Span) -> Span {
    Span { start: span.end, ..span }
}

fn text_term(text: &str, quotes: Quotes, span: Span, mut intern: impl FnMut(&str) -> Atom) -> Term {
    let items = match quotes {
        Quotes::Atom => return Term::atom(intern(text), span),
        Quotes::String => return Term { kind: Kind::String(text.into()), span },
        Quotes::Codes => text.chars().map(|c| Term::int(c as i64, span)).collect(),
        Quotes::Chars => {
            let atom = |c: char| Term::atom(intern(c.encode_utf8(&mut [0; 4])), span);
            text.chars().map(atom).collect()
        }
    };
    Term::list(items, Term::atom(names::NIL, span), span)
}

fn illegal_character(c: char, span: Span) -> Diagnostic {
    if c == UNDECODED {
        return encoding::undecoded(span);
    }
    let error = syntax_error(span, format_args!("illegal character U+{:04X}", c as u32));
    if chars::is_curly_quote(c) {
        return error.with_help("this is a typographic quote: write `'` or `\"`");
    }
    error
}

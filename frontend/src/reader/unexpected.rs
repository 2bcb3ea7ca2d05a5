//! What to say about a token that the parser cannot use.

use super::lexer::{Token, TokenKind};
use super::{chars, syntax_error};
use crate::ops::Op;
use crate::{Compat, Diagnostic, Span};

/// What is expected where an operand must start.
pub const TERM: &str = "a term";

/// The longest token that a message quotes, in bytes.
const LONGEST_QUOTE: usize = 40;

pub struct Surroundings<'t> {
    pub text: &'t str,
    pub compat: Compat,
    pub previous: Option<Span>,
    /// The bracket that is still open.
    pub opening: Option<Span>,
}

impl Surroundings<'_> {
    pub fn priority_clash(&self, token: &Token, op: Op) -> Diagnostic {
        let (name, fixity, priority) = (self.describe(token), op.fixity.name(), op.priority);
        syntax_error(token.span, "operator priority clash")
            .with_help(format!("{name} is {fixity} with priority {priority}: add parentheses"))
    }

    pub fn mismatch(&self, token: &Token, expected: &str) -> Diagnostic {
        let found = self.describe(token);
        let mut error =
            syntax_error(token.span, format_args!("expected {expected}, found {found}"));
        if let Some(help) = self.swi_syntax(token) {
            return error
                .with_help(format!("{help} SWI-Prolog's syntax, which `--compat swi` reads"));
        }
        if let Some(opening) = self.opening
            && matches!(token.kind, TokenKind::End | TokenKind::Punctuation(')' | ']' | '}'))
        {
            return error.with_label(opening, "this is still open");
        }
        let Some(previous) = self.previous.filter(|_| expected != TERM) else { return error };
        if previous.line < token.span.line {
            let missing = if self.opening.is_some() { "comma" } else { "full stop or comma" };
            let end = Span { start: previous.end, ..previous };
            error = error.with_label(end, format!("is a {missing} missing here?"));
        }
        error.help = self.advice(previous, token).map(String::from);
        error
    }

    /// What the token is the start or the end of, if that is something that only SWI-Prolog reads.
    fn swi_syntax(&self, token: &Token) -> Option<&'static str> {
        let previous = self.previous.filter(|_| self.compat == Compat::Tllp)?;
        let (before, touches) = (self.source(previous), previous.end == token.span.start);
        let after = self.text.get(token.span.end as usize..)?;
        Some(match self.source(token.span) {
            "{" if touches && before.starts_with(chars::is_alphanumeric) => "a dict is",
            "." if touches
                && before.starts_with(chars::starts_variable)
                && after.starts_with(chars::starts_word) =>
            {
                "`Dict.key` is"
            }
            ")" if before == "("
                && self.text[..previous.start as usize].ends_with(chars::is_alphanumeric) =>
            {
                "`name()` is"
            }
            ":=" | ":<" | ">:<" => "this operator is",
            _ if matches!(before, "$" | "thread_local" | "volatile") => {
                "the operator before this is"
            }
            _ => return None,
        })
    }

    fn advice(&self, previous: Span, token: &Token) -> Option<&'static str> {
        let (before, text) = (self.source(previous), self.source(token.span));
        Some(match text {
            "(" if before.starts_with(chars::starts_variable) => {
                "a variable cannot be a functor: use call/N or =.."
            }
            "(" if before.starts_with(chars::starts_word) && previous.line == token.span.line => {
                "no space may stand between a functor and its `(`"
            }
            "." if token.kind != TokenKind::End => "a full stop needs white space after it",
            "<=" => "\"less or equal\" is written `=<`",
            "!" if self.text[token.span.end as usize..].starts_with('=') => {
                "\"not equal\" is written `\\=`, `\\==` or `=\\=`"
            }
            _ if text.len() > 1 && text.chars().all(chars::is_symbol) => {
                "this is no operator: declare it with op/3, or put spaces between its parts"
            }
            _ => return None,
        })
    }

    fn source(&self, span: Span) -> &str {
        self.text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    fn describe(&self, token: &Token) -> String {
        match (&token.kind, self.source(token.span)) {
            (TokenKind::End, "") => "the end of the text".into(),
            (TokenKind::End, _) => "the full stop".into(),
            (_, text) if text.len() > LONGEST_QUOTE || text.contains('\n') => TERM.into(),
            (_, text) => format!("`{text}`"),
        }
    }
}

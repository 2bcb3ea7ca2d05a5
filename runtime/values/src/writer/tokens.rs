//! The spelling of atoms and numbers, and the spaces that keep tokens apart.

use std::fmt::Write;
use tllp_frontend::Compat;
use tllp_frontend::reader::chars;
use tllp_store::Number;

/// Text that grows by tokens.
pub struct Tokens<'t> {
    text: &'t mut String,
    /// Where this term starts: what stands before it is the caller's business.
    start: usize,
    /// A `(` here would turn a prefix operator into a functor, and a digit would make `-` a sign.
    after_prefix: bool,
    compat: Compat,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t mut String, compat: Compat) -> Self {
        Self { start: text.len(), text, after_prefix: false, compat }
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// Says that the last token is a prefix operator.
    pub fn expect_operand(&mut self) {
        self.after_prefix = true;
    }

    /// Adds a space if a token that starts with `next` would join the last one.
    #[inline]
    fn separate(&mut self, next: char) {
        let after_prefix = std::mem::take(&mut self.after_prefix);
        if matches!(next, ',' | ')' | ']' | '[') {
            return;
        }
        let Some(last) = self.text[self.start..].chars().next_back() else { return };
        let joins = chars::is_alphanumeric(last) && chars::is_alphanumeric(next)
            || chars::is_symbol(last) && chars::is_symbol(next)
            || next == '\'' && (last == '\'' || last.is_ascii_digit())
            || after_prefix
                && match next {
                    '(' => true,
                    '{' => self.compat == Compat::Swi && last != ':',
                    '0'..='9' if self.compat == Compat::Tllp => matches!(last, '-' | '+'),
                    '0'..='9' => {
                        last == '-'
                            && !self.text[self.start..self.text.len() - 1]
                                .ends_with(chars::is_symbol)
                    }
                    _ => false,
                };
        if joins {
            self.text.push(' ');
        }
    }

    #[inline]
    pub fn push(&mut self, token: &str) {
        if let Some(first) = token.chars().next() {
            self.separate(first);
            self.text.push_str(token);
        }
    }

    /// Whether a space stands at this byte.
    pub fn has_space_at(&self, offset: usize) -> bool {
        self.text.as_bytes().get(offset) == Some(&b' ')
    }

    /// Adds text with no space before it, whatever it follows.
    pub fn push_adjacent(&mut self, text: &str) {
        self.after_prefix = false;
        self.text.push_str(text);
    }

    pub fn push_numbered(&mut self, prefix: &str, number: usize) {
        self.push(prefix);
        push_integer(self.text, number as i64);
    }

    pub fn push_atom(&mut self, name: &str, quoted: bool) {
        if !quoted || is_bare(name) {
            return self.push(name);
        }
        self.push_quoted(name, '\'');
    }

    /// Quoted text with no escape sequence but that for a backslash.
    pub fn push_verbatim(&mut self, text: &str, quote: char) {
        self.separate(quote);
        let doubled = |c| std::iter::repeat_n(c, 1 + usize::from(c == quote || c == '\\'));
        self.text.extend([quote].into_iter().chain(text.chars().flat_map(doubled)).chain([quote]));
    }

    pub fn push_quoted(&mut self, name: &str, quote: char) {
        self.separate(quote);
        self.text.push(quote);
        let (plain, rest) = name.split_at(
            name.bytes()
                .take_while(|byte| matches!(byte, b' ' | b'#'..=b'&' | b'('..=b'[' | b']'..=b'~'))
                .count(),
        );
        self.text.push_str(plain);
        for c in rest.chars() {
            match (c, "\x07\x08\t\n\x0b\x0c\r".find(c)) {
                _ if c == '\\' || c == quote => self.text.extend(['\\', c]),
                (_, Some(index)) => self.text.extend(['\\', b"abtnvfr"[index] as char]),
                _ if chars::is_invisible(c) && self.compat == Compat::Iso => {
                    _ = write!(self.text, "\\x{:x}\\", c as u32)
                }
                _ if chars::is_invisible(c) => _ = write!(self.text, "\\x{:X}\\", c as u32),
                _ => self.text.push(c),
            }
        }
        self.text.push(quote);
    }

    pub fn push_number(&mut self, number: &Number, quoted: bool) {
        match number {
            Number::Int(value) => {
                self.separate(if *value < 0 { '-' } else { '0' });
                push_integer(self.text, *value);
            }
            Number::Big(value) => self.push(&value.to_string()),
            Number::Rational(value) => {
                self.push(&format!("{}r{}", value.numerator(), value.denominator()));
            }
            Number::Float(value) if quoted || value.is_finite() || self.compat == Compat::Swi => {
                self.push(&float_text(*value))
            }
            Number::Float(value) => self.push(&value.to_string().to_lowercase()),
        }
    }
}

pub fn push_integer(text: &mut String, value: i64) {
    let (mut digits, mut start, mut rest) = ([0; 20], 20, value.unsigned_abs());
    loop {
        start -= 1;
        (digits[start], rest) = (b'0' + (rest % 10) as u8, rest / 10);
        if rest == 0 {
            break;
        }
    }
    if value < 0 {
        text.push('-');
    }
    text.extend(digits[start..].iter().map(|&digit| char::from(digit & 0x7f)));
}

/// Whether the atom reads back without quotes.
pub fn is_bare(name: &str) -> bool {
    if name.starts_with(chars::starts_word) {
        return name.chars().all(chars::is_alphanumeric);
    }
    matches!(name, "[]" | "{}" | "!" | ";")
        || name.chars().all(chars::is_symbol)
            && !matches!(name, "" | ".")
            && !name.starts_with("/*")
}

/// The shortest text that reads back as `value`.
pub fn float_text(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".into();
    } else if value.is_infinite() {
        return if value < 0.0 { "-1.0Inf" } else { "1.0Inf" }.into();
    } else if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        return format!("{value:?}");
    }
    let text = format!("{value:e}");
    let (digits, exponent) = text.split_once('e').unwrap_or_default();
    let fraction = if digits.contains('.') { "" } else { ".0" };
    let sign = if exponent.starts_with('-') { "" } else { "+" };
    format!("{digits}{fraction}e{sign}{exponent}")
}

/// `A` to `Z`, then `A1` and so on.
pub fn variable_name(number: u64) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    match number / 26 {
        0 => letter.into(),
        round => format!("{letter}{round}"),
    }
}

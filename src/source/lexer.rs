//! Tokens: names and single signs, between white space and comments.

use super::error::{Fault, abridged};
use std::ops::Range;
use unicode_normalization::char::is_combining_mark;

/// The two languages differ in whether `λ` and `μ` are letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Process,
    Term,
}

impl Dialect {
    #[inline]
    fn is_letter(self, c: char) -> bool {
        match c {
            _ if c.is_ascii() => c.is_ascii_alphanumeric() || c == '_' || c == '\'',
            'λ' | 'μ' => self == Dialect::Process,
            _ => c.is_alphanumeric() || is_combining_mark(c),
        }
    }

    /// Whether `text` reads as a name that a binder may have.
    pub(crate) fn is_variable(self, text: &str) -> bool {
        let reserved = match self {
            Dialect::Process => ["", "0", "_"],
            Dialect::Term => ["", "let", "in"],
        };
        !reserved.contains(&text) && text.chars().all(|c| self.is_letter(c))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Name,
    /// The reserved words of terms.
    Let,
    In,
    /// Any other character, in its ASCII form if it has one.
    Sign(char),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub(crate) kind: Kind,
    pub(crate) text: &'a str,
    pub(crate) start: usize,
}

impl Token<'_> {
    pub(crate) fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub(crate) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.span(), message)
    }

    /// The token as a message shows it.
    pub(crate) fn quoted(&self) -> String {
        match self.kind {
            Kind::End => "the end of the input".to_owned(),
            Kind::Sign(c) if c.is_control() => format!("the character U+{:04X}", u32::from(c)),
            _ => format!("`{}`", abridged(self.text)),
        }
    }

    /// The fault of standing where `wanted` should.
    pub(crate) fn instead_of(&self, wanted: &str) -> Fault {
        let fault = self.fault(format!("expected {wanted}, found {}", self.quoted()));
        match self.kind {
            Kind::Sign('–' | '—' | '/' | '%') => {
                fault.with_hint("`--` or `#` starts a comment")
            }
            _ => fault,
        }
    }
}

/// A place in a text. To look ahead, take tokens from a copy.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    dialect: Dialect,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str, range: Range<usize>, dialect: Dialect) -> Self {
        Lexer { text: &text[..range.end], at: range.start, dialect }
    }

    /// The next token. The end stands just after the last one, where an error about it belongs.
    pub(crate) fn take(&mut self) -> Token<'a> {
        let mut rest = self.text[self.at..].trim_start();
        while rest.starts_with('#') || rest.starts_with("--") {
            rest = rest.split_once('\n').map_or("", |(_, next)| next.trim_start());
        }
        let Some(first) = rest.chars().next() else {
            return Token { kind: Kind::End, text: "", start: self.at };
        };
        let (kind, len) = match rest.find(|c| !self.dialect.is_letter(c)).unwrap_or(rest.len()) {
            0 => (Kind::Sign(ascii_form(first)), first.len_utf8()),
            len => match (self.dialect, &rest[..len]) {
                (Dialect::Term, "let") => (Kind::Let, len),
                (Dialect::Term, "in") => (Kind::In, len),
                _ => (Kind::Name, len),
            },
        };
        let start = self.text.len() - rest.len();
        self.at = start + len;
        Token { kind, text: &rest[..len], start }
    }

    pub(crate) fn peek(&self) -> Token<'a> {
        { *self }.take()
    }

    /// Whether tokens of these kinds come next.
    pub(crate) fn sees(&self, kinds: &[Kind]) -> bool {
        let mut ahead = *self;
        kinds.iter().all(|&kind| ahead.take().kind == kind)
    }

    /// Takes `sign` if it comes next.
    pub(crate) fn skip(&mut self, sign: char) -> bool {
        let mut ahead = *self;
        let found = ahead.take().kind == Kind::Sign(sign);
        if found {
            *self = ahead;
        }
        found
    }

    pub(crate) fn expect(&mut self, sign: char) -> Result<(), Fault> {
        if self.skip(sign) { Ok(()) } else { Err(self.peek().instead_of(&format!("`{sign}`"))) }
    }

    /// Takes a name, which an error calls `what`.
    pub(crate) fn name(&mut self, what: &str) -> Result<Token<'a>, Fault> {
        let token = self.take();
        if token.kind == Kind::Name { Ok(token) } else { Err(token.instead_of(what)) }
    }

    /// Takes the `;` after a statement, which the last one may lack.
    pub(crate) fn end_statement(&mut self) -> Result<(), Fault> {
        if self.sees(&[Kind::End]) { Ok(()) } else { self.expect(';') }
    }

    /// Checks that nothing but a `;` follows `what`.
    pub(crate) fn finish(&mut self, what: &str) -> Result<(), Fault> {
        self.skip(';');
        match self.take() {
            Token { kind: Kind::End, .. } => Ok(()),
            token => Err(token
                .instead_of("the end of the input")
                .with_hint(format!("an input is its definitions, and then one {what}"))),
        }
    }
}

fn ascii_form(sign: char) -> char {
    match sign {
        '⟨' | '\u{3008}' => '<',
        '⟩' | '\u{3009}' => '>',
        '‖' | '∥' | '∣' => '|',
        'λ' => '\\',
        _ => sign,
    }
}

//! Tokens, one at a time.

use unicode_ident::{is_xid_continue, is_xid_start};

use crate::text::{Span, line_end, next_line};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lexeme {
    AsciiName,
    UnicodeName,
    Quoted,
    Digits,
    Minus,
    Arrow,
    LeftBrace,
    RightBrace,
    Comma,
    Semicolon,
    Colon,
    Equals,
    /// `*` or `^`.
    Times,
    EmptySet,
    Bang,
    At,
    Comment,
    Newline,
    End,
    /// Digits that run into a name, as in `2a`.
    DigitsThenName,
    UnclosedQuote,
    BadEscape,
    Stray,
}

impl Lexeme {
    pub(super) fn is_name(self) -> bool {
        matches!(self, Lexeme::AsciiName | Lexeme::UnicodeName | Lexeme::Quoted)
    }

    pub(super) fn is_id(self) -> bool {
        self.is_name() || self == Lexeme::Digits
    }

    pub(super) fn ends_statement(self) -> bool {
        matches!(self, Lexeme::Newline | Lexeme::Semicolon | Lexeme::RightBrace | Lexeme::End)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub lexeme: Lexeme,
    pub span: Span,
}

/// Besides Unicode's white space: a byte-order mark, zero-width spaces, and the DOS end of file.
fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{FEFF}' | '\u{200B}' | '\u{2060}' | '\u{1A}')
}

pub(super) fn starts_name(character: char) -> bool {
    character == '_' || is_xid_start(character)
}

/// The first token at or after `at`.
#[inline]
pub(super) fn token(text: &str, mut at: usize) -> Token {
    let bytes = text.as_bytes();
    loop {
        let Some(&byte) = bytes.get(at) else {
            return Token { lexeme: Lexeme::End, span: Span::at(at) };
        };
        let (lexeme, end) = match byte {
            b' ' | b'\t' => {
                at += 1;
                continue;
            }
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => name(text, at),
            b'0'..=b'9' => match name(text, at).1 {
                end if bytes[at..end].iter().all(u8::is_ascii_digit) => (Lexeme::Digits, end),
                end => (Lexeme::DigitsThenName, end),
            },
            b'-' if bytes.get(at + 1) == Some(&b'>') => (Lexeme::Arrow, at + 2),
            b'-' => (Lexeme::Minus, at + 1),
            b'{' => (Lexeme::LeftBrace, at + 1),
            b'}' => (Lexeme::RightBrace, at + 1),
            b',' => (Lexeme::Comma, at + 1),
            b';' => (Lexeme::Semicolon, at + 1),
            b':' => (Lexeme::Colon, at + 1),
            b'=' => (Lexeme::Equals, at + 1),
            b'!' => (Lexeme::Bang, at + 1),
            b'@' => (Lexeme::At, at + 1),
            b'*' | b'^' => (Lexeme::Times, at + 1),
            b'\n' => (Lexeme::Newline, at + 1),
            b'\r' => (Lexeme::Newline, next_line(text, at)),
            b'#' => (Lexeme::Comment, line_end(text, at)),
            b'/' if bytes.get(at + 1) == Some(&b'/') => (Lexeme::Comment, line_end(text, at)),
            b'"' => quoted(bytes, at),
            _ => {
                let character = text[at..].chars().next().unwrap_or_default();
                let end = at + character.len_utf8();
                match character {
                    '→' => (Lexeme::Arrow, end),
                    '∅' => (Lexeme::EmptySet, end),
                    _ if starts_name(character) => name(text, at),
                    _ if is_blank(character) => {
                        at = end;
                        continue;
                    }
                    _ => (Lexeme::Stray, end),
                }
            }
        };
        return Token { lexeme, span: Span::new(at, end) };
    }
}

#[inline]
fn name(text: &str, start: usize) -> (Lexeme, usize) {
    let bytes = text.as_bytes();
    let mut end = start;
    while bytes
        .get(end)
        .is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\'')
    {
        end += 1;
    }
    if bytes.get(end).is_none_or(u8::is_ascii) {
        return (Lexeme::AsciiName, end);
    }
    match text[end..].find(|it| it != '\'' && !is_xid_continue(it)).unwrap_or(text.len() - end) {
        0 => (Lexeme::AsciiName, end),
        more => (Lexeme::UnicodeName, end + more),
    }
}

fn quoted(bytes: &[u8], start: usize) -> (Lexeme, usize) {
    let (mut at, mut lexeme) = (start + 1, Lexeme::Quoted);
    loop {
        match bytes.get(at) {
            None | Some(b'\n' | b'\r') => return (Lexeme::UnclosedQuote, at),
            Some(b'"') => return (lexeme, at + 1),
            Some(b'\\') if matches!(bytes.get(at + 1), Some(b'"' | b'\\')) => at += 1,
            Some(b'\\') => lexeme = Lexeme::BadEscape,
            Some(_) => {}
        }
        at += 1;
    }
}

/// The tokens of a stretch of text, comments included.
pub(super) fn tokens(text: &str, span: Span) -> impl Iterator<Item = Token> + '_ {
    let first = token(text, span.start as usize);
    std::iter::successors(Some(first), |last| Some(token(text, last.span.end as usize)))
        .take_while(move |it| it.lexeme != Lexeme::End && it.span.start < span.end)
}

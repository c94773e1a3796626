//! What the foreign readers share: a cursor over text with C-style comments, errors and names.

use std::borrow::Cow;

use super::reading::{Read, ReadOptions};
use crate::diagnostic::{Code, Diagnostic};
use crate::document::Frame;
use crate::limits;
use crate::model::{Count, Mode};
use crate::syntax::{describe_character, normalised};
use crate::text::{Span, excerpt, line_end};

pub(super) fn syntax(span: Span, message: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Code::Syntax, span, message))
}

pub(super) fn unsupported(span: Span, what: &str) -> Box<Diagnostic> {
    let refusal = Diagnostic::new(Code::Unsupported, span, format!("memsyn does not model {what}"));
    Box::new(refusal.hint("reading on regardless would change the behaviour"))
}

pub(super) fn lossy(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Lossy, span, message)
}

pub(super) fn count(text: &str, span: Span) -> Read<Count> {
    if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(syntax(span, format!("expected a whole number, found `{}`", excerpt(text))));
    }
    let count = text.parse().ok().filter(|&count| count <= limits::COUNT);
    count.ok_or_else(|| {
        syntax(span, format!("this count is larger than {}, which is the limit", limits::COUNT))
    })
}

/// A foreign name as a `.msyn` name can hold it: in NFC, on one line, and with plain spaces.
pub(super) fn clean_name(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|byte| byte.is_ascii_graphic()) {
        return name.into();
    }
    normalised(&name.split_whitespace().collect::<Vec<_>>().join(" ")).into_owned().into()
}

/// A frame in the format's default mode, unless the options give one.
pub(super) fn frame(options: ReadOptions, span: Span, mode: Mode) -> Frame {
    let mut frame = Frame::new(clean_name(options.name).into_owned(), span);
    frame.mode = options.mode.or(Some(mode));
    frame
}

/// The span of `part`, which is a slice of `text`.
pub(super) fn span_of(text: &str, part: &str) -> Span {
    let start = part.as_ptr() as usize - text.as_ptr() as usize;
    Span::new(start, start + part.len())
}

pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}' | '\u{1A}')
}

/// The text after its leading blanks and comments, in any format's style.
pub(super) fn skip_comments(text: &str) -> &str {
    let mut scanner = Scanner::new(text);
    while scanner.rest().starts_with('#') {
        scanner.jump(line_end(text, scanner.at));
    }
    scanner.rest()
}

/// Always stands on a token, past any blanks, `//` and `/* */`.
#[derive(Clone)]
pub(super) struct Scanner<'a> {
    pub text: &'a str,
    pub at: usize,
    /// The end of the last token.
    pub end: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut scanner = Self { text, at: 0, end: 0 };
        scanner.jump(0);
        scanner
    }

    #[inline]
    pub fn jump(&mut self, end: usize) {
        (self.at, self.end) = (end, end);
        loop {
            match self.text.as_bytes()[self.at..] {
                [b' ' | b'\n' | b'\r' | b'\t', ..] => self.at += 1,
                [b'/', b'/', ..] => self.at = line_end(self.text, self.at),
                [b'/', b'*', ..] => match self.text[self.at + 2..].find("*/") {
                    Some(length) => self.at += length + 4,
                    None => return,
                },
                [b'!'..=b'~', ..] | [] => return,
                _ => match self.rest().chars().next().filter(|&it| is_blank(it)) {
                    Some(blank) => self.at += blank.len_utf8(),
                    None => return,
                },
            }
        }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn is_done(&self) -> bool {
        self.at == self.text.len()
    }

    #[inline]
    pub fn sees(&self, symbol: &str) -> bool {
        self.text.as_bytes()[self.at..].starts_with(symbol.as_bytes())
    }

    #[inline]
    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.sees(symbol);
        if found {
            self.jump(self.at + symbol.len());
        }
        found
    }

    pub fn expect(&mut self, symbol: &str) -> Read<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    /// The letters, digits and underscores at the cursor; empty if there are none.
    #[inline]
    pub fn peek_word(&self) -> &'a str {
        let rest = self.rest();
        let ascii = rest
            .bytes()
            .position(|it| !it.is_ascii_alphanumeric() && it != b'_')
            .unwrap_or(rest.len());
        if rest.as_bytes().get(ascii).is_none_or(u8::is_ascii) {
            return &rest[..ascii];
        }
        &rest[..rest.find(|it| !unicode_ident::is_xid_continue(it)).unwrap_or(rest.len())]
    }

    #[inline]
    pub fn word(&mut self, what: &str) -> Read<(&'a str, Span)> {
        let word = self.peek_word();
        if word.is_empty() {
            return Err(self.expected(what));
        }
        let span = Span::new(self.at, self.at + word.len());
        self.jump(span.end as usize);
        Ok((word, span))
    }

    /// Text in double quotes, which has no escapes.
    pub fn string(&mut self) -> Read<(&'a str, Span)> {
        let inner =
            self.rest().strip_prefix('"').ok_or_else(|| self.expected("text in double quotes"))?;
        let length =
            inner.find('"').ok_or_else(|| syntax(self.here(), "this quoted text does not end"))?;
        let span = Span::new(self.at, self.at + length + 2);
        self.jump(span.end as usize);
        Ok((&inner[..length], span))
    }

    /// The word or character at the cursor.
    pub fn here(&self) -> Span {
        let length =
            self.peek_word().len().max(self.rest().chars().next().map_or(0, char::len_utf8));
        if length == 0 { Span::at(self.end) } else { Span::new(self.at, self.at + length) }
    }

    /// From `start` to the end of the last token.
    pub fn since(&self, start: usize) -> Span {
        Span::new(start, self.end.max(start))
    }

    #[cold]
    pub fn expected(&self, what: &str) -> Box<Diagnostic> {
        let found = match self.rest().chars().next() {
            None => "the end of the file".into(),
            _ if self.sees("/*") => "a comment that does not end".into(),
            Some(character) if self.peek_word().is_empty() => describe_character(character),
            Some(_) => format!("`{}`", excerpt(self.peek_word())),
        };
        syntax(self.here(), format!("expected {what}, found {found}"))
    }
}

//! The loop over statements, the token cursor, and recovery. The grammar is in `statements`.

use super::lexer::{Lexeme, Token, token};
use super::lookalikes::{describe_character, diagnose};
use super::tree::{Kind, Role, Statement, SyntaxError, Tree, Word};
use crate::text::{Span, excerpt, line_end};

impl Tree {
    pub fn parse(text: String) -> Self {
        let (tree, _) = parse(&text, 0, |_| false);
        Self { text, ..tree }
    }
}

/// Parses from the start of a line until the text ends or `stop` accepts the start of a line that
/// lies between statements. Returns a tree without its text, and where it ends.
pub(super) fn parse(text: &str, from: usize, stop: impl Fn(usize) -> bool) -> (Tree, usize) {
    let start = Token { lexeme: Lexeme::Newline, span: Span::at(from) };
    let mut parser = Parser {
        text,
        token: start,
        last: start,
        tree: Tree::default(),
        kind: Kind::Unknown,
        braces: 0,
        slip: None,
    };
    parser.advance();
    loop {
        let end = parser.token.span.end as usize;
        match parser.token.lexeme {
            Lexeme::End => return (parser.tree, end),
            Lexeme::Newline if stop(end) => return (parser.tree, end),
            Lexeme::Newline | Lexeme::Semicolon => parser.advance(),
            _ => parser.statement(),
        }
    }
}

pub(super) type Parsed<T = ()> = Result<T, Box<SyntaxError>>;

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub token: Token,
    /// The token before, comments aside.
    pub last: Token,
    tree: Tree,
    /// Of the current statement.
    pub kind: Kind,
    /// The multiset braces that are open.
    pub braces: usize,
    /// An error that parsing could go on after.
    pub slip: Option<Box<SyntaxError>>,
}

impl<'a> Parser<'a> {
    fn statement(&mut self) {
        let (start, first_word) = (self.token.span, self.tree.words.len() as u32);
        (self.kind, self.braces) = (Kind::Unknown, 0);
        let error = self.any_statement().err();
        if error.is_some() {
            self.recover(start);
        }
        let span = start.to(self.last.span);
        let error = self.slip.take().or(error);
        self.tree.statements.push(Statement {
            kind: self.kind,
            span,
            is_broken: error.is_some(),
            first_word,
        });
        if let Some(mut error) = error {
            // What is missing at the end of a statement is reported on its last token.
            if !span.contains(error.span) {
                error.span = self.last.span;
            }
            self.tree.errors.push(diagnose(self.text, span).unwrap_or(*error));
        }
    }

    /// Skips to the end of the statement, or to the brace of a body.
    fn recover(&mut self, start: Span) {
        loop {
            let has_moved = self.token.span != start;
            if (self.last.lexeme, self.token.lexeme) == (Lexeme::Comma, Lexeme::Newline)
                && self.go_on()
            {
                continue;
            }
            match self.token.lexeme {
                Lexeme::Newline | Lexeme::Semicolon | Lexeme::End => return,
                Lexeme::RightBrace if self.braces == 0 => return,
                Lexeme::RightBrace => self.braces -= 1,
                Lexeme::LeftBrace if has_moved && self.braces == 0 && self.opens_body() => return,
                Lexeme::LeftBrace => self.braces += 1,
                _ => {}
            }
            self.advance();
        }
    }

    /// Whether the brace at the cursor starts a body rather than a step.
    fn opens_body(&self) -> bool {
        let rest = &self.text.as_bytes()[self.token.span.end as usize..];
        let next = rest.iter().find(|byte| matches!(byte, b'{' | b'}' | b':' | b'\n' | b'\r'));
        self.kind.is_header() || (self.kind == Kind::Unknown && next != Some(&b'}'))
    }

    #[inline]
    pub fn advance(&mut self) {
        self.last = self.token;
        self.skip();
    }

    #[inline]
    fn skip(&mut self) {
        self.token = token(self.text, self.token.span.end as usize);
        if self.token.lexeme == Lexeme::Comment {
            self.tree.comments.push(self.token.span);
            self.token = token(self.text, self.token.span.end as usize);
        }
    }

    #[inline]
    pub fn eat(&mut self, lexeme: Lexeme) -> bool {
        let found = self.token.lexeme == lexeme;
        if found {
            self.advance();
        }
        found
    }

    pub fn slice(&self, token: Token) -> &'a str {
        &self.text[token.span.range()]
    }

    #[inline]
    pub fn record(&mut self, token: Token, role: Role) {
        let is_plain = matches!(token.lexeme, Lexeme::AsciiName | Lexeme::Digits);
        self.tree.words.push(Word { span: token.span, role, is_plain });
    }

    /// Records the token at the cursor and moves on.
    #[inline]
    pub fn take(&mut self, role: Role) {
        self.record(self.token, role);
        self.advance();
    }

    /// Eats a comma, and the line ends after it.
    pub fn comma(&mut self) -> Parsed<bool> {
        if !self.eat(Lexeme::Comma) {
            return Ok(false);
        }
        if matches!(self.token.lexeme, Lexeme::Newline | Lexeme::RightBrace | Lexeme::End)
            && !self.go_on()
        {
            let error = SyntaxError::new(self.last.span, "nothing follows this comma");
            return Err(error
                .hint("a line that ends in `,` goes on")
                .fix("Remove the comma", self.last.span, "")
                .into());
        }
        Ok(true)
    }

    /// Moves to the next line that has a token, unless that line is plainly a statement of its own.
    fn go_on(&mut self) -> bool {
        let mut first = self.token;
        while matches!(first.lexeme, Lexeme::Newline | Lexeme::Comment) {
            first = token(self.text, first.span.end as usize);
        }
        let second = token(self.text, first.span.end as usize);
        let is_suffix = matches!(self.slice(second), "out" | "in" | "if" | "unless");
        let stands_alone = match first.lexeme {
            Lexeme::End => true,
            Lexeme::RightBrace => self.braces == 0 || self.token.lexeme != Lexeme::Newline,
            _ if second.lexeme == Lexeme::Minus => true,
            _ => {
                let goes_on =
                    second.lexeme.is_id() || matches!(second.lexeme, Lexeme::At | Lexeme::Bang);
                Kind::named(self.slice(first)).is_some() && goes_on && !is_suffix
            }
        };
        while !stands_alone && self.token.lexeme == Lexeme::Newline {
            self.skip();
        }
        !stands_alone
    }

    /// An error at the cursor.
    pub fn expected(&self, what: &str) -> Box<SyntaxError> {
        let (span, found) = (self.token.span, self.slice(self.token));
        let error = |message: String| SyntaxError::new(span, message);
        Box::new(match self.token.lexeme {
            Lexeme::Newline | Lexeme::End | Lexeme::Semicolon => SyntaxError::new(
                self.last.span,
                format!("expected {what} after `{}`", excerpt(self.slice(self.last))),
            ),
            Lexeme::UnclosedQuote => error("this quoted name does not end".into())
                .hint("close it with `\"` on the same line")
                .fix("Close the quote", Span::at(line_end(self.text, span.start as usize)), "\""),
            Lexeme::BadEscape => error("a quoted name has no such escape".into())
                .hint("the escapes are `\\\"` and `\\\\`"),
            Lexeme::DigitsThenName => {
                let (digits, name) =
                    found.split_at(found.find(|it: char| !it.is_ascii_digit()).unwrap_or(0));
                let (digits, name) = (excerpt(digits), excerpt(name));
                error(format!("`{digits}{name}` is neither a name nor a number")).hint(format!(
                    "write `{digits}*{name}` for a count, or put the name in double quotes"
                ))
            }
            Lexeme::Stray | Lexeme::Bang | Lexeme::At => {
                let character = describe_character(found.chars().next().unwrap_or_default());
                error(format!("expected {what}, found {character}"))
                    .hint(match found {
                    "!" | "@" if self.kind == Kind::Run => "a run is written `run @q a !b 2*c {a, b} !*`",
                    "/" | "%" => "a comment starts with `//` or `#`",
                    "(" => "a rule sends with `a out` or `a in child`; a name with `(` goes in double quotes",
                    _ => "a name with such a character goes in double quotes",
                })
            }
            _ => error(format!("expected {what}, found `{}`", excerpt(found))),
        })
    }
}

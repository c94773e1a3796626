//! The formatter. It sets spacing, indentation and spelling, and keeps the author's line breaks,
//! line ends, order and comments. A body of several lines gets its braces apart from its statements.

use super::lexer::{Lexeme, Token, tokens};
use super::outline::Outline;
use super::tree::{Kind, Role, Tree};
use crate::text::{Span, newline_of};

/// `None` if the text has a syntax error. `indent` is one level.
pub fn format(tree: &Tree, indent: &str) -> Option<String> {
    let outline = Outline::of(tree);
    if !tree.errors.is_empty()
        || !outline.errors.is_empty()
        || outline.blocks.iter().any(|it| it.too_deep.is_some())
    {
        return None;
    }
    let mut writer = Writer {
        tree,
        indent,
        out: String::with_capacity(tree.text.len()),
        depth: 0,
        breaks: Vec::new(),
    };
    writer.out.extend(tree.text.starts_with('\u{FEFF}').then_some('\u{FEFF}'));
    let mut is_tall = vec![false; tree.statements.len()];
    let bodies =
        outline.blocks.iter().flat_map(|block| block.membranes.iter().chain([&block.body]));
    for (begin, end) in bodies.filter_map(|body| body.begin.zip(body.end)) {
        let tall = tree
            .slice(tree.statements[begin].span.to(tree.statements[end].span))
            .contains(['\n', '\r']);
        (is_tall[begin + 1], is_tall[end]) = (is_tall[begin + 1] || tall, is_tall[end] || tall);
    }
    let (mut done, mut before, newline) = (0, None, newline_of(&tree.text));
    for (at, statement) in tree.statements.iter().enumerate() {
        writer.gap(Span { start: done, end: statement.span.start });
        writer.depth -= usize::from(statement.kind == Kind::End);
        if is_tall[at] && writer.breaks.is_empty() {
            writer.breaks.push(newline);
        }
        writer.lead(match (before, statement.kind) {
            (Some(Kind::Begin), Kind::End) => "",
            (Some(Kind::Begin), _) | (_, Kind::Begin | Kind::End) => " ",
            _ => "; ",
        });
        writer.statement(at);
        writer.depth += usize::from(statement.kind == Kind::Begin);
        (done, before) = (statement.span.end, Some(statement.kind));
    }
    writer.gap(Span::new(done as usize, tree.text.len()));
    if !writer.is_at_start() {
        writer.out += writer.breaks.first().copied().unwrap_or(newline);
    }
    Some(writer.out)
}

struct Writer<'a> {
    tree: &'a Tree,
    indent: &'a str,
    out: String,
    depth: usize,
    /// The line ends since the last thing written.
    breaks: Vec<&'a str>,
}

impl Writer<'_> {
    fn is_at_start(&self) -> bool {
        self.out.is_empty() || self.out == "\u{FEFF}"
    }

    /// Starts the next piece: on a new line after at most one blank one, or else after `separator`.
    fn lead(&mut self, separator: &str) {
        if self.is_at_start() {
            self.breaks.clear();
        } else if self.breaks.is_empty() {
            self.out += separator;
        } else {
            self.out.extend(self.breaks.drain(..).take(2));
            self.out.extend(std::iter::repeat_n(self.indent, self.depth));
        }
    }

    fn gap(&mut self, span: Span) {
        tokens(&self.tree.text, span).for_each(|token| _ = self.trivia(token));
    }

    /// Returns whether the token was a line end or a comment.
    fn trivia(&mut self, token: Token) -> bool {
        let text = self.tree.slice(token.span);
        match token.lexeme {
            // A CR and an LF with blanks between them would join into one line end.
            Lexeme::Newline if text == "\n" && self.breaks.last() == Some(&"\r") => {
                self.breaks.push("\r")
            }
            Lexeme::Newline => self.breaks.push(text),
            Lexeme::Comment => {
                self.lead(" ");
                self.out += text.trim_end();
            }
            _ => return false,
        }
        true
    }

    fn statement(&mut self, at: usize) {
        let (tree, statement) = (self.tree, self.tree.statements[at]);
        let all: Vec<Token> = tokens(&tree.text, statement.span).collect();
        let is_bare_step = statement.kind == Kind::Arc
            && !matches!(all[2].lexeme, Lexeme::LeftBrace | Lexeme::EmptySet);
        let is_arc = statement.kind == Kind::Arc;
        self.depth += 1;
        let (mut next, mut glued) = (0, true);
        while let Some(&token) = all.get(next) {
            next += 1;
            if self.trivia(token) {
                continue;
            }
            let mut text = tree.slice(token.span);
            let (glued_before, glued_after) = match token.lexeme {
                Lexeme::Comma | Lexeme::Colon | Lexeme::RightBrace => (true, false),
                Lexeme::Minus if statement.kind == Kind::Require => (true, true),
                Lexeme::LeftBrace | Lexeme::Minus | Lexeme::Bang | Lexeme::At => (false, true),
                Lexeme::Times if all[next - 2].lexeme == Lexeme::Bang => (true, false),
                Lexeme::Times => (true, true),
                Lexeme::Arrow => (is_arc, false),
                _ => (false, false),
            };
            if next > 1 {
                self.lead(if glued || glued_before { "" } else { " " });
            }
            glued = glued_after;
            match token.lexeme {
                Lexeme::Minus if is_bare_step => text = "-{",
                Lexeme::Arrow => text = if is_bare_step { "}->" } else { "->" },
                Lexeme::EmptySet => text = "{}",
                _ if token.lexeme.is_name()
                    && all.get(next).is_some_and(|it| it.lexeme == Lexeme::Times) =>
                {
                    self.out.extend([tree.slice(all[next + 1].span), "*"]);
                    next += 2;
                }
                _ if text == "realizes"
                    && tree
                        .word_at(token.span.start as usize)
                        .is_some_and(|it| it.1.role == Role::Keyword) =>
                {
                    text = "realises";
                }
                _ => {}
            }
            self.out += text;
        }
        self.depth -= 1;
    }
}

//! A statement cut up as a reader of papers would, in print or in TeX.

use unicode_ident::is_xid_continue;

use crate::syntax::lexer::{Lexeme, starts_name, token};
use crate::syntax::lookalikes::lookalike;
use crate::syntax::tree::Tree;
use crate::text::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    /// As it would be written, so perhaps in quotes.
    Name(String),
    Number(String),
    /// A count as a superscript.
    Raised(String),
    Dash,
    Arrow,
    Mark(char),
}

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

pub(super) fn of(tree: &Tree, statement: Span) -> Vec<(Piece, Span)> {
    let (mut at, end, mut pieces) = (statement.start as usize, statement.end as usize, Vec::new());
    while let Some(first) = tree.text.get(at..end).and_then(|rest| rest.chars().next()) {
        let known = token(&tree.text, at);
        let (piece, length) = match known.lexeme {
            _ if first.is_whitespace() || first == '$' => (None, first.len_utf8()),
            Lexeme::Comment => (None, known.span.end as usize - at),
            Lexeme::Quoted => {
                (Some(Piece::Name(tree.slice(known.span).into())), known.span.end as usize - at)
            }
            _ => {
                let (piece, length) = piece(first, &tree.text[at..end]);
                (Some(piece), length)
            }
        };
        pieces.extend(piece.map(|it| (it, Span::new(at, at + length))));
        at += length;
    }
    pieces
}

/// The piece that the text starts with, and its length.
fn piece(first: char, text: &str) -> (Piece, usize) {
    let run = |from: usize, fits: &dyn Fn(char) -> bool| {
        text[from..].find(|it| !fits(it)).map_or(text.len(), |it| from + it)
    };
    let meant = |it: char| lookalike(it).map_or("", |it| it.1);
    let is_dash = |it: char| it == '-' || it == '=' || meant(it) == "-";
    let is_arrow = |it: char| it == '→' || meant(it) == "->";
    match first {
        '0'..='9' => {
            let end = run(0, &|it| it.is_ascii_digit());
            (Piece::Number(text[..end].into()), end)
        }
        '^' if text[1..].starts_with('{') => match run(2, &|it| it.is_ascii_digit()) {
            end if end > 2 && text[end..].starts_with('}') => {
                (Piece::Raised(text[2..end].into()), end + 1)
            }
            _ => (Piece::Mark('^'), 1),
        },
        '\\' => {
            let end = run(1, &|it| it.is_ascii_alphabetic());
            let piece = match &text[1..end] {
                "to" | "rightarrow" | "longrightarrow" => Piece::Arrow,
                "lambda" | "epsilon" | "varepsilon" => Piece::Name("λ".into()),
                "delta" => Piece::Name("δ".into()),
                _ => Piece::Mark('\\'),
            };
            (piece, end)
        }
        _ if SUPERSCRIPTS.contains(first) => {
            let end = run(0, &|it| SUPERSCRIPTS.contains(it));
            (Piece::Raised(plain(&text[..end])), end)
        }
        _ if starts_name(first) => {
            let is_inner = |it| {
                is_xid_continue(it)
                    || it == '\''
                    || SUBSCRIPTS.contains(it)
                    || meant(it).starts_with('\'')
            };
            let end = run(0, &is_inner);
            (Piece::Name(plain(&text[..end])), end)
        }
        _ if is_dash(first) || is_arrow(first) => {
            let end = run(0, &is_dash);
            match text[end..].chars().next().filter(|&it| it == '>' || is_arrow(it)) {
                Some(head) => (Piece::Arrow, end + head.len_utf8()),
                None => (if &text[..end] == "=" { Piece::Mark('=') } else { Piece::Dash }, end),
            }
        }
        _ if meant(first) == "{}" => (Piece::Mark('∅'), first.len_utf8()),
        _ => (Piece::Mark(meant(first).parse().unwrap_or(first)), first.len_utf8()),
    }
}

/// With ordinary digits and primes.
fn plain(text: &str) -> String {
    let plain = |character: char| {
        let digit = SUPERSCRIPTS.chars().chain(SUBSCRIPTS.chars()).position(|it| it == character);
        let prime = lookalike(character).map(|it| it.1).filter(|it| it.starts_with('\''));
        digit.map(|it| (it % 10).to_string()).or(prime.map(Into::into)).unwrap_or(character.into())
    };
    text.chars().map(plain).collect()
}

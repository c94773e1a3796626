//! What each word is, for semantic colouring.

use memsyn_core::syntax::{Role, Tree};
use memsyn_core::text::Span;

use super::symbols::{Sort, classify};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Keyword,
    Number,
    Comment,
    Name(Sort),
}

/// In order, each with whether it is a declaration. No token spans a line end.
pub fn tokens(tree: &Tree, within: Span) -> Vec<(Span, Colour, bool)> {
    let first = tree.statement_before(within.start as usize).unwrap_or(0);
    let mut tokens = Vec::new();
    for at in (first..tree.statements.len())
        .take_while(|&at| tree.statements[at].span.start <= within.end)
    {
        for word in tree.words_of(at).iter().filter(|word| word.span.meets(within)) {
            let (colour, is_declaration) =
                match (classify(tree.statements[at].kind, word), word.role) {
                    (Some((sort, is_declaration)), _) => (Colour::Name(sort), is_declaration),
                    (_, Role::CountBefore | Role::CountAfter) => (Colour::Number, false),
                    (_, Role::Brace | Role::Arrow | Role::Above | Role::At) => continue,
                    _ => (Colour::Keyword, false),
                };
            tokens.push((word.span, colour, is_declaration));
        }
    }
    tokens.extend(
        tree.comments
            .iter()
            .filter(|span| span.meets(within))
            .map(|&span| (span, Colour::Comment, false)),
    );
    tokens.sort_by_key(|token| token.0);
    tokens
}

//! A parsed file: a flat list of statements, each with the spans of its words.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::model::Notation;
use crate::text::{Edit, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockKind {
    Spec,
    Net(Notation),
}

impl BlockKind {
    pub fn word(self) -> &'static str {
        match self {
            BlockKind::Spec => "spec",
            BlockKind::Net(notation) => notation.word(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The header of a block, without its brace.
    Block(BlockKind),
    Membrane,
    Locality,
    /// The braces of a body.
    Begin,
    End,
    Mode,
    Semantics,
    Allow,
    Require,
    Equivalence,
    Actions,
    Initial,
    Open,
    Arc,
    Run,
    Place,
    Objects,
    Transition(Notation),
    Priority,
    Priorities,
    Environment,
    Unknown,
}

impl Kind {
    pub const KEYWORDS: [(&'static str, Kind); 21] = [
        ("spec", Kind::Block(BlockKind::Spec)),
        ("net", Kind::Block(BlockKind::Net(Notation::Net))),
        ("system", Kind::Block(BlockKind::Net(Notation::System))),
        ("membrane", Kind::Membrane),
        ("locality", Kind::Locality),
        ("mode", Kind::Mode),
        ("semantics", Kind::Semantics),
        ("allow", Kind::Allow),
        ("actions", Kind::Actions),
        ("initial", Kind::Initial),
        ("open", Kind::Open),
        ("place", Kind::Place),
        ("objects", Kind::Objects),
        ("transition", Kind::Transition(Notation::Net)),
        ("rule", Kind::Transition(Notation::System)),
        ("run", Kind::Run),
        ("equivalence", Kind::Equivalence),
        ("require", Kind::Require),
        ("priority", Kind::Priority),
        ("priorities", Kind::Priorities),
        ("environment", Kind::Environment),
    ];

    pub fn named(word: &str) -> Option<Kind> {
        Self::KEYWORDS.iter().find(|entry| entry.0 == word).map(|entry| entry.1)
    }

    /// Whether a body may follow.
    pub fn is_header(self) -> bool {
        matches!(self, Kind::Block(_) | Kind::Membrane | Kind::Locality)
    }

    /// The one kind of block that may hold the statement, if there is only one.
    pub fn belongs_in(self) -> Option<BlockKind> {
        match self {
            Kind::Allow
            | Kind::Require
            | Kind::Equivalence
            | Kind::Actions
            | Kind::Initial
            | Kind::Open
            | Kind::Arc
            | Kind::Run => Some(BlockKind::Spec),
            Kind::Place => Some(BlockKind::Net(Notation::Net)),
            Kind::Objects | Kind::Priority | Kind::Priorities | Kind::Environment => {
                Some(BlockKind::Net(Notation::System))
            }
            Kind::Transition(notation) => Some(BlockKind::Net(notation)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Keyword,
    /// The name that the statement introduces: of a block, membrane, place, transition or rule.
    Name,
    /// The spec after `realises`.
    Spec,
    /// A mode, a semantics, a kind of guard, a class, an equivalence or a kind of priorities.
    Value,
    State,
    Action,
    /// A place or object in a multiset.
    Element,
    CountBefore,
    /// After `*`, `^` or `=`.
    CountAfter,
    Out,
    In,
    /// The membrane after `in`.
    Target,
    /// A multiset's brace or `∅`; not recorded in arcs.
    Brace,
    /// The arrow of a transition or rule.
    Arrow,
    If,
    Unless,
    Dissolves,
    /// The `>` of a priority.
    Above,
    /// In a run: `!`, `@`, and the `*` of `!*`.
    Bang,
    At,
    Star,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub span: Span,
    pub role: Role,
    /// Unquoted ASCII, so its text is its name.
    pub(super) is_plain: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Statement {
    pub kind: Kind,
    pub span: Span,
    /// It has a syntax error, and only the words before that.
    pub is_broken: bool,
    pub(super) first_word: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    pub hint: Option<String>,
    /// A title and what it does.
    pub fix: Option<(String, Edit)>,
}

impl SyntaxError {
    pub(super) fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), hint: None, fix: None }
    }

    pub(super) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub(super) fn fix(self, title: impl Into<String>, span: Span, text: impl Into<String>) -> Self {
        Self { fix: Some((title.into(), Edit::new(span, text))), ..self }
    }

    /// Offers `right` in place of the word that the error points at.
    pub(super) fn suggest(self, right: &str) -> Self {
        let span = self.span;
        self.hint(format!("did you mean `{right}`?")).fix(
            format!("Change to `{right}`"),
            span,
            right,
        )
    }
}

/// Parsing always gives a tree. Every list is in the order of the text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    pub text: String,
    pub statements: Vec<Statement>,
    pub words: Vec<Word>,
    pub comments: Vec<Span>,
    /// At most one for each statement, and within it.
    pub errors: Vec<SyntaxError>,
}

impl Tree {
    pub fn words_of(&self, statement: usize) -> &[Word] {
        &self.words[self.first_word(statement)..self.first_word(statement + 1)]
    }

    pub(super) fn first_word(&self, statement: usize) -> usize {
        self.statements.get(statement).map_or(self.words.len(), |it| it.first_word as usize)
    }

    pub fn word_with(&self, statement: usize, role: Role) -> Option<&Word> {
        self.words_of(statement).iter().find(|word| word.role == role)
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The name that a word stands for: without quotes, and in NFC.
    pub fn name(&self, word: &Word) -> Cow<'_, str> {
        let text = self.slice(word.span);
        if word.is_plain {
            return text.into();
        }
        let Some(inner) = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
            return normalised(text);
        };
        if !inner.contains('\\') {
            return normalised(inner);
        }
        let mut characters = inner.chars();
        let unescaped = std::iter::from_fn(|| {
            characters.next().and_then(|c| if c == '\\' { characters.next() } else { Some(c) })
        });
        unescaped.nfc().collect::<String>().into()
    }

    /// The last statement that starts at or before the offset.
    pub fn statement_before(&self, offset: usize) -> Option<usize> {
        self.statements.partition_point(|it| it.span.start as usize <= offset).checked_sub(1)
    }

    /// The statement under a cursor.
    pub fn statement_at(&self, offset: usize) -> Option<usize> {
        self.statement_before(offset).filter(|&at| self.statements[at].span.touches(offset))
    }

    /// The word under a cursor, with its statement.
    pub fn word_at(&self, offset: usize) -> Option<(usize, &Word)> {
        let is_name = |word: &&Word| {
            !matches!(
                word.role,
                Role::Brace | Role::Arrow | Role::Above | Role::Bang | Role::At | Role::Star
            )
        };
        let word = self.words
            [..self.words.partition_point(|word| word.span.start as usize <= offset)]
            .iter()
            .rev()
            .take_while(|word| word.span.touches(offset))
            .find(is_name)?;
        Some((self.statement_before(word.span.start as usize)?, word))
    }

    pub fn comments_in(&self, span: Span) -> &[Span] {
        let from = self.comments.partition_point(|it| it.start < span.start);
        &self.comments[from..self.comments.partition_point(|it| it.start < span.end).max(from)]
    }
}

/// Names are compared in NFC.
pub fn normalised(name: &str) -> Cow<'_, str> {
    if name.is_ascii() || is_nfc(name) {
        name.into()
    } else {
        name.nfc().collect::<String>().into()
    }
}

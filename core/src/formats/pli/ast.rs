//! A P-Lingua program as written.

use super::expression::Expression;
use crate::text::Span;

/// `x{i, j+1}`: an object or a label. A label `{i}` has no stem.
#[derive(Debug)]
pub(super) struct Name<'a> {
    pub stem: &'a str,
    pub indices: Vec<Expression<'a>>,
    pub span: Span,
}

pub(super) type Bag<'a> = Vec<(Name<'a>, Option<Expression<'a>>)>;

/// Objects and membranes side by side.
#[derive(Debug, Default)]
pub(super) struct Contents<'a> {
    pub objects: Bag<'a>,
    pub membranes: Vec<Membrane<'a>>,
}

#[derive(Debug)]
pub(super) struct Membrane<'a> {
    pub label: Option<Name<'a>>,
    pub inside: Contents<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub(super) enum Action<'a> {
    Structure(Contents<'a>),
    /// `@ms(label) = …`, or `+=` if it adds.
    Objects {
        label: Name<'a>,
        objects: Bag<'a>,
        adds: bool,
    },
    /// `[u --> v]'h`: both sides are what is inside the membrane.
    Evolution {
        label: Name<'a>,
        left: Contents<'a>,
        right: Contents<'a>,
    },
    /// `[u]'h --> w [v]'h`: both sides show the membrane from outside.
    Communication {
        left: Contents<'a>,
        right: Contents<'a>,
    },
    Call(&'a str, Vec<Expression<'a>>),
    Let(&'a str, Expression<'a>),
    Group(Vec<Statement<'a>>),
}

/// `low <= variable <= high`; strict bounds are moved by one.
#[derive(Debug)]
pub(super) struct Range<'a> {
    pub variable: &'a str,
    pub low: (Expression<'a>, i64),
    pub high: (Expression<'a>, i64),
}

#[derive(Debug)]
pub(super) struct Statement<'a> {
    pub action: Action<'a>,
    /// The last one is the outermost loop.
    pub ranges: Vec<Range<'a>>,
    pub conditions: Vec<Expression<'a>>,
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct Module<'a> {
    pub parameters: Vec<&'a str>,
    pub body: Vec<Statement<'a>>,
    pub span: Span,
}

#[derive(Debug, Default)]
pub(super) struct Program<'a> {
    pub globals: Vec<Statement<'a>>,
    pub modules: rustc_hash::FxHashMap<&'a str, Module<'a>>,
}

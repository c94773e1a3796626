//! A P-Lingua program as written.

use super::dialect::Dialect;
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

/// Among a bag's objects, this stands for dissolution. No object can have the name.
pub(super) const DISSOLUTION: &str = "@d";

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
    /// `(2) rule`.
    Ranked(Expression<'a>, Box<Action<'a>>),
    Call(&'a str, Vec<Expression<'a>>),
    Let(Name<'a>, Expression<'a>),
    /// `x += 2` and its like, with the operation.
    Update(Name<'a>, &'static str, Option<Expression<'a>>),
    Group(Vec<Statement<'a>>),
}

/// `low <= variable <= high`; each bound with whether it is strict.
#[derive(Debug)]
pub(super) struct Range<'a> {
    pub variable: &'a str,
    pub low: (Expression<'a>, bool),
    pub high: (Expression<'a>, bool),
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

#[derive(Debug)]
pub(super) struct Program<'a> {
    pub dialect: Dialect,
    /// The dialect's own tool would take it, as far as its syntax goes.
    pub is_native: bool,
    pub globals: Vec<Statement<'a>>,
    /// By [`module_key`].
    pub modules: rustc_hash::FxHashMap<(String, usize), Module<'a>>,
}

/// pLinguaCore knows a module by its name in any case, and P-Lingua 5 by its name and parameters.
pub(super) fn module_key(dialect: Dialect, name: &str, parameters: usize) -> (String, usize) {
    match dialect {
        Dialect::Core => (name.to_ascii_lowercase(), 0),
        Dialect::Five => (name.to_owned(), parameters),
    }
}

//! What is said about an input, and where.

use std::fmt;

use crate::diagnostic::Diagnostic;
use crate::text::LineIndex;

/// A diagnostic, as `memsyn check --format json` gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// Such as `state-separation`.
    pub code: &'static str,
    /// Otherwise it is a warning or a note.
    pub is_error: bool,
    /// From 1. For a spec that was built in code, it counts the calls, of which
    /// [`Spec::builder`](crate::Spec::builder) is the first.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    /// The problem, in one line. Any further lines give details. The wording may change.
    pub message: String,
    /// The remedy, where one is known.
    pub hint: Option<String>,
    /// The states that it is about, such as those that cannot be told apart.
    pub states: Vec<String>,
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}: {}: {}", self.line, self.column, self.code, self.message)
    }
}

/// Without a text, a span starts at the number of calls before its own.
pub(super) fn messages(text: Option<&str>, diagnostics: Vec<Diagnostic>) -> Vec<Message> {
    let lines = text.filter(|_| !diagnostics.is_empty()).map(LineIndex::new);
    let message = |it: Diagnostic| {
        let at = it.span.start as usize;
        let (line, column) = lines.as_ref().map_or((at + 1, 1), |lines| lines.locate(at));
        let Diagnostic { code, message, hint, states, .. } = it;
        Message {
            code: code.name(),
            is_error: code.is_error(),
            line,
            column,
            message,
            hint,
            states,
        }
    };
    diagnostics.into_iter().map(message).collect()
}

/// Why a value cannot be read, built, translated or written. An unrealisable spec is no error, and
/// neither is a limit: see [`Verdict`](crate::Verdict).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    summary: String,
    messages: Vec<Message>,
}

impl Error {
    /// Every fault that has a place in the input, in order. There is none for a refusal to write.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    pub(super) fn new(summary: impl Into<String>) -> Self {
        Self { summary: summary.into(), messages: Vec::new() }
    }

    pub(super) fn of(mut messages: Vec<Message>) -> Self {
        messages.sort_by_key(|it| (it.line, it.column));
        let first = messages.first().map(Message::to_string).unwrap_or_default();
        let summary = match messages.len() {
            0 | 1 => first,
            count => format!("{first} (and {} more)", count - 1),
        };
        Self { summary, messages }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.summary)
    }
}

impl std::error::Error for Error {}

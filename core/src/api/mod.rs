//! The supported interface: `.msyn` text in, messages or text out.

use std::sync::Arc;

use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic};
use crate::document::{Document, lower};
use crate::limits;
use crate::model::Notation;
use crate::report::{Analysis, Cache, Detail, undecided};
use crate::syntax::{Tree, print};
use crate::text::{LineIndex, Span};

/// A diagnostic, as `memsyn check --format json` gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// Such as `state-separation`.
    pub code: &'static str,
    /// Otherwise it is a warning or a note.
    pub is_error: bool,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    pub message: String,
    /// The inseparable class, or the state that is not closed.
    pub states: Vec<String>,
}

/// Checks every block of a `.msyn` file.
pub fn check(text: &str) -> Vec<Message> {
    let found = analyse(text)
        .map(|it| it.diagnostics(Detail::Everything).into_iter().map(|entry| entry.1).collect());
    messages(text, found.unwrap_or_else(|error| vec![*error]))
}

/// A membrane system for the first spec in the text, or a net if the spec has localities.
///
/// # Errors
///
/// The reasons why there is none, or an `undecided` message if a limit was reached.
pub fn synthesise(text: &str) -> Result<String, Vec<Message>> {
    let analysis = analyse(text).map_err(|error| messages(text, vec![*error]))?;
    let document = &analysis.document;
    let Some(index) = document.blocks.iter().position(|block| block.spec().is_some()) else {
        let none = Diagnostic::new(Code::MissingSpec, Span::at(0), "there is no spec in this text");
        return Err(messages(text, [document.diagnostics.clone(), vec![none]].concat()));
    };
    match analysis.spec_check(index).map_or(Ok(None), |check| check.result(&Budget::default())) {
        Ok(Some((net, _))) => {
            Ok(print::net(&document.adopt(net, net.notation_for(Notation::System))))
        }
        Ok(None) => Err(messages(text, analysis.diagnostics_of(index, Detail::Everything))),
        Err(stop) => Err(messages(text, vec![undecided(document.blocks[index].map.name, &stop)])),
    }
}

fn analyse(text: &str) -> Result<Analysis, Box<Diagnostic>> {
    if text.len() > limits::FILE_BYTES {
        return Err(Diagnostic::too_long().into());
    }
    let document: Document = lower(Arc::new(Tree::parse(text.to_owned())), None);
    Ok(Analysis::new(Arc::new(document), &mut Cache::default(), &Budget::default())
        .map_err(|stop| undecided(Span::at(0), &stop))?)
}

fn messages(text: &str, diagnostics: Vec<Diagnostic>) -> Vec<Message> {
    let lines = LineIndex::new(text);
    let message = |it: Diagnostic| {
        let (line, column) = lines.locate(it.span.start as usize);
        Message {
            code: it.code.name(),
            is_error: it.code.is_error(),
            line,
            column,
            message: it.message,
            states: it.states,
        }
    };
    diagnostics.into_iter().map(message).collect()
}

//! `.msyn` text in, messages or text out.

use std::sync::Arc;

use super::message::{Message, messages};
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic};
use crate::document::{Document, lower};
use crate::limits;
use crate::model::Notation;
use crate::report::{Analysis, Cache, Detail, undecided};
use crate::syntax::{Tree, print};
use crate::text::Span;

/// Checks every block of a `.msyn` file, on the default budget.
///
/// A block that meets a limit gets the warning `undecided`, so a list without errors is not yet a
/// yes. [`Spec::decide`](crate::Spec::decide) tells the three answers apart.
pub fn check(text: &str) -> Vec<Message> {
    let found = parse(text).and_then(|document| analyse(document, |_| true));
    let found = found.map(|it| it.diagnostics(Detail::Everything).into_iter().map(|it| it.1));
    messages(Some(text), found.map_or_else(|errors| errors, Iterator::collect))
}

/// A membrane system for the first spec in the text, or a net if the spec has localities.
///
/// # Errors
///
/// The text's syntax errors, the reasons why there is no system, or an `undecided` message if a
/// limit was reached.
pub fn synthesise(text: &str) -> Result<String, Vec<Message>> {
    first_result(text).map_err(|errors| messages(Some(text), errors))
}

fn first_result(text: &str) -> Result<String, Vec<Diagnostic>> {
    let document = parse(text)?;
    let Some(index) = document.blocks.iter().position(|block| block.spec().is_some()) else {
        let none = Diagnostic::new(Code::MissingSpec, Span::at(0), "there is no spec in this text");
        return Err([document.diagnostics.clone(), vec![none]].concat());
    };
    let (name, unread) = (document.blocks[index].map.name, document.unread(None));
    if !unread.is_empty() {
        return Err(unread);
    }
    let analysis = analyse(document, |block| block == index)?;
    match analysis.spec_check(index).map_or(Ok(None), |check| check.result(&Budget::default())) {
        Ok(Some((net, _))) => {
            Ok(print::net(&analysis.document.adopt(net, net.notation_for(Notation::System))))
        }
        Ok(None) => Err(analysis.diagnostics_of(index, Detail::Everything)),
        Err(stop) => Err(vec![undecided(name, &stop)]),
    }
}

fn parse(text: &str) -> Result<Document, Vec<Diagnostic>> {
    if text.len() > limits::FILE_BYTES {
        return Err(vec![Diagnostic::too_long()]);
    }
    Ok(lower(Arc::new(Tree::parse(text.to_owned())), None))
}

fn analyse(
    document: Document,
    wanted: impl Fn(usize) -> bool,
) -> Result<Analysis, Vec<Diagnostic>> {
    Analysis::of_blocks(Arc::new(document), wanted, &mut Cache::default(), &Budget::default())
        .map_err(|stop| vec![undecided(Span::at(0), &stop)])
}

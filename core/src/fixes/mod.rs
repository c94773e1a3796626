//! Quick fixes and other actions, as plain edits. Each has been tried on the model before it is offered.

mod blocks;
mod edit;
mod fixer;
mod places;
mod plain;
mod played;
mod repairs;
mod spanning;
mod whole;

pub use blocks::{Task, is_mendable, offered_at, perform};
pub use fixer::Fix;
pub use played::save_run;
pub use whole::{MENDABLE, Mended, Pinned, Remedy, mend};

use crate::budget::{Budget, Outcome, optional};
use crate::diagnostic::{Code, Diagnostic, Subject};
use crate::document::Document;
use crate::report::Analysis;
use crate::syntax::textbook;
use crate::text::{Edit, difference};
use fixer::Fixer;

/// The fixes for one diagnostic, the best first.
pub fn for_diagnostic(
    analysis: &Analysis,
    block: Option<usize>,
    diagnostic: &Diagnostic,
    budget: &Budget,
) -> Outcome<Vec<Fix>> {
    let mut fixes = Vec::new();
    for subject in &diagnostic.subjects {
        if let Subject::Edit(title, edit) = subject {
            fixes.push(Fix { title: title.clone(), edits: vec![edit.clone()], is_drastic: false });
        } else if let Some(index) = block {
            let budget = budget.apart();
            let mut fixer = Fixer::new(analysis, index, &budget);
            optional(fixer.fix(diagnostic, subject))?;
            fixes.extend(fixer.fixes);
        }
    }
    Ok(fixes)
}

/// Rewrites all notation from books and papers, if the document has any.
pub fn fix_all(document: &Document) -> Option<Fix> {
    let mut all =
        document.blocks.iter().flat_map(|it| &it.diagnostics).chain(&document.diagnostics);
    all.find(|it| matches!(it.code, Code::Syntax | Code::SymbolAsObject))?;
    let text = textbook::rewritten(document.syntax()?.0)?;
    let (span, new) = difference(document.text(), &text);
    let title = "Fix all textbook notation".into();
    Some(Fix { title, edits: vec![Edit::new(span, new)], is_drastic: false })
}

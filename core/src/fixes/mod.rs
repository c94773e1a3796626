//! Quick fixes and other actions, as plain edits. Each has been tried on the model before it is offered.

mod blocks;
mod edit;
mod places;
mod plain;
mod repairs;
mod spanning;

pub use blocks::{Task, offered_at, perform};

use crate::budget::{Budget, Outcome, optional};
use crate::diagnostic::{Code, Diagnostic, Subject};
use crate::document::{Block, Document};
use crate::report::Analysis;
use crate::syntax::textbook;
use crate::text::{Edit, difference};
use edit::Editor;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// Sorted and disjoint.
    pub edits: Vec<Edit>,
    /// It discards something that the user wrote, without having been shown to be the least that helps.
    pub is_drastic: bool,
}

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
            let budget = budget.slice(budget.limit());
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

/// Collects fixes for one block.
struct Fixer<'a> {
    analysis: &'a Analysis,
    index: usize,
    block: &'a Block,
    budget: &'a Budget,
    fixes: Vec<Fix>,
    is_drastic: bool,
}

impl<'a> Fixer<'a> {
    fn new(analysis: &'a Analysis, index: usize, budget: &'a Budget) -> Self {
        Self {
            analysis,
            index,
            block: &analysis.document.blocks[index],
            budget,
            fixes: Vec::new(),
            is_drastic: false,
        }
    }

    fn fix(&mut self, diagnostic: &Diagnostic, subject: &Subject) -> Outcome<()> {
        match (subject, diagnostic.code) {
            (Subject::Edit(..), _) => {}
            (Subject::Statement, _) => self.drastically().remove_statement(diagnostic.span),
            // The fixes below compare models, and a broken statement is in none.
            _ if self.block.has(Code::Syntax) => {}
            (&Subject::Action(action), Code::UnusedAction) => {
                self.drastically().remove_action(action)
            }
            (&Subject::Action(action), _) => self.locate_action(action)?,
            (&Subject::State(state), Code::UnreachableState) => self.reach_state(state),
            (&Subject::State(state), _) => self.close_state(state),
            (&Subject::Arc(arc), _) => self.mend_arc(arc),
            (Subject::Undeclared(name), _) => self.declare_place(name, diagnostic.span),
            (&Subject::Flow(_, side, _), Code::RealisesMismatch) => self.allow_guard(side),
            (&Subject::Flow(transition, side, place), _) => self.span_flow(transition, side, place),
            (&Subject::Transition(transition), _) => self.fill_preset(transition)?,
            (&Subject::Failure(failure), _) => self.repair(failure)?,
            (&Subject::WrongPlace(place), _) => self.mend_place(place)?,
            (&Subject::Unseparated(a, b), _) => self.separate(a, b)?,
            (Subject::Unblocked(state, step), _) => self.block_step(*state, step)?,
            (Subject::MissingRules, _) => self.supply_rules()?,
            (Subject::MissingMembranes, _) => self.supply_membranes(),
            (Subject::Homeless, _) => self.house(diagnostic.span),
            (Subject::CountInSet, _) => self.drop_counts(),
            (Subject::Outgrown, _) => self.drastically().regenerate()?,
        }
        Ok(())
    }

    /// Marks all that is offered from here on.
    fn drastically(&mut self) -> &mut Self {
        self.is_drastic = true;
        self
    }

    fn offer(&mut self, title: impl Into<String>, edit: impl FnOnce(Editor) -> Vec<Edit>) {
        self.offer_in(self.index, title, edit);
    }

    fn offer_in(
        &mut self,
        block: usize,
        title: impl Into<String>,
        edit: impl FnOnce(Editor) -> Vec<Edit>,
    ) {
        let edits = Editor::new(&self.analysis.document, block).map(edit).unwrap_or_default();
        if !edits.is_empty() {
            self.fixes.push(Fix { title: title.into(), edits, is_drastic: self.is_drastic });
        }
    }
}

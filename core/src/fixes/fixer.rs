//! Collects the fixes for one block. Each kind is in a file of its own.

use super::edit::Editor;
use crate::budget::{Budget, Outcome};
use crate::diagnostic::{Code, Diagnostic, Subject};
use crate::document::Block;
use crate::report::Analysis;
use crate::text::Edit;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// Sorted and disjoint.
    pub edits: Vec<Edit>,
    /// It discards something that the user wrote, without having been shown to be the least that helps.
    pub is_drastic: bool,
}

/// Collects fixes for one block.
pub(super) struct Fixer<'a> {
    pub analysis: &'a Analysis,
    pub index: usize,
    pub block: &'a Block,
    pub budget: &'a Budget,
    pub fixes: Vec<Fix>,
    pub is_drastic: bool,
}

impl<'a> Fixer<'a> {
    pub fn new(analysis: &'a Analysis, index: usize, budget: &'a Budget) -> Self {
        Self {
            analysis,
            index,
            block: &analysis.document.blocks[index],
            budget,
            fixes: Vec::new(),
            is_drastic: false,
        }
    }

    pub fn fix(&mut self, diagnostic: &Diagnostic, subject: &Subject) -> Outcome<()> {
        match (subject, diagnostic.code) {
            (Subject::Edit(title, edit), _) => self.fixes.push(Fix {
                title: title.clone(),
                edits: vec![edit.clone()],
                is_drastic: false,
            }),
            (Subject::Statement, _) => self.drastically().remove_statement(diagnostic.span),
            // The fixes below compare models, and a broken statement is in none.
            _ if self.block.has(Code::Syntax) => {}
            (&Subject::Action(action), Code::UnusedAction) => {
                self.drastically().remove_action(action)
            }
            (&Subject::Action(action), _) => self.locate_action(action)?,
            (&Subject::State(state), _) => self.reach_state(state),
            (&Subject::Point(run, position), _) => self.drastically().remove_point(run, position),
            (&Subject::Implied(index), _) => self.answer_implied(index)?,
            (&Subject::Arc(arc), _) => self.correct_arc(arc),
            (Subject::Undeclared(name), _) => self.declare_place(name, diagnostic.span),
            (&Subject::Flow(_, side, _), Code::RealisesMismatch) => self.allow_guard(side),
            (&Subject::Flow(transition, side, place), _) => self.span_flow(transition, side, place),
            (&Subject::Transition(transition), _) => self.fill_preset(transition)?,
            (&Subject::Failure(failure), _) => self.repair(failure)?,
            (&Subject::WrongPlace(place), _) => self.correct_place(place)?,
            (&Subject::Unseparated(a, b), _) => self.separate(a, b)?,
            (Subject::Unblocked(state, step), _) => self.block_step(*state, step)?,
            (Subject::MissingRules, _) => self.supply_rules()?,
            (Subject::MissingMembranes, _) => self.supply_membranes(),
            (Subject::OutsideMembranes, _) => self.move_into_membrane(diagnostic.span),
            (Subject::CountInSet, _) => self.drop_counts(),
            (Subject::DiffersFromSpec, _) => self.drastically().regenerate()?,
            (Subject::Stop(_), _) => {}
        }
        Ok(())
    }

    /// Marks all that is offered from here on.
    pub fn drastically(&mut self) -> &mut Self {
        self.is_drastic = true;
        self
    }

    pub fn offer(&mut self, title: impl Into<String>, edit: impl FnOnce(Editor) -> Vec<Edit>) {
        self.offer_in(self.index, title, edit);
    }

    pub fn offer_in(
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

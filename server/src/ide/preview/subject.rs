//! What a tab of the preview shows.

use std::sync::Arc;

use memsyn_core::budget::{Budget, Outcome, optional};
use memsyn_core::document::Model;
use memsyn_core::formats::dot::Part;
use memsyn_core::model::{Net, Notation};
use memsyn_core::report::{Analysis, Verdict};
use memsyn_core::semantics::translate;

use crate::ide::regions::realisation_of;

/// The block as written, or a system or net for it.
pub type View = Option<Notation>;

pub struct Subject {
    pub view: View,
    pub model: Model,
    /// The block whose text it stands for: the spec, if it is synthesised.
    pub block: usize,
    /// Its places are that block's.
    pub has_written_places: bool,
}

/// Those that a block could have, whatever its state.
pub fn possible_views(model: &Model) -> Vec<View> {
    match model {
        Model::Net(_) => vec![None],
        Model::Spec(spec) if spec.membranes.flat => vec![None, Some(Notation::Net)],
        Model::Spec(_) => vec![None, Some(Notation::System), Some(Notation::Net)],
    }
}

pub fn views(analysis: &Analysis, index: usize) -> Vec<View> {
    let mut views = possible_views(&analysis.document.blocks[index].model);
    let is_realisable = analysis.verdict(index) == Verdict::Realisable;
    views.retain(|view| {
        view.is_none_or(|it| is_realisable || written(analysis, index, it).is_some())
    });
    views
}

/// The user's own block for the spec: one that realises it, or else one that is meant to.
fn written(analysis: &Analysis, spec: usize, notation: Notation) -> Option<usize> {
    let blocks = &analysis.document.blocks;
    let fits = |&it: &usize| {
        blocks[it].realises == Some(spec)
            && blocks[it].net().is_some_and(|net| net.notation == notation)
    };
    (0..blocks.len()).filter(fits).min_by_key(|&it| analysis.verdict(it) != Verdict::Realises)
}

impl Subject {
    /// The block as written, if it does not have the view now.
    pub fn of(analysis: &Analysis, index: usize, view: View, budget: &Budget) -> Outcome<Self> {
        let blocks = &analysis.document.blocks;
        let own = |view, block: usize| Self {
            view,
            model: blocks[block].model.clone(),
            block,
            has_written_places: true,
        };
        let made = |net, block| Self {
            view,
            model: Model::Net(Arc::new(net)),
            block,
            has_written_places: false,
        };
        let Some(notation) = view.filter(|_| views(analysis, index).contains(&view)) else {
            return Ok(own(None, index));
        };
        if let Some(block) = written(analysis, index, notation) {
            return Ok(own(view, block));
        }
        let translated =
            |block: usize| Some(made(translate(blocks[block].net()?, notation).ok()?, block));
        if let Some(subject) = realisation_of(analysis, index).and_then(translated) {
            return Ok(subject);
        }
        let check = analysis.spec_check(index);
        let result = optional(check.map_or(Ok(None), |check| check.result(budget)))?.flatten();
        Ok(result.map_or_else(
            || own(None, index),
            |(net, _)| made(Net { notation, ..net.clone() }, index),
        ))
    }

    /// Its own part for one of the block under the cursor.
    pub fn counterpart(&self, of: &Model, part: Part) -> Option<Part> {
        let (Model::Spec(spec), Model::Net(net)) = (of, &self.model) else { return Some(part) };
        let action = match part {
            Part::Membrane(id) => {
                return net.membranes.find(spec.membranes.name(id)).map(Part::Membrane);
            }
            Part::Transition(action) => action,
            Part::Arc(arc) => spec.step_of(arc).keys().next()?,
            _ => return None,
        };
        net.transition_named(&spec.actions[action].name).map(Part::Transition)
    }
}

//! A spec without errors.

use std::fmt;
use std::sync::Arc;

use super::format::{Format, Written};
use super::message::{Error, Message, messages};
use super::step::Step;
use super::words::{Class, Mode};
use crate::diagnostic::Diagnostic;
use crate::document::{Document, Model, SourceMap};
use crate::model::{self, ArcId, ids};
use crate::syntax::print;

/// A wanted behaviour, with its membranes and mode, that has passed every check that needs no
/// solving: it is deterministic, each state is reachable, and each action is in a membrane.
///
/// Get one from [`Spec::builder`], an [`Input`](crate::Input), [`str::parse`] or
/// [`System::explore`](crate::System::explore). It is cheap to clone, and prints as `.msyn` text.
#[derive(Clone)]
pub struct Spec {
    pub(super) model: Arc<model::Spec>,
    origin: Arc<Origin>,
}

pub(super) enum Origin {
    /// The file, and the position of the block.
    Read(Document, usize),
    Built(Box<SourceMap>, Vec<Diagnostic>),
    Explored,
}

impl Spec {
    /// The name of its block.
    pub fn name(&self) -> &str {
        &self.model.name
    }

    /// The mode in which a system is to behave so.
    pub fn mode(&self) -> Mode {
        Mode::of(self.model.mode)
    }

    /// What it requires of a result, as single requirements.
    pub fn requirements(&self) -> Vec<Class> {
        Class::all_in(self.model.require)
    }

    /// Each membrane or locality with its parent, parents first.
    pub fn membranes(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        with_parents(&self.model.membranes)
    }

    /// Each action with its membrane.
    pub fn actions(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        let membrane = |home: Option<_>| self.model.membranes.name(home.unwrap_or_default());
        self.model.actions.iter().map(move |it| (it.name.as_str(), membrane(it.home)))
    }

    /// The states. One that only a run passes goes by the last steps that lead to it, which may also
    /// be the name of another.
    pub fn states(&self) -> impl ExactSizeIterator<Item = &str> {
        self.model.states.iter().map(String::as_str)
    }

    /// The state in which it starts.
    pub fn initial(&self) -> &str {
        &self.model.states[self.model.initial]
    }

    /// The arcs, with those that runs take.
    pub fn arcs(&self) -> impl Iterator<Item = SpecArc> {
        ids(self.model.arcs.len()).map(|id| self.arc(id))
    }

    /// The warnings from reading or building it, such as what a foreign file lost.
    pub fn warnings(&self) -> Vec<Message> {
        self.placed(match &*self.origin {
            Origin::Read(document, index) => document.blocks[*index].diagnostics.clone(),
            Origin::Built(_, warnings) => warnings.clone(),
            Origin::Explored => Vec::new(),
        })
    }

    /// The spec in any format.
    ///
    /// # Errors
    ///
    /// If the format holds no specs, or would give this one another meaning.
    pub fn write(&self, format: Format) -> Result<Written, Error> {
        format.write(&Model::Spec(self.model.clone()))
    }

    pub(super) fn new(model: Arc<model::Spec>, origin: Origin) -> Self {
        Self { model, origin: Arc::new(origin) }
    }

    pub(super) fn arc(&self, id: ArcId) -> SpecArc {
        SpecArc { spec: self.model.clone(), id }
    }

    pub(super) fn document(&self) -> Option<&Document> {
        if let Origin::Read(document, _) = &*self.origin { Some(document) } else { None }
    }

    /// Words something about the spec, which may point at its parts.
    pub(super) fn say(&self, word: impl FnOnce(&SourceMap) -> Vec<Diagnostic>) -> Vec<Message> {
        self.placed(match &*self.origin {
            Origin::Read(document, index) => word(&document.blocks[*index].map),
            Origin::Built(map, _) => word(map),
            Origin::Explored => word(&SourceMap::nowhere(&self.model)),
        })
    }

    fn placed(&self, diagnostics: Vec<Diagnostic>) -> Vec<Message> {
        messages(self.document().map(Document::text), diagnostics)
    }
}

pub(super) fn with_parents(all: &model::Membranes) -> impl Iterator<Item = (&str, Option<&str>)> {
    all.ids().map(|id| (all.name(id), all.parent(id).map(|it| all.name(it))))
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&print::spec(&self.model))
    }
}

impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// An arc of a spec. It prints as `q0 -{a}-> q1`, or within a run as `work after load`.
#[derive(Clone)]
pub struct SpecArc {
    spec: Arc<model::Spec>,
    id: ArcId,
}

impl SpecArc {
    /// The state that it leaves.
    pub fn source(&self) -> &str {
        &self.spec.states[self.spec.arcs[self.id].source]
    }

    /// What fires.
    pub fn step(&self) -> Step {
        Step::of_actions(&self.spec, self.spec.step_of(self.id))
    }

    /// The state that it leads to.
    pub fn target(&self) -> &str {
        &self.spec.states[self.spec.arcs[self.id].target]
    }
}

impl fmt::Display for SpecArc {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&print::arc(&self.spec, &self.spec.arcs[self.id]))
    }
}

impl fmt::Debug for SpecArc {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

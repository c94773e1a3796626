//! Collects a spec from any reader.

use std::sync::Arc;

use super::block::{Block, Model};
use super::frame::Frame;
use super::interner::Interner;
use super::spec_checks;
use crate::diagnostic::{Code, Diagnostic, quote};
use crate::limits;
use crate::model::{
    Action, ActionId, Count, Id, MembraneId, Multiset, Spec, SpecArc, StateId, StepId, StepTable,
};
use crate::text::Span;

/// Names must be in NFC. Membranes are declared on the frame.
pub struct SpecBuilder {
    pub frame: Frame,
    spec: Spec,
    states: Interner,
    actions: Interner,
    is_declared: Vec<bool>,
    steps: StepTable,
    /// By action: the step of that action alone.
    singles: Vec<Option<StepId>>,
    first_source: Option<StateId>,
}

impl SpecBuilder {
    pub fn new(frame: Frame) -> Self {
        let (spec, states, actions, is_declared, steps, singles) = Default::default();
        Self { frame, spec, states, actions, is_declared, steps, singles, first_source: None }
    }

    pub fn reserve(&mut self, arcs: usize) {
        self.spec.arcs.reserve(arcs);
        self.frame.map.arcs.reserve(arcs);
    }

    pub fn state_count(&self) -> usize {
        self.spec.states.len()
    }

    pub fn state(&mut self, name: &str, span: Span) -> StateId {
        let (index, is_new) = self.states.intern(name);
        if is_new {
            self.spec.states.push(name.to_owned());
            self.spec.open.push(false);
            self.frame.map.states.push(span);
        }
        StateId::new(index)
    }

    pub fn action(&mut self, name: &str, span: Span) -> ActionId {
        let (index, is_new) = self.actions.intern(name);
        if is_new {
            self.spec.actions.push(Action { name: name.to_owned(), home: None });
            self.frame.map.actions.push(span);
            self.is_declared.push(false);
            self.singles.push(None);
        }
        ActionId::new(index)
    }

    pub fn declare(&mut self, name: &str, span: Span, home: Option<MembraneId>) {
        let id = self.action(name, span);
        match (self.spec.actions[id].home, home) {
            (Some(first), Some(second)) if first != second => {
                let (word, there) =
                    (self.frame.membranes.word(), quote(self.frame.membranes.name(first)));
                let twice = Diagnostic::new(
                    Code::DuplicateName,
                    span,
                    format!("{} is in {word} {there} already", quote(name)),
                );
                let twice = twice
                    .related(self.frame.map.actions[id], "declared here")
                    .hint(format!("an action has one {word}"));
                self.frame.diagnostics.push(twice);
            }
            (Some(_), _) => {}
            (None, _) => {
                self.spec.actions[id].home = home;
                self.frame.map.actions[id] = span;
            }
        }
        self.is_declared[id] = true;
    }

    pub fn initial(&mut self, name: &str, span: Span) {
        match self.frame.map.initial {
            Some(first) => {
                self.frame.diagnostics.push(Diagnostic::repeated("initial", span, first))
            }
            None => {
                (self.spec.initial, self.frame.map.initial) = (self.state(name, span), Some(span))
            }
        }
    }

    pub fn open(&mut self, name: &str, span: Span) {
        let state = self.state(name, span);
        self.spec.open[state] = true;
    }

    /// Allows promoters, or else inhibitors.
    pub fn allow(&mut self, promoters: bool) {
        self.spec.allow.promoters |= promoters;
        self.spec.allow.inhibitors |= !promoters;
    }

    /// `step` may be in any order, with repeats.
    pub fn arc(
        &mut self,
        source: StateId,
        step: &mut Vec<(ActionId, Count)>,
        target: StateId,
        span: Span,
    ) {
        self.first_source.get_or_insert(source);
        let step = match step[..] {
            [(action, 1)] => *self.singles[action].get_or_insert_with(|| self.steps.intern(step)),
            _ => {
                Multiset::normalise(step);
                if step.iter().any(|item| item.1 > limits::COUNT) {
                    return self.frame.diagnostics.push(Diagnostic::too_large(span));
                }
                if step.is_empty() && source == target {
                    return;
                }
                self.steps.intern(step)
            }
        };
        self.spec.arcs.push(SpecArc { source, step, target });
        self.frame.map.arcs.push(span);
    }

    pub fn finish(self) -> Block {
        let Self { mut frame, mut spec, .. } = self;
        spec.name = frame.name.clone();
        spec.mode = frame.mode.unwrap_or_default();
        spec.semantics = frame.semantics.unwrap_or_default();
        spec.membranes = frame.membranes.clone();
        spec.steps = self.steps.into_steps();
        if frame.map.initial.is_none() {
            spec.initial = self.first_source.unwrap_or_default();
        }
        if !spec.membranes.declared {
            spec.actions.iter_mut().for_each(|action| action.home = Some(MembraneId(0)));
        }
        if spec.states.is_empty() {
            let empty =
                Diagnostic::new(Code::InvalidStructure, frame.map.name, "a spec needs a state");
            frame.diagnostics.push(empty.hint("add an arc such as `q0 -{a}-> q1`"));
        }
        spec_checks::check(&mut spec, &mut frame, &self.is_declared);
        Block {
            model: Model::Spec(Arc::new(spec)),
            map: frame.map,
            realises: None,
            diagnostics: frame.diagnostics,
        }
    }
}

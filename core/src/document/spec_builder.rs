//! Collects a spec from any reader.

use std::sync::Arc;

use super::block::{Block, Model};
use super::frame::Frame;
use super::interner::Interner;
use super::runs::add_runs;
use super::spec_checks;
use crate::diagnostic::{Code, Diagnostic, quote};
use crate::limits;
use crate::model::{
    Action, ActionId, Class, Count, Equivalence, Id, MembraneId, Multiset, Point, Spec, SpecArc,
    StateId, Step, StepId, StepTable,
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
    /// The states of empty loops, which are on no arc.
    looped: Vec<StateId>,
    runs: Vec<Vec<Point<StepId>>>,
}

impl SpecBuilder {
    pub fn new(frame: Frame) -> Self {
        let (spec, states, actions, is_declared, steps, singles) = Default::default();
        let (first_source, looped, runs) = Default::default();
        Self {
            frame,
            spec,
            states,
            actions,
            is_declared,
            steps,
            singles,
            first_source,
            looped,
            runs,
        }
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
                    return self.looped.push(source);
                }
                self.steps.intern(step)
            }
        };
        self.spec.arcs.push(SpecArc { source, step, target });
        self.frame.map.arcs.push(span);
    }

    pub fn require(&mut self, class: Class, span: Span) {
        self.spec.require = self.spec.require.and(class);
        self.frame.map.requirements.push((class, span));
    }

    pub fn equivalence(&mut self, equivalence: Equivalence) {
        self.spec.equivalence = equivalence;
    }

    /// The points that follow belong to a new run.
    pub fn run(&mut self, span: Span) {
        self.runs.push(Vec::new());
        self.frame.map.runs.push((span, Vec::new()));
    }

    pub fn point(&mut self, point: Point<Step>, span: Span) {
        let point = match point {
            Point::Step(step) | Point::Forbid(step)
                if step.iter().any(|it| it.1 > limits::COUNT) =>
            {
                return self.frame.diagnostics.push(Diagnostic::too_large(span));
            }
            Point::Step(step) => Point::Step(self.steps.intern(step.items())),
            Point::Forbid(step) => Point::Forbid(step),
            Point::Name(state) => Point::Name(state),
        };
        if let (Some(points), Some(spans)) = (self.runs.last_mut(), self.frame.map.runs.last_mut())
        {
            points.push(point);
            spans.1.push(span);
        }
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
        spec_checks::determinism(&mut spec, &mut frame);
        if !self.runs.is_empty() {
            let mut is_touched = vec![false; spec.states.len()];
            let ends = spec.arcs.iter().flat_map(|arc| [arc.source, arc.target]);
            ends.chain(self.looped).for_each(|state| is_touched[state] = true);
            let has_initial = frame.map.initial.is_some() || self.first_source.is_some();
            add_runs(&mut spec, &mut frame, &self.runs, &is_touched, has_initial);
        }
        if spec.states.is_empty() {
            let empty =
                Diagnostic::new(Code::InvalidStructure, frame.map.name, "a spec needs a state");
            frame
                .diagnostics
                .push(empty.hint("add a run such as `run a b`, or an arc such as `q0 -{a}-> q1`"));
        }
        spec_checks::check(&spec, &mut frame, &self.is_declared);
        Block {
            model: Model::Spec(Arc::new(spec)),
            map: frame.map,
            realises: None,
            diagnostics: frame.diagnostics,
        }
    }
}

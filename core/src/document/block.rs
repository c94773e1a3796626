//! A model, with where its parts were written.

use std::sync::Arc;

use crate::diagnostic::{Code, Diagnostic};
use crate::model::{ActionId, ArcId, Class, Id, Membranes, Net, PlaceId, Side, Spec};
use crate::syntax::BlockKind;
use crate::text::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Model {
    Spec(Arc<Spec>),
    Net(Arc<Net>),
}

impl Model {
    pub fn name(&self) -> &str {
        match self {
            Model::Spec(spec) => &spec.name,
            Model::Net(net) => &net.name,
        }
    }

    pub fn kind(&self) -> BlockKind {
        match self {
            Model::Spec(_) => BlockKind::Spec,
            Model::Net(net) => BlockKind::Net(net.notation),
        }
    }

    pub fn membranes(&self) -> &Membranes {
        match self {
            Model::Spec(spec) => &spec.membranes,
            Model::Net(net) => &net.membranes,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Block {
    pub model: Model,
    pub map: SourceMap,
    /// The position of the spec that it realises, if that is in the file.
    pub realises: Option<usize>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Block {
    pub fn name(&self) -> &str {
        self.model.name()
    }

    pub fn spec(&self) -> Option<&Arc<Spec>> {
        if let Model::Spec(spec) = &self.model { Some(spec) } else { None }
    }

    pub fn net(&self) -> Option<&Arc<Net>> {
        if let Model::Net(net) = &self.model { Some(net) } else { None }
    }

    pub fn has(&self, code: Code) -> bool {
        self.diagnostics.iter().any(|it| it.code == code)
    }

    /// Whether it has no error, other than those with these codes.
    pub fn is_sound_but(&self, tolerated: &[Code]) -> bool {
        self.diagnostics.iter().all(|it| !it.code.is_error() || tolerated.contains(&it.code))
    }

    pub fn is_sound(&self) -> bool {
        self.is_sound_but(&[])
    }
}

/// One item of a transition's side.
#[derive(Clone, Copy, Debug)]
pub struct Flow {
    pub side: Side,
    pub place: PlaceId,
    pub span: Span,
}

/// Where the parts of a model were written, by their ids. A name's span is that of its declaration,
/// or else of its first use.
#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    pub name: Span,
    pub header: Span,
    /// The values of these statements.
    pub mode: Option<Span>,
    pub semantics: Option<Span>,
    pub equivalence: Option<Span>,
    pub priorities: Option<Span>,
    pub initial: Option<Span>,
    /// The items of `require` statements.
    pub requirements: Vec<(Class, Span)>,
    pub membranes: Vec<Span>,
    /// Of a spec's actions, or a net's transitions.
    pub actions: Vec<Span>,
    /// A state without a name has the span of the step that first leads to it.
    pub states: Vec<Span>,
    /// An arc that only runs have is at the first of their steps that takes it.
    pub arcs: Vec<Span>,
    /// Each run's statement, and its points.
    pub runs: Vec<(Span, Vec<Span>)>,
    /// Arcs that are written again.
    pub repeats: Vec<(ArcId, Span)>,
    pub places: Vec<Span>,
    /// The items of `place` and `objects` statements.
    pub holdings: Vec<(PlaceId, Span)>,
    /// By transition.
    pub flows: Vec<Vec<Flow>>,
}

impl SourceMap {
    /// For a spec without runs that was computed, and so is written nowhere.
    pub fn nowhere(spec: &Spec) -> Self {
        let counts =
            [spec.membranes.count(), spec.actions.len(), spec.states.len(), spec.arcs.len()];
        let [membranes, actions, states, arcs] = counts.map(|it| vec![Span::default(); it]);
        Self { membranes, actions, states, arcs, ..Self::default() }
    }

    pub fn point(&self, (run, position): (usize, usize)) -> Span {
        self.runs[run].1[position]
    }

    /// From its name to its last item.
    pub fn whole_rule(&self, rule: ActionId) -> Span {
        let end = self.flows[rule].iter().map(|it| it.span.end).max().unwrap_or(0);
        Span { end: end.max(self.actions[rule].end), ..self.actions[rule] }
    }

    /// The run whose statement holds the offset.
    pub fn run_at(&self, offset: usize) -> Option<usize> {
        let run = self.runs.partition_point(|it| it.0.start as usize <= offset).checked_sub(1)?;
        self.runs[run].0.touches(offset).then_some(run)
    }

    /// By run and position.
    pub fn point_at(&self, offset: usize) -> Option<(usize, usize)> {
        let run = self.run_at(offset)?;
        Some((run, self.runs[run].1.iter().rposition(|it| it.touches(offset))?))
    }

    /// The arc of the statement that has this span.
    pub fn stated_arc(&self, spec: &Spec, statement: Span) -> Option<ArcId> {
        let stated =
            &self.arcs[..self.arcs.len() - spec.runs.unstated.iter().filter(|&&it| it).count()];
        let repeat = || self.repeats.iter().find(|it| it.1 == statement).map(|it| it.0);
        stated.binary_search(&statement).ok().map(ArcId::new).or_else(repeat)
    }
}

//! A file as blocks: each a model, where its parts were written, and the errors that need no solving.
//!
//! Every reader, native or foreign, fills the same builders, so all formats get the same checks.

mod frame;
mod interner;
mod lower;
mod lower_net;
mod net_builder;
mod spec_builder;
mod spec_checks;
mod supplies;

use std::sync::Arc;

pub use frame::Frame;
pub use lower::lower;
pub use net_builder::NetBuilder;
pub use spec_builder::SpecBuilder;
pub use supplies::unsupplied_objects;

use crate::diagnostic::{Code, Diagnostic};
use crate::model::{ArcId, Membranes, Names, Net, Notation, PlaceId, Side, Spec};
use crate::syntax::{BlockKind, Outline, Tree};
use crate::text::Span;

#[derive(Clone, Debug)]
pub enum Source {
    /// Its blocks are in the order of the outline's.
    Native(Arc<Tree>, Outline),
    Foreign(String),
}

#[derive(Clone, Debug)]
pub struct Document {
    pub source: Source,
    pub blocks: Vec<Block>,
    /// Those that belong to no one block.
    pub diagnostics: Vec<Diagnostic>,
}

impl Document {
    pub fn text(&self) -> &str {
        match &self.source {
            Source::Native(tree, _) => &tree.text,
            Source::Foreign(text) => text,
        }
    }

    pub fn syntax(&self) -> Option<(&Tree, &Outline)> {
        match &self.source {
            Source::Native(tree, outline) => Some((tree, outline)),
            Source::Foreign(_) => None,
        }
    }

    /// In a foreign file, a block goes on until the next one starts.
    pub fn span_of(&self, block: usize) -> Span {
        if let Some((_, outline)) = self.syntax() {
            return outline.blocks[block].span;
        }
        let start = |it: &Block| it.map.header.start as usize;
        let own = if block == 0 { 0 } else { start(&self.blocks[block]) };
        Span::new(own, self.blocks.get(block + 1).map_or(self.text().len(), start).max(own))
    }

    /// A synthesised net in this notation, under a name that the file does not use yet.
    pub fn adopt(&self, net: &Net, notation: Notation) -> Net {
        Net {
            name: self.fresh_name(&format!("{}{}", net.name, notation.pick("Net", "System"))),
            notation,
            ..net.clone()
        }
    }

    /// A name for a new block: `wanted`, unless the file uses that.
    pub fn fresh_name(&self, wanted: &str) -> String {
        let realised = self.blocks.iter().filter_map(|block| block.net()?.realises.as_deref());
        self.blocks.iter().map(Block::name).chain(realised).collect::<Names>().fresh(wanted)
    }
}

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
    pub initial: Option<Span>,
    pub membranes: Vec<Span>,
    /// Of a spec's actions, or a net's transitions.
    pub actions: Vec<Span>,
    pub states: Vec<Span>,
    pub arcs: Vec<Span>,
    /// Arcs that are written again.
    pub repeats: Vec<(ArcId, Span)>,
    pub places: Vec<Span>,
    /// The items of `place` and `objects` statements.
    pub holdings: Vec<(PlaceId, Span)>,
    /// By transition.
    pub flows: Vec<Vec<Flow>>,
}

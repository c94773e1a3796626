//! What a picture shows besides its block, and the parts that can be pointed at.

use crate::model::{ActionId, ArcId, Count, Forbidden, MembraneId, PlaceId, StateId, Step};

/// Something in a picture that can be pointed at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    State(StateId),
    Arc(ArcId),
    Place(PlaceId),
    Transition(ActionId),
    Membrane(MembraneId),
    /// The line that lists a membrane's objects.
    Objects(MembraneId),
}

impl Part {
    pub fn id(self) -> String {
        match self {
            Part::State(id) => format!("s{}", id.0),
            Part::Arc(id) => format!("e{}", id.0),
            Part::Place(id) => format!("p{}", id.0),
            Part::Transition(id) => format!("t{}", id.0),
            Part::Membrane(id) => format!("m{}", id.0),
            Part::Objects(id) => format!("o{}", id.0),
        }
    }

    /// The state, place or transition with this id.
    pub fn node(id: &str) -> Option<Self> {
        let (letter, number) = id.split_at_checked(1)?;
        match (letter, number.parse().ok()?) {
            ("s", number) => Some(Part::State(StateId(number))),
            ("p", number) => Some(Part::Place(PlaceId(number))),
            ("t", number) => Some(Part::Transition(ActionId(number))),
            _ => None,
        }
    }
}

/// A fault of a spec.
#[derive(Clone, Debug)]
pub struct Mark {
    pub states: Vec<StateId>,
    pub sign: Sign,
    /// The arcs that force it.
    pub causes: Vec<ArcId>,
    /// Where the membranes are to blame: what would mend it.
    pub forbidden: Vec<Forbidden>,
}

#[derive(Clone, Debug)]
pub enum Sign {
    Alike,
    Missing(Step),
    Unblockable(Step),
    NotMaximal(ArcId),
    Unfed(ActionId),
}

/// What there is to say about the parts of a spec that was computed.
#[derive(Clone, Debug, Default)]
pub struct Accents {
    pub states: Vec<(StateId, Accent)>,
    pub added_arcs: Vec<ArcId>,
    /// By state: lines to show in place of its name.
    pub captions: Vec<Vec<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accent {
    Added,
    Merged,
    Halting,
}

#[derive(Clone, Debug, Default)]
pub struct Scene<'a> {
    pub marks: &'a [Mark],
    /// The spec's state in a run, and whether a step has led there.
    pub current: Option<StateId>,
    pub is_running: bool,
    /// In place of the initial marking.
    pub marking: Option<&'a [Count]>,
    /// The membranes that have dissolved by then.
    pub gone: &'a [MembraneId],
    pub accents: Option<&'a Accents>,
    /// The transitions that are in some enabled step.
    pub enabled: Vec<ActionId>,
    pub extent: Extent,
    /// A picture that is not whole is drawn around this, the current state and the first fault.
    pub focus: Option<Part>,
    /// Each of these shows more of its neighbours, as often as it is listed.
    pub widened: &'a [Part],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Extent {
    /// For paper: nothing is left to a tip.
    #[default]
    Everything,
    /// The whole block, if it has no more than about so many states, nodes or rules.
    UpTo(usize),
    /// About so many of them.
    Near(usize),
}

impl Extent {
    /// The neighbourhoods that a preview can choose from, the widest first.
    pub const SIZES: [usize; 4] = [16, 10, 6, 3];

    /// The size of the neighbourhood to draw, given whether the block is within a cap.
    pub(super) fn size(self, is_within: impl FnOnce(usize) -> bool) -> Option<usize> {
        match self {
            Extent::Everything => None,
            Extent::UpTo(cap) => (!is_within(cap)).then_some(Self::SIZES[0]),
            Extent::Near(size) => Some(size),
        }
    }

    /// The characters of a name that are shown.
    pub(super) fn name_length(self) -> usize {
        if self == Extent::Everything { 60 } else { 22 }
    }
}

//! Runs: arcs whose states need no names, and steps that must not fire.

use super::ids::{ActionId, ArcId, Id, StateId};
use super::multiset::Multiset;

/// One word of a run. A step is the arc that it takes once the run is folded, and its id before.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Point<S = ArcId> {
    Step(S),
    /// The empty step is within every other, so it stands for `!*`.
    Forbid(Multiset<ActionId>),
    Name(StateId),
}

impl<S> Point<S> {
    pub fn with_step<T>(self, new: impl FnOnce(S) -> T) -> Point<T> {
        match self {
            Point::Step(step) => Point::Step(new(step)),
            Point::Forbid(step) => Point::Forbid(step),
            Point::Name(state) => Point::Name(state),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub start: StateId,
    pub points: Vec<Point>,
}

/// What a spec's runs add to its graph. A state or arc past the end of a list has `false`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Runs {
    pub list: Vec<Run>,
    /// In order.
    pub forbidden: Vec<(StateId, Multiset<ActionId>)>,
    pub unnamed: Vec<bool>,
    pub tight: Vec<bool>,
    /// By arc: no arc statement lists it.
    pub unstated: Vec<bool>,
}

impl Runs {
    /// Only named states need markings of their own.
    pub fn is_named(&self, state: StateId) -> bool {
        self.unnamed.get(state.index()) != Some(&true)
    }

    /// Only runs pass it. It counts as open, and a result has as few more steps there as it can.
    pub fn is_tight(&self, state: StateId) -> bool {
        self.tight.get(state.index()) == Some(&true)
    }

    pub fn is_stated(&self, arc: ArcId) -> bool {
        self.unstated.get(arc.index()) != Some(&true)
    }

    pub fn forbidden_at(&self, state: StateId) -> impl Iterator<Item = &Multiset<ActionId>> {
        let onward = &self.forbidden[self.forbidden.partition_point(|it| it.0 < state)..];
        onward.iter().take_while(move |it| it.0 == state).map(|it| &it.1)
    }
}

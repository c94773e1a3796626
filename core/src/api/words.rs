//! The modes and classes.

use std::fmt;

use crate::{limits, model};

/// Which steps may fire. It prints as its word in a `.msyn` file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Any multiset of rules that the objects suffice for.
    #[default]
    Free,
    /// Only one that no rule can be added to.
    Max,
    /// Only one in which each membrane is idle or does all that it can.
    Lmax,
    /// One rule at a time.
    Seq,
}

impl Mode {
    pub(super) fn of(mode: model::Mode) -> Self {
        match mode {
            model::Mode::Free => Mode::Free,
            model::Mode::Max => Mode::Max,
            model::Mode::Lmax => Mode::Lmax,
            model::Mode::Seq => Mode::Seq,
        }
    }

    pub(super) fn inner(self) -> model::Mode {
        match self {
            Mode::Free => model::Mode::Free,
            Mode::Max => model::Mode::Max,
            Mode::Lmax => model::Mode::Lmax,
            Mode::Seq => model::Mode::Seq,
        }
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.inner().name())
    }
}

/// A requirement on the result. It prints as it is written after `require`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// No rule both takes from and gives to one place.
    Pure,
    /// No weight is above 1.
    Plain,
    /// No place holds more than 1, in any state of the spec.
    Safe,
    /// No place holds more than this, in any state of the spec.
    Bound(u64),
    /// At most one rule takes from a place.
    ChoiceFree,
    /// At most one rule gives to a place.
    MergeFree,
    /// The rules that take from a place all take the same number.
    Homogeneous,
    /// Two rules take from no common place, or take exactly the same.
    EqualConflict,
    /// Every rule consumes exactly one object.
    Noncooperative,
    /// Plain, choice-free and merge-free.
    MarkedGraph,
    /// Plain and equal-conflict.
    FreeChoice,
}

impl Class {
    fn word(self) -> &'static str {
        match self {
            Class::Pure => "pure",
            Class::Plain => "plain",
            Class::Safe => "safe",
            Class::Bound(_) => "bound",
            Class::ChoiceFree => "choice-free",
            Class::MergeFree => "merge-free",
            Class::Homogeneous => "homogeneous",
            Class::EqualConflict => "equal-conflict",
            Class::Noncooperative => "noncooperative",
            Class::MarkedGraph => "marked-graph",
            Class::FreeChoice => "free-choice",
        }
    }

    /// `None` for a bound past the limit on counts.
    pub(super) fn inner(self) -> Option<model::Class> {
        match self {
            Class::Bound(most) if most > limits::COUNT as u64 => None,
            Class::Bound(most) => Some(model::Class::of("bound", Some(most as i64))),
            _ => Some(model::Class::of(self.word(), None)),
        }
    }

    /// Its single requirements.
    pub(super) fn all_in(class: model::Class) -> Vec<Self> {
        use Class::*;
        let flags =
            [Pure, Plain, ChoiceFree, MergeFree, Homogeneous, EqualConflict, Noncooperative];
        let bound = class.bound.map(|most| if most == 1 { Safe } else { Bound(most as u64) });
        let is_stated = |it: &Class| it.inner().is_some_and(|it| class.states(it));
        flags.into_iter().filter(is_stated).chain(bound).collect()
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Class::Bound(most) => f.pad(&format!("bound {most}")),
            _ => f.pad(self.word()),
        }
    }
}

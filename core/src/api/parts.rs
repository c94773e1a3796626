//! Views of a system's places, rules and configurations.

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::formats::Configurations;
use crate::model::{ActionId, Count, Multiset, Net, PlaceId, Side, indexed};
use crate::semantics::Machine;
use crate::syntax::print;

/// One kind of object in one membrane, or a place of a net. It prints as `a in skin`.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    net: &'a Net,
    id: PlaceId,
}

impl<'a> Place<'a> {
    /// The name of the object, or of the net's place.
    pub fn name(self) -> &'a str {
        &self.net.places[self.id].name
    }

    /// Its membrane or locality, or `None` for the environment.
    pub fn membrane(self) -> Option<&'a str> {
        let place = &self.net.places[self.id];
        (!place.is_outside).then(|| self.net.membranes.name(place.home))
    }

    /// How many it holds at the start.
    pub fn initial(self) -> u64 {
        self.net.places[self.id].tokens as u64
    }

    pub(super) fn new(net: &'a Net, id: PlaceId) -> Self {
        Self { net, id }
    }

    pub(super) fn counted(
        net: &'a Net,
        counts: &'a Multiset<PlaceId>,
    ) -> impl Iterator<Item = (Self, u64)> {
        counts.iter().map(move |(id, count)| (Self { net, id }, count as u64))
    }
}

/// By name and membrane.
impl PartialEq for Place<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.name(), self.membrane()) == (other.name(), other.membrane())
    }
}

impl Eq for Place<'_> {}

impl Hash for Place<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.name(), self.membrane()).hash(state);
    }
}

impl fmt::Debug for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let membrane = self.membrane().map_or("the environment".into(), print::id);
        write!(f, "{} in {membrane}", print::name(self.name()))
    }
}

/// An evolution rule, or a transition of a net. It prints as its statement in a `.msyn` file.
#[derive(Clone, Copy)]
pub struct Rule<'a> {
    net: &'a Net,
    id: ActionId,
}

impl<'a> Rule<'a> {
    /// The name by which steps know it.
    pub fn name(self) -> &'a str {
        &self.net.transitions[self.id].name
    }

    /// Its membrane or locality.
    pub fn membrane(self) -> &'a str {
        self.net.membranes.name(self.net.transitions[self.id].home)
    }

    /// What it consumes.
    pub fn takes(self) -> impl Iterator<Item = (Place<'a>, u64)> {
        self.side(Side::Takes)
    }

    /// What it produces, here or in a neighbouring membrane.
    pub fn gives(self) -> impl Iterator<Item = (Place<'a>, u64)> {
        self.side(Side::Gives)
    }

    /// It fires only if there are at least so many of each.
    pub fn promoters(self) -> impl Iterator<Item = (Place<'a>, u64)> {
        self.side(Side::Promoters)
    }

    /// It fires only if there are fewer than so many of each.
    pub fn inhibitors(self) -> impl Iterator<Item = (Place<'a>, u64)> {
        self.side(Side::Inhibitors)
    }

    /// Whether its membrane vanishes after it fires.
    pub fn dissolves(self) -> bool {
        self.net.transitions[self.id].dissolves
    }

    pub(super) fn new(net: &'a Net, id: ActionId) -> Self {
        Self { net, id }
    }

    fn side(self, side: Side) -> impl Iterator<Item = (Place<'a>, u64)> {
        Place::counted(self.net, self.net.transitions[self.id].side(side))
    }
}

impl fmt::Display for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&print::transition(self.net, self.id))
    }
}

impl fmt::Debug for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The objects of a system at one moment. It prints as `skin: a, 2*b; dissolved: cell`, or with
/// one membrane as `a, 2*b`.
#[derive(Clone, Copy)]
pub struct Configuration<'a> {
    net: &'a Net,
    /// Of the net's [`Machine`].
    marking: &'a [Count],
}

impl<'a> Configuration<'a> {
    /// Each place that holds something, with its count.
    pub fn objects(self) -> impl Iterator<Item = (Place<'a>, u64)> {
        let held = indexed(&self.marking[..self.net.places.len()]).filter(|it| *it.1 > 0);
        held.map(move |(id, &count)| (Place::new(self.net, id), count as u64))
    }

    /// The membranes that have vanished.
    pub fn dissolved(self) -> Vec<&'a str> {
        Machine::of(self.net).gone(self.marking).map(|it| self.net.membranes.name(it)).collect()
    }

    pub(super) fn new(net: &'a Net, marking: &'a [Count]) -> Self {
        Self { net, marking }
    }
}

/// Meant for the configurations of one system.
impl PartialEq for Configuration<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.objects().eq(other.objects()) && self.dissolved() == other.dissolved()
    }
}

impl Eq for Configuration<'_> {}

impl Hash for Configuration<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.objects().for_each(|held| held.hash(state));
    }
}

impl fmt::Display for Configuration<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&Configurations::of(&Machine::of(self.net)).lines(self.marking).join("; "))
    }
}

impl fmt::Debug for Configuration<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

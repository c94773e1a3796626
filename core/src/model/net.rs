use rustc_hash::FxHashMap;

use super::ids::{ActionId, Id, MembraneId, PlaceId, indexed};
use super::membranes::Membranes;
use super::mode::{Guards, Mode, Semantics};
use super::multiset::{Count, Multiset};
use super::priorities::{Chain, Priorities};
use super::spec::{Action, Spec, Step};

/// How a [`Net`] names its places and is written down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Notation {
    /// A PTL-net: a place's name is unique in the net.
    #[default]
    Net,
    /// A membrane system: a place is one kind of object in one membrane, and has the object's name.
    System,
}

impl Notation {
    /// A system, unless there are localities.
    pub fn suiting(membranes: &Membranes) -> Self {
        if membranes.flat { Notation::Net } else { Notation::System }
    }

    pub fn word(self) -> &'static str {
        self.pick("net", "system")
    }

    pub fn place_word(self) -> &'static str {
        self.pick("place", "object")
    }

    pub fn transition_word(self) -> &'static str {
        self.pick("transition", "rule")
    }

    pub fn pick<T>(self, net: T, system: T) -> T {
        if self == Notation::Net { net } else { system }
    }
}

/// The four ways in which a transition touches a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// W(p,t): the left-hand side.
    Takes,
    /// W(t,p): the right-hand side.
    Gives,
    /// `if`: at least so many.
    Promoters,
    /// `unless`: fewer than so many.
    Inhibitors,
}

impl Side {
    pub const ALL: [Side; 4] = [Side::Takes, Side::Gives, Side::Promoters, Side::Inhibitors];
}

/// An arc between an action and a place in `membrane` that the spanning conditions rule out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Forbidden {
    pub action: ActionId,
    pub side: Side,
    pub membrane: MembraneId,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub name: String,
    pub home: MembraneId,
    /// M₀(p).
    pub tokens: Count,
    /// It lies in the environment, and its `home` is the outermost membrane.
    pub is_outside: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Transition {
    pub name: String,
    pub home: MembraneId,
    pub sides: [Multiset<PlaceId>; 4],
    /// Its membrane vanishes after a step that holds it.
    pub dissolves: bool,
}

impl Transition {
    pub fn side(&self, side: Side) -> &Multiset<PlaceId> {
        &self.sides[side as usize]
    }

    pub fn side_mut(&mut self, side: Side) -> &mut Multiset<PlaceId> {
        &mut self.sides[side as usize]
    }

    pub fn takes(&self) -> &Multiset<PlaceId> {
        self.side(Side::Takes)
    }

    pub fn gives(&self) -> &Multiset<PlaceId> {
        self.side(Side::Gives)
    }

    /// Every connection, with its weight or threshold.
    pub fn flows(&self) -> impl Iterator<Item = (Side, PlaceId, Count)> + '_ {
        Side::ALL
            .into_iter()
            .flat_map(|side| self.side(side).iter().map(move |(place, count)| (side, place, count)))
    }
}

/// A PTL-net, or a membrane system held as the net of the paper's Theorem 1. A membrane has a place
/// for each object that a dissolving child can leave to it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Net {
    pub name: String,
    pub notation: Notation,
    pub realises: Option<String>,
    pub mode: Mode,
    pub semantics: Semantics,
    pub membranes: Membranes,
    pub places: Vec<Place>,
    pub transitions: Vec<Transition>,
    pub priorities: Priorities,
    pub has_environment: bool,
}

impl Net {
    pub fn initial_marking(&self) -> Vec<Count> {
        self.places.iter().map(|place| place.tokens).collect()
    }

    /// What it has beyond a basic membrane system, by name.
    pub fn extras(&self) -> Vec<&'static str> {
        let all = [
            (self.transitions.iter().any(|it| it.dissolves), "dissolution"),
            (!self.priorities.chains.is_empty(), "priorities"),
            (self.has_environment, "an environment"),
        ];
        all.into_iter().filter(|it| it.0).map(|it| it.1).collect()
    }

    /// A spec with its name, settings, membranes and actions, and no behaviour yet.
    pub fn frame(&self) -> Spec {
        let action = |it: &Transition| Action { name: it.name.clone(), home: Some(it.home) };
        Spec {
            name: self.name.clone(),
            mode: self.mode,
            semantics: self.semantics,
            allow: self.guards(),
            membranes: self.membranes.clone(),
            actions: self.transitions.iter().map(action).collect(),
            ..Spec::default()
        }
    }

    pub fn is_basic(&self) -> bool {
        self.extras().is_empty()
    }

    /// By membrane: whether some rule dissolves it.
    pub fn soluble(&self) -> Vec<bool> {
        let mut is_soluble = vec![false; self.membranes.count()];
        for rule in &self.transitions {
            is_soluble[rule.home] |= rule.dissolves && self.membranes.parent(rule.home).is_some();
        }
        is_soluble
    }

    /// Each place of a membrane that can dissolve, with that of the same object in the parent. Inner
    /// membranes come first.
    pub fn heirs(&self) -> Vec<(PlaceId, PlaceId)> {
        let is_soluble = self.soluble();
        if !is_soluble.contains(&true) {
            return Vec::new();
        }
        let inside = || indexed::<PlaceId, _>(&self.places).filter(|it| !it.1.is_outside);
        let ids: FxHashMap<_, _> =
            inside().map(|(id, it)| ((it.home, it.name.as_str()), id)).collect();
        let heir = |(id, place): (PlaceId, &Place)| {
            Some((id, *ids.get(&(self.membranes.parent(place.home)?, place.name.as_str()))?))
        };
        let mut heirs: Vec<_> =
            inside().filter(|it| is_soluble[it.1.home]).filter_map(heir).collect();
        heirs.sort_by_key(|it| std::cmp::Reverse(self.places[it.0].home));
        heirs
    }

    pub fn transition_named(&self, name: &str) -> Option<ActionId> {
        self.transitions.iter().position(|transition| transition.name == name).map(ActionId::new)
    }

    /// •U for `Side::Takes`, and U• for `Side::Gives`.
    pub fn side_of_step(&self, step: &Step, side: Side) -> Multiset<PlaceId> {
        let scaled = |(id, times): (ActionId, Count)| {
            self.transitions[id]
                .side(side)
                .iter()
                .map(move |(place, weight)| (place, weight.saturating_mul(times)))
        };
        step.iter().flat_map(scaled).collect()
    }

    /// Whether the membrane structure allows this connection.
    pub fn allows(&self, transition: ActionId, side: Side, place: PlaceId) -> bool {
        let (from, to) = (self.transitions[transition].home, self.places[place].home);
        from == to || (side == Side::Gives && self.membranes.are_near(from, to))
    }

    /// The connections that break the spanning conditions.
    pub fn unspanned(&self) -> impl Iterator<Item = (ActionId, Side, PlaceId)> + '_ {
        indexed(&self.transitions)
            .flat_map(|(id, transition)| {
                transition.flows().map(move |(side, place, _)| (id, side, place))
            })
            .filter(|&(id, side, place)| !self.allows(id, side, place))
    }

    /// Whether a transition has no input. Only a net can have one, and only in `seq`.
    pub fn has_source(&self) -> bool {
        self.transitions.iter().any(|it| it.takes().is_empty())
    }

    /// The notation wanted for a result, if it can be written so, and else that of a net.
    pub fn notation_for(&self, wanted: Notation) -> Notation {
        if self.membranes.flat || self.has_source() { Notation::Net } else { wanted }
    }

    /// For a result, which has its spec's name.
    pub fn name_as(&self, notation: Notation) -> String {
        format!("{}{}", self.name, notation.pick("Net", "System"))
    }

    pub fn is_spanned(&self) -> bool {
        self.unspanned().next().is_none()
    }

    pub fn guards(&self) -> Guards {
        let uses =
            |side| self.transitions.iter().any(|transition| !transition.side(side).is_empty());
        Guards { promoters: uses(Side::Promoters), inhibitors: uses(Side::Inhibitors) }
    }

    /// Initial tokens plus all weights: how much there is to read.
    pub fn size(&self) -> Count {
        let weights = self.transitions.iter().flat_map(Transition::flows).map(|flow| flow.2);
        self.places.iter().map(|place| place.tokens).chain(weights).fold(0, Count::saturating_add)
    }

    /// For each place, its four sides as multisets of transitions.
    pub fn columns(&self) -> Vec<[Step; 4]> {
        let mut columns = vec![<[Step; 4]>::default(); self.places.len()];
        for (id, transition) in indexed::<ActionId, _>(&self.transitions) {
            for (side, place, count) in transition.flows() {
                columns[place][side as usize].set(id, count);
            }
        }
        columns
    }

    /// Without those of the environment.
    pub fn places_by_membrane(&self) -> Vec<Vec<PlaceId>> {
        self.membranes.group(
            indexed(&self.places).filter(|it| !it.1.is_outside).map(|(id, place)| (place.home, id)),
        )
    }

    pub fn chains_by_membrane(&self) -> Vec<Vec<&Chain>> {
        self.membranes
            .group(self.priorities.chains.iter().map(|it| (self.transitions[it[0][0]].home, it)))
    }

    pub fn places_outside(&self) -> impl Iterator<Item = PlaceId> {
        indexed(&self.places).filter(|it| it.1.is_outside).map(|it| it.0)
    }

    /// Whether a rule of the membrane reaches the place by `out`.
    pub fn is_out_of(&self, from: MembraneId, place: PlaceId) -> bool {
        self.places[place].is_outside
            || self.membranes.parent(from) == Some(self.places[place].home)
    }

    pub fn transitions_by_membrane(&self) -> Vec<Vec<ActionId>> {
        self.membranes
            .group(indexed(&self.transitions).map(|(id, transition)| (transition.home, id)))
    }

    pub fn add_place(&mut self, place: Place) -> PlaceId {
        self.places.push(place);
        PlaceId::new(self.places.len() - 1)
    }

    /// Drops the places that `keep` refuses, with their arcs.
    pub fn retain_places(&mut self, keep: impl Fn(PlaceId) -> bool) {
        let mut renumbered = Vec::new();
        for (index, place) in std::mem::take(&mut self.places).into_iter().enumerate() {
            renumbered.push(keep(PlaceId::new(index)).then(|| self.add_place(place)));
        }
        for side in self.transitions.iter_mut().flat_map(|transition| &mut transition.sides) {
            *side = side
                .iter()
                .filter_map(|(place, count)| Some((renumbered[place]?, count)))
                .collect();
        }
    }
}

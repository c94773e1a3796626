//! The one seam for what can happen next: a net, with all that makes a system more than basic.
//!
//! The environment is places that nothing takes from. A membrane that can dissolve gets one more
//! place, which is marked once it has. Its objects then move on to its parent after every step, so
//! `out` leads to the new parent with no rule changed.

use std::borrow::Cow;

use super::firing::fire;
use super::judge::{extension_among, hindrance};
use super::order::Order;
use crate::budget::{Outcome, Stop};
use crate::limits;
use crate::model::{
    ActionId, Count, MembraneId, Mode, Net, Place, PlaceId, Semantics, Side, Step, ids,
};

pub struct Machine<'a> {
    /// As it was written.
    pub source: &'a Net,
    /// Markings are of its places, of which the source's come first.
    pub(super) net: Cow<'a, Net>,
    pub(super) order: Order,
    /// Inner membranes come first.
    solubles: Vec<Soluble>,
}

struct Soluble {
    membrane: MembraneId,
    is_gone: PlaceId,
    /// See [`Net::heirs`].
    heirs: Vec<(PlaceId, PlaceId)>,
}

/// A marking that a dissolution can change.
pub(super) trait Cells {
    fn at(&self, place: PlaceId) -> Count;
    fn put(&mut self, place: PlaceId, tokens: Count);
}

impl Cells for [Count] {
    fn at(&self, place: PlaceId) -> Count {
        self[place]
    }

    fn put(&mut self, place: PlaceId, tokens: Count) {
        self[place] = tokens;
    }
}

impl<'a> Machine<'a> {
    pub fn of(source: &'a Net) -> Self {
        let (mut net, mut solubles, is_soluble) =
            (Cow::Borrowed(source), Vec::new(), source.soluble());
        let mut heirs = source
            .membranes
            .group(source.heirs().into_iter().map(|it| (source.places[it.0].home, it)));
        let mut flags = vec![None; is_soluble.len()];
        for membrane in source.membranes.ids().rev().filter(|&it| is_soluble[it]) {
            let is_gone = net.to_mut().add_place(Place { home: membrane, ..Place::default() });
            solubles.push(Soluble {
                membrane,
                is_gone,
                heirs: std::mem::take(&mut heirs[membrane]),
            });
            flags[membrane] = Some(is_gone);
        }
        if let Cow::Owned(net) = &mut net {
            for rule in &mut net.transitions {
                let targets = rule.gives().keys().map(|it| source.places[it].home);
                let children = targets.filter(|&it| source.membranes.parent(it) == Some(rule.home));
                for is_gone in children.filter_map(|it| flags[it]).collect::<Vec<_>>() {
                    rule.side_mut(Side::Inhibitors).set(is_gone, 1);
                }
                if let Some(is_gone) = flags[rule.home].filter(|_| rule.dissolves) {
                    rule.side_mut(Side::Gives).set(is_gone, 1);
                }
            }
        }
        Self { source, net, order: Order::of(source), solubles }
    }

    pub fn start(&self) -> Vec<Count> {
        self.net.initial_marking()
    }

    /// Whether more tokens never rule out a step.
    pub fn is_monotone(&self) -> bool {
        let net = self.source;
        matches!(net.mode, Mode::Free | Mode::Seq)
            && net.semantics == Semantics::Multiset
            && !net.guards().inhibitors
            && net.priorities.chains.is_empty()
            && self.solubles.is_empty()
    }

    pub fn is_above(&self, high: ActionId, low: ActionId) -> bool {
        self.order.is_above(high, low)
    }

    /// Each rule comes before all that are below it.
    pub fn sort_by_priority(&self, rules: &mut [ActionId]) {
        self.order.sort(rules);
    }

    /// The membranes that have dissolved.
    pub fn gone<'m>(&'m self, marking: &'m [Count]) -> impl Iterator<Item = MembraneId> + 'm {
        self.solubles.iter().filter(|it| marking[it.is_gone] > 0).map(|it| it.membrane)
    }

    /// From where to where objects pass after a step to this marking, in turn.
    pub fn bequests<'m>(
        &'m self,
        marking: &'m [Count],
    ) -> impl Iterator<Item = (PlaceId, PlaceId)> + 'm {
        self.solubles
            .iter()
            .filter(|it| marking[it.is_gone] > 0)
            .flat_map(|it| it.heirs.iter().copied())
    }

    /// Lists, in order, the rules that have their objects and that no strong priority holds back.
    pub fn eligible(&self, marking: &[Count], rules: &mut Vec<ActionId>) {
        let is_ready = |&id: &ActionId| {
            let [takes, _, promoters, inhibitors] = &self.net.transitions[id].sides;
            takes.iter().chain(promoters.iter()).all(|(place, least)| marking[place] >= least)
                && inhibitors.iter().all(|(place, bound)| marking[place] < bound)
        };
        rules.clear();
        rules.extend(ids(self.net.transitions.len()).filter(is_ready));
        self.order.keep_eligible(rules);
    }

    /// Whether the objects suffice for a multiset of eligible rules, of a size that the mode has.
    pub fn fits(&self, marking: &[Count], eligible: &[ActionId], part: &Step) -> bool {
        part.keys().all(|it| eligible.binary_search(&it).is_ok())
            && (self.net.mode != Mode::Seq || part.size() <= 1)
            && (self.net.semantics == Semantics::Multiset || part.iter().all(|it| it.1 == 1))
            && hindrance(&self.net, marking, part).is_none()
    }

    /// Whether it is a step of the mode, with no other listed.
    pub fn is_step(&self, marking: &[Count], step: &Step) -> bool {
        let mut eligible = Vec::new();
        self.eligible(marking, &mut eligible);
        !step.is_empty()
            && self.fits(marking, &eligible, step)
            && self.order.admits(&self.net, marking, &eligible, step.items())
            && extension_among(&self.net, marking, step, eligible.into_iter()).is_none()
    }

    /// Fires a step in place.
    pub fn fire(&self, marking: &mut [Count], step: &[(ActionId, Count)]) -> Outcome<()> {
        fire(&self.net, marking, step)?;
        self.dissolve(marking);
        match self.bequests(marking).any(|it| marking[it.1] > limits::COUNT) {
            true => Err(Stop::Count),
            false => Ok(()),
        }
    }

    #[inline]
    pub(super) fn dissolve(&self, cells: &mut (impl Cells + ?Sized)) {
        let most = if self.net.semantics == Semantics::Set { 1 } else { Count::MAX };
        for Soluble { is_gone, heirs, .. } in &self.solubles {
            if cells.at(*is_gone) > 0 {
                cells.put(*is_gone, 1);
                for &(place, heir) in heirs {
                    if cells.at(place) > 0 {
                        cells.put(heir, cells.at(heir).saturating_add(cells.at(place)).min(most));
                        cells.put(place, 0);
                    }
                }
            }
        }
    }
}

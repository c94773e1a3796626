//! Which classes a whole net is in.

use super::class::Class;
use super::ids::{ActionId, PlaceId, indexed};
use super::multiset::Multiset;
use super::net::Net;

/// A rule that breaks a requirement which ties places together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// It does not take exactly one object.
    Cooperates(ActionId),
    /// It shares an input with the second, and does not take the same.
    Differs(ActionId, ActionId),
}

impl Class {
    /// At most one for each rule, in order.
    pub fn breaches(self, net: &Net) -> Vec<Breach> {
        let mut first_takers = vec![None; net.places.len()];
        let breach = |(id, takes): (ActionId, &Multiset<PlaceId>)| {
            if self.noncooperative {
                return takes.only().is_none().then_some(Breach::Cooperates(id));
            }
            let firsts: Vec<ActionId> =
                takes.keys().map(|it| *first_takers[it].get_or_insert(id)).collect();
            let rival = firsts.into_iter().find(|&it| net.transitions[it].takes() != takes)?;
            self.equal_conflict.then_some(Breach::Differs(id, rival))
        };
        indexed(&net.transitions).map(|(id, it)| (id, it.takes())).filter_map(breach).collect()
    }

    /// All that the net meets, apart from a bound.
    pub fn of_net(net: &Net) -> Self {
        let columns = net.columns();
        let holds = |part: &Class| {
            part.breaches(net).is_empty()
                && columns.iter().all(|it| part.broken_by(&it[0], &it[1], || 0).is_none())
        };
        Self::WORDS
            .into_iter()
            .map(|it| Self::of(it.0, None))
            .filter(|it| it.bound.is_none())
            .filter(holds)
            .collect()
    }
}

//! The transitions that are enabled by themselves, kept up to date as the marking moves.
//!
//! Every other transition waits on one place that stops it, and is looked at again only when that
//! place changes. So a move costs what it changes and what is enabled, whatever the size of the net.

use std::ops::Range;

use super::markings::Difference;
use crate::model::{ActionId, Count, Net, PlaceId, Side, Transition, ids};

pub(super) struct Readiness {
    /// By transition: the tokens that each of these places must hold.
    conditions: Vec<Vec<(PlaceId, Range<Count>)>>,
    initial: Vec<Count>,
    tokens: Vec<Count>,
    /// The places that the last move named, and by place the last move that named it.
    named: Vec<PlaceId>,
    named_in: Vec<usize>,
    moves: usize,
    /// By place.
    waiting: Vec<Vec<ActionId>>,
    ready: Vec<ActionId>,
    work: usize,
}

impl Readiness {
    pub(super) fn new(net: &Net) -> Self {
        let conditions = |transition: &Transition| {
            let condition = |(side, place, count)| match side {
                Side::Takes | Side::Promoters => Some((place, count..Count::MAX)),
                Side::Inhibitors => Some((place, Count::MIN..count)),
                Side::Gives => None,
            };
            transition.flows().filter_map(condition).collect()
        };
        let mut readiness = Self {
            conditions: net.transitions.iter().map(conditions).collect(),
            initial: net.initial_marking(),
            tokens: net.initial_marking(),
            named: Vec::new(),
            named_in: vec![0; net.places.len()],
            moves: 0,
            waiting: vec![Vec::new(); net.places.len()],
            ready: ids(net.transitions.len()).collect(),
            work: 0,
        };
        readiness.move_to(&[]);
        readiness
    }

    /// In order.
    pub(super) fn ready(&self) -> &[ActionId] {
        &self.ready
    }

    pub(super) fn tokens(&self) -> &[Count] {
        &self.tokens
    }

    /// The work done since the last call.
    pub(super) fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    pub(super) fn move_to(&mut self, marking: &Difference) {
        // Whatever waits on a place that changes joins the ready ones, to be looked at again.
        self.moves += 1;
        for &(place, tokens) in marking {
            self.named_in[place] = self.moves;
            self.set(place, tokens);
        }
        while let Some(place) = self.named.pop() {
            if self.named_in[place] != self.moves {
                self.set(place, self.initial[place]);
            }
        }
        self.named.extend(marking.iter().map(|cell| cell.0));
        self.work += 20 + 5 * marking.len() + 20 * self.ready.len();

        let Self { ready, conditions, tokens, waiting, .. } = self;
        ready.retain(|&id| {
            let unmet =
                conditions[id].iter().find(|(place, range)| !range.contains(&tokens[*place]));
            unmet.inspect(|(place, _)| waiting[*place].push(id)).is_none()
        });
        ready.sort_unstable();
    }

    #[inline]
    fn set(&mut self, place: PlaceId, tokens: Count) {
        if std::mem::replace(&mut self.tokens[place], tokens) != tokens {
            self.ready.append(&mut self.waiting[place]);
        }
    }
}

//! Steps that can be repeated for ever, each time leaving more tokens.

use super::markings::{Difference, Markings};
use crate::model::{Count, PlaceId, SpecArc, StateId};

/// Looking for one takes this much work, and one part in so many of that for exploring.
const BASE_WORK: i64 = 5_000_000;
const SHARE: i64 = 16;

/// The second state has no fewer tokens anywhere than the first, which is on the way to it.
#[derive(Clone, Debug)]
pub struct Pump {
    pub states: [StateId; 2],
    pub growing: Vec<PlaceId>,
}

pub(super) struct Lookout {
    initial: Vec<Count>,
    credit: i64,
    /// By place.
    is_shown: Vec<bool>,
}

impl Lookout {
    pub fn new(initial: Vec<Count>) -> Self {
        Self { is_shown: vec![false; initial.len()], initial, credit: BASE_WORK }
    }

    pub fn earn(&mut self, work: usize) {
        self.credit += work as i64 / SHARE;
    }

    /// The shortest that ends at the state and shows a further place to grow, if there is time to look.
    pub fn look<'a>(
        &mut self,
        state: StateId,
        way_back: impl Iterator<Item = &'a SpecArc>,
        markings: &Markings,
    ) -> Option<Pump> {
        if self.credit < 0 {
            return None;
        }
        let now = markings.get(state);
        for earlier in way_back.map(|it| it.source) {
            let before = markings.get(earlier);
            self.credit -= 30 + 5 * (now.len() + before.len()) as i64;
            let places = || before.iter().chain(now).map(|it| it.0);
            let gain = |place| self.tokens(now, place) - self.tokens(before, place);
            if places().all(|it| gain(it) >= 0)
                && places().any(|it| gain(it) > 0 && !self.is_shown[it])
            {
                let mut growing: Vec<PlaceId> = places().filter(|&it| gain(it) > 0).collect();
                growing.sort_unstable();
                growing.dedup();
                growing.iter().for_each(|&it| self.is_shown[it] = true);
                return Some(Pump { states: [earlier, state], growing });
            }
        }
        None
    }

    fn tokens(&self, marking: &Difference, place: PlaceId) -> Count {
        marking
            .binary_search_by_key(&place, |it| it.0)
            .map_or(self.initial[place], |at| marking[at].1)
    }
}

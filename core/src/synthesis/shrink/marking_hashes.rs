//! A hash of each state's marking, which follows regions being added and dropped.
//!
//! It is a sum over the regions, so a change costs only the states that its regions mark.

use super::selection::Selection;
use crate::budget::{Budget, Outcome};
use crate::scramble::scrambled;
use crate::synthesis::regions::states::ranks_in;

pub struct MarkingHashes {
    by_rank: Vec<u64>,
    /// At most the number of different markings.
    pub distinct: usize,
}

impl MarkingHashes {
    /// For the selection's regions that are `chosen`.
    pub fn new(selection: &Selection, chosen: &[bool], budget: &Budget) -> Outcome<Self> {
        let none = Self { by_rank: vec![0; selection.setting.graph().states()], distinct: 1 };
        none.changed(selection, &[], chosen, budget)
    }

    /// For the regions `after`, given that these are for the regions `before`.
    pub fn changed(
        &self,
        selection: &Selection,
        before: &[bool],
        after: &[bool],
        budget: &Budget,
    ) -> Outcome<Self> {
        budget.spend(12 * self.by_rank.len())?;
        let mut by_rank = self.by_rank.clone();
        for (at, &is_added) in after.iter().enumerate() {
            if is_added == (before.get(at) == Some(&true)) {
                continue;
            }
            let (tokens, key) = (&selection.regions[at].tokens, scrambled(at as u64 + 1));
            budget.spend(2 * tokens.marked())?;
            for (digit, set) in tokens.digit_sets().enumerate() {
                let change = if is_added { key << digit } else { (key << digit).wrapping_neg() };
                for rank in set.flat_map(ranks_in) {
                    by_rank[rank] = by_rank[rank].wrapping_add(change);
                }
            }
        }
        let distinct = by_rank.iter().copied().collect::<hashbrown::HashSet<u64>>().len();
        Ok(Self { by_rank, distinct })
    }
}

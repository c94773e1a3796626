//! The maximal elements of a set of multisets, and the minimal multisets outside their closure.

use rustc_hash::FxHashSet;

use crate::budget::{Budget, Outcome, Stop, ensure_table};
use crate::limits;
use crate::model::{ActionId, Count, Step};

/// Top: the positions of the distinct `parts` that are within no other, in order.
pub fn maximal(parts: &[&Step], budget: &Budget) -> Outcome<Vec<usize>> {
    let sizes: Vec<Count> = parts.iter().map(|part| part.size()).collect();
    let mut order: Vec<usize> = (0..parts.len()).collect();
    if sizes.iter().all(|&size| size == sizes[0] && size < Count::MAX) {
        return Ok(order);
    }
    // Under `free` nearly every part is one action short of another, which is quick to see.
    if parts.len() > 64 {
        let below: FxHashSet<Step> = parts
            .iter()
            .flat_map(|part| part.keys().map(|action| part.adjusted(action, -1)))
            .collect();
        budget.spend(100 * below.len())?;
        order.retain(|&at| !below.contains(parts[at]));
    }
    let exact_size = |at: usize| parts[at].iter().map(|item| i128::from(item.1)).sum::<i128>();
    order.sort_by_cached_key(|&at| std::cmp::Reverse(exact_size(at)));
    let mut top: Vec<usize> = Vec::new();
    for same_size in order.chunk_by(|&a, &b| exact_size(a) == exact_size(b)) {
        let larger = top.len();
        for &at in same_size {
            budget.spend(8 * larger)?;
            if !top[..larger].iter().any(|&other| parts[at].is_within(parts[other])) {
                top.push(at);
            }
        }
    }
    top.sort_unstable();
    Ok(top)
}

/// The minimal multisets that are within no element of `top`, over the actions that occur in it.
///
/// These are minimal transversals: β must exceed each element in some action. The search picks an
/// element that β does not exceed yet and tries each way to exceed it, so counts are never stepped
/// through and the closure is never listed.
pub fn border(top: &[&Step], budget: &Budget) -> Outcome<Vec<Step>> {
    let mut actions: Vec<ActionId> = top.iter().flat_map(|step| step.keys()).collect();
    actions.sort_unstable();
    actions.dedup();
    ensure_table(actions.len(), top.len())?;
    let counts =
        actions.iter().map(|&action| top.iter().map(|step| step.get(action)).collect()).collect();
    let caps = vec![Count::MAX; actions.len()];
    let mut search =
        Search { actions, counts, caps, chosen: Vec::new(), found: Vec::new(), budget };
    if !top.is_empty() {
        search.extend(&(0..top.len()).collect::<Vec<_>>(), &[])?;
    }
    search.found.sort_unstable();
    Ok(search.found)
}

struct Search<'a> {
    actions: Vec<ActionId>,
    /// By action, then by element of Top.
    counts: Vec<Vec<Count>>,
    /// The most of each action that this branch may still choose; earlier branches had the rest.
    caps: Vec<Count>,
    chosen: Vec<(ActionId, Count)>,
    found: Vec<Step>,
    budget: &'a Budget,
}

impl Search<'_> {
    /// `above` are the elements that hold β. `witnesses` has, for each action of β, the elements
    /// that would hold β with one fewer of it; β is minimal while none of these lists is empty.
    fn extend(&mut self, above: &[usize], witnesses: &[Vec<usize>]) -> Outcome<()> {
        let Some(&element) = above.first() else {
            self.found.push(self.chosen.iter().copied().collect());
            let too_many = self.found.len() > limits::STEPS;
            return if too_many {
                Err(Stop::TooMany(limits::STEPS, "steps to block at one state"))
            } else {
                Ok(())
            };
        };
        if self.chosen.len() == limits::NESTING {
            return Err(Stop::TooMany(limits::NESTING, "actions in one step to block"));
        }
        let saved = self.caps.clone();
        let listed = above.len() + witnesses.iter().map(Vec::len).sum::<usize>();
        for column in 0..self.actions.len() {
            let (cap, floor) = (self.caps[column], self.counts[column][element]);
            if floor >= cap {
                continue;
            }
            let mut levels: Vec<Count> =
                above.iter().map(|&other| self.counts[column][other]).collect();
            levels.retain(|level| (floor..cap).contains(level));
            levels.sort_unstable();
            levels.dedup();
            self.caps[column] = 0;
            for level in levels {
                self.budget.spend(200 + 4 * listed)?;
                let counts = &self.counts[column];
                let holding = |list: &[usize]| {
                    list.iter().copied().filter(|&at| counts[at] > level).collect::<Vec<_>>()
                };
                let mut next: Vec<Vec<usize>> =
                    witnesses.iter().map(|list| holding(list)).collect();
                if next.iter().any(Vec::is_empty) {
                    break;
                }
                next.push(above.iter().copied().filter(|&at| counts[at] == level).collect());
                let above = holding(above);
                self.chosen.push((self.actions[column], level + 1));
                self.extend(&above, &next)?;
                self.chosen.pop();
            }
            self.caps[column] = floor;
        }
        self.caps = saved;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn step(counts: &[Count]) -> Step {
        counts.iter().enumerate().map(|(action, &count)| (ActionId(action as u32), count)).collect()
    }

    #[test]
    fn huge_counts_have_a_border_of_two() {
        let found = border(&[&step(&[1_000_000, 1_000_000])], &Budget::new(10_000));
        assert_eq!(found, Ok(vec![step(&[1_000_001, 0]), step(&[0, 1_000_001])]));
    }

    #[test]
    fn agrees_with_listing_everything() {
        for seed in 0..300 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let top: Vec<Step> =
                (0..rng.usize(1..6)).map(|_| step(&[(); 4].map(|()| rng.i64(0..3)))).collect();
            let inside = |it: &Step| top.iter().any(|element| it.is_within(element));
            let mut expected: Vec<Step> = (0..256)
                .map(|n| step(&[n & 3, n >> 2 & 3, n >> 4 & 3, n >> 6]))
                .filter(|it| {
                    !inside(it)
                        && it
                            .keys()
                            .all(|a| inside(&it.adjusted(a, -1)) && inside(&Step::single(a)))
                })
                .collect();
            expected.sort();
            assert_eq!(
                border(&top.iter().collect::<Vec<_>>(), &Budget::default()),
                Ok(expected),
                "seed {seed}"
            );
        }
    }
}

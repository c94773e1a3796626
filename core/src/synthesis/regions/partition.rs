//! The states that the regions so far do not tell apart.

use std::sync::Arc;

use super::states::{Ranking, WORD, ranks_in};
use super::tokens::Tokens;
use crate::budget::{Budget, Outcome};
use crate::model::StateId;

/// A region refines it at a cost that follows the states that it marks.
#[derive(Clone, Debug, Default)]
pub struct Partition {
    ranking: Arc<Ranking>,
    /// By rank.
    class_of: Vec<u32>,
    classes: Vec<Class>,
    /// A bit for each state that may still share its class.
    doubtful: Vec<u64>,
    /// The states less the classes.
    surplus: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Class {
    size: u32,
    /// During a split: how many members are in the set, and the class that they move to.
    inside: u32,
    successor: u32,
}

impl Partition {
    pub fn of(ranking: &Arc<Ranking>, members: impl IntoIterator<Item = StateId>) -> Self {
        let (mut doubtful, mut size) = (vec![0; ranking.count().div_ceil(WORD)], 0u32);
        for rank in members.into_iter().map(|state| ranking.rank(state)) {
            doubtful[rank / WORD] |= 1 << (rank % WORD);
            size += 1;
        }
        Self {
            ranking: ranking.clone(),
            class_of: vec![0; ranking.count()],
            classes: vec![Class { size, ..Class::default() }],
            doubtful,
            surplus: size.saturating_sub(1) as usize,
        }
    }

    /// Whether all states are told apart.
    pub fn is_discrete(&self) -> bool {
        self.surplus == 0
    }

    /// For two members of what was one class.
    pub fn are_alike(&self, a: StateId, b: StateId) -> bool {
        self.class(a) == self.class(b)
    }

    fn class(&self, state: StateId) -> u32 {
        self.class_of[self.ranking.rank(state)]
    }

    /// The classes of two or more states. Each is sorted, and so is the list.
    pub fn classes(&self) -> Vec<Vec<StateId>> {
        let words = (0..).zip(self.doubtful.iter().copied()).filter(|_| !self.is_discrete());
        self.grouped(self.ranking.members(words).collect())
    }

    /// Like [`Partition::classes`], for some members of what was one class.
    pub fn grouped(&self, mut states: Vec<StateId>) -> Vec<Vec<StateId>> {
        states.sort_unstable_by_key(|&state| (self.class(state), state));
        let groups = states.chunk_by(|&a, &b| self.are_alike(a, b));
        let mut classes: Vec<_> = groups.filter(|it| it.len() > 1).map(<[_]>::to_vec).collect();
        classes.sort_unstable();
        classes
    }

    /// Splits every class by its tokens. Returns whether any split.
    pub fn refine(&mut self, tokens: &Tokens, budget: &Budget) -> Outcome<bool> {
        let before = self.surplus;
        for set in tokens.digit_sets() {
            if !self.is_discrete() {
                budget.spend(50 + 4 * tokens.words().len() + 8 * self.split(set))?;
            }
        }
        Ok(self.surplus < before)
    }

    /// Returns how many states it looked at.
    fn split(&mut self, set: impl Iterator<Item = (u32, u64)>) -> usize {
        let Self { class_of, classes, doubtful, .. } = self;
        // Count each class's members in the set. A state that is alone is not looked at again.
        let (mut moving, mut touched) = (Vec::new(), Vec::new());
        for (word, bits) in set {
            for rank in ranks_in((word, bits & doubtful[word as usize])) {
                let class = &mut classes[class_of[rank] as usize];
                if class.size == 1 {
                    doubtful[word as usize] &= !(1 << (rank % WORD));
                    continue;
                }
                if class.inside == 0 {
                    touched.push(class_of[rank]);
                }
                class.inside += 1;
                moving.push(rank as u32);
            }
        }
        // They form a new class, unless they are all of the old one.
        for number in touched {
            let new = classes.len() as u32;
            let class = &mut classes[number as usize];
            let inside = std::mem::take(&mut class.inside);
            class.successor = if inside == class.size { number } else { new };
            if inside < class.size {
                class.size -= inside;
                classes.push(Class { size: inside, ..Class::default() });
                self.surplus -= 1;
            }
        }
        for &rank in &moving {
            let class = &mut class_of[rank as usize];
            *class = classes[*class as usize].successor;
        }
        moving.len()
    }
}

//! The states that the regions so far do not tell apart.

use crate::model::{StateId, ids};

/// Only classes of two or more states are kept.
#[derive(Clone, Debug, Default)]
pub struct Partition {
    members: Vec<StateId>,
    ends: Vec<usize>,
}

impl Partition {
    pub fn whole(states: usize) -> Self {
        let mut partition = Self::default();
        partition.push(&ids(states).collect::<Vec<_>>());
        partition
    }

    pub fn push(&mut self, class: &[StateId]) {
        if class.len() > 1 {
            self.members.extend_from_slice(class);
            self.ends.push(self.members.len());
        }
    }

    pub fn pop(&mut self) -> Option<Vec<StateId>> {
        self.ends.pop()?;
        Some(self.members.split_off(self.ends.last().copied().unwrap_or(0)))
    }

    /// The number of states that share a class.
    pub fn size(&self) -> usize {
        self.members.len()
    }

    pub fn classes(&self) -> impl Iterator<Item = &[StateId]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.members[start..end])
    }

    /// Splits every class by value, keeping the order within each part. Returns whether any split.
    pub fn refine<N: Ord + Clone>(&mut self, values: &[N]) -> bool {
        let is_uniform =
            |class: &[StateId]| class.iter().all(|&state| values[state] == values[class[0]]);
        if self.classes().all(is_uniform) {
            return false;
        }
        let Self { members, ends } = std::mem::take(self);
        self.members.reserve(members.len());
        let (mut start, mut keyed) = (0, Vec::new());
        for end in ends {
            keyed.clear();
            keyed.extend(members[start..end].iter().map(|&state| (values[state].clone(), state)));
            keyed.sort_by(|a, b| a.0.cmp(&b.0));
            for part in keyed.chunk_by(|a, b| a.0 == b.0).filter(|part| part.len() > 1) {
                self.members.extend(part.iter().map(|entry| entry.1));
                self.ends.push(self.members.len());
            }
            start = end;
        }
        true
    }

    /// For each state, the first member of its class.
    pub fn labels(&self, states: usize) -> Vec<StateId> {
        let mut labels: Vec<StateId> = ids(states).collect();
        for class in self.classes() {
            class.iter().for_each(|&state| labels[state] = class[0]);
        }
        labels
    }
}

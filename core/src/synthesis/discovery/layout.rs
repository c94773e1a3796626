//! One way to arrange classes of actions in membranes.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::classes::Classes;
use crate::union_find::UnionFind;

/// A grouping of classes into membranes, and a tree over those. A group goes by its first class.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub group: Vec<usize>,
    pub neighbours: Vec<BTreeSet<usize>>,
}

impl Layout {
    pub(super) fn single(classes: usize) -> Self {
        Self { group: vec![0; classes], neighbours: vec![BTreeSet::new(); classes] }
    }

    pub(super) fn groups(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.group.len()).filter(|&class| self.group[class] == class)
    }

    /// The membranes that hold an action.
    pub(super) fn occupied(&self, classes: &Classes) -> usize {
        let occupied = (0..self.group.len()).filter(|&class| !classes.members[class].is_empty());
        occupied.map(|class| self.group[class]).collect::<BTreeSet<_>>().len()
    }

    pub(super) fn link(&mut self, a: usize, b: usize) {
        self.neighbours[a].insert(b);
        self.neighbours[b].insert(a);
    }

    pub(super) fn path(&self, from: usize, to: usize) -> Option<Vec<usize>> {
        let mut before = FxHashMap::from_iter([(from, from)]);
        let mut queue = VecDeque::from([from]);
        while let Some(node) = queue.pop_front() {
            if node == to {
                return Some(
                    std::iter::successors(Some(to), |it| (*it != from).then(|| before[it]))
                        .collect(),
                );
            }
            let new: Vec<usize> = self.neighbours[node]
                .iter()
                .copied()
                .filter(|it| !before.contains_key(it))
                .collect();
            before.extend(new.iter().map(|&it| (it, node)));
            queue.extend(new);
        }
        None
    }

    /// A tree in which the ends of each link are still in one membrane or in neighbouring ones.
    ///
    /// Seen from the first group, those at one distance that are connected by way of groups no
    /// nearer become one. The links must connect all groups.
    pub(super) fn folded(&self) -> Self {
        let count = self.group.len();
        let (mut distance, mut order) = (vec![usize::MAX; count], vec![0]);
        distance[0] = 0;
        for done in 0.. {
            let Some(&group) = order.get(done) else { break };
            for &next in &self.neighbours[group] {
                if distance[next] == usize::MAX {
                    distance[next] = distance[group] + 1;
                    order.push(next);
                }
            }
        }
        let (mut beyond, mut merged) = (UnionFind::new(count), UnionFind::new(count));
        for layer in order.chunk_by(|&a, &b| distance[a] == distance[b]).rev() {
            for &group in layer {
                let outwards = self.neighbours[group]
                    .iter()
                    .filter(|&&next| distance[next] >= distance[group]);
                outwards.for_each(|&next| _ = beyond.union(group, next));
            }
            let mut firsts = FxHashMap::default();
            layer.iter().for_each(|&group| {
                _ = merged.union(group, *firsts.entry(beyond.find(group)).or_insert(group))
            });
        }
        let mut folded = Self {
            group: self.group.iter().map(|&it| merged.find(it)).collect(),
            ..Self::single(count)
        };
        for (a, b) in order.iter().flat_map(|&a| self.neighbours[a].iter().map(move |&b| (a, b))) {
            if folded.group[a] != folded.group[b] {
                folded.link(folded.group[a], folded.group[b]);
            }
        }
        folded
    }
}

//! The part of a large graph that is drawn.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

/// The neighbours that one click adds.
const WIDENING: usize = 6;

/// Nodes and links go by their positions.
#[derive(Default)]
pub(super) struct Wish {
    /// The picture grows from these.
    pub centres: Vec<usize>,
    /// Shown, but without their neighbours.
    pub others: Vec<usize>,
    /// Shown as far as there is room.
    pub links: Vec<usize>,
    pub widened: Vec<usize>,
    /// About the number of nodes.
    pub size: usize,
}

pub(super) struct Vicinity {
    pub is_shown: Vec<bool>,
    /// In order.
    pub links: Vec<usize>,
    /// By node: how many of its links are left out.
    pub hidden: FxHashMap<usize, usize>,
}

impl Vicinity {
    pub fn whole(nodes: usize, links: usize) -> Self {
        Self {
            is_shown: vec![true; nodes],
            links: (0..links).collect(),
            hidden: FxHashMap::default(),
        }
    }

    pub fn of(nodes: usize, links: &[[usize; 2]], wish: &Wish) -> Self {
        // Each node's links, those that leave it first.
        let mut starts = vec![0; nodes + 2];
        links.iter().flatten().for_each(|&node| starts[node + 2] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut around = vec![0; 2 * links.len()];
        for (end, link) in (0..2).flat_map(|end| (0..links.len()).map(move |link| (end, link))) {
            around[starts[links[link][end] + 1]] = link;
            starts[links[link][end] + 1] += 1;
        }
        let around = |node: usize| {
            around[starts[node]..starts[node + 1]]
                .iter()
                .map(|&it| links[it])
                .zip(&around[starts[node]..])
        };

        let mut drawn =
            Drawn { is_shown: vec![false; nodes], order: Vec::new(), arrows: FxHashSet::default() };
        wish.centres.iter().chain(&wish.others).for_each(|&node| drawn.show(node));
        for (at, &link) in wish.links.iter().enumerate() {
            if at == 0 || drawn.order.len() + drawn.missing(links[link]) <= wish.size {
                drawn.join(links[link]);
            }
        }

        // Breadth first, with an equal share for each centre.
        let share = wish.size.div_ceil(wish.centres.len().max(1));
        let mut seen: FxHashSet<usize> = wish.centres.iter().copied().collect();
        let mut queue: VecDeque<usize> = wish.centres.iter().copied().collect();
        while let Some(node) = queue.pop_front().filter(|_| drawn.order.len() < wish.size) {
            let most = wish.size.min(drawn.order.len() + share);
            for (ends, _) in around(node) {
                if drawn.order.len() + drawn.missing(ends) <= most && drawn.missing(ends) > 0 {
                    drawn.join(ends);
                }
                queue.extend(ends.into_iter().filter(|&it| drawn.is_shown[it] && seen.insert(it)));
            }
        }

        for &node in wish.widened.iter().filter(|&&node| node < nodes) {
            let most = drawn.order.len() + WIDENING;
            for (ends, _) in around(node) {
                if drawn.order.len() + drawn.missing(ends) <= most {
                    drawn.join(ends);
                }
            }
        }

        // Further arrows among these nodes, while the picture stays sparse enough to follow.
        let among = drawn.order.clone().into_iter().flat_map(around);
        for (ends, _) in among.clone() {
            if drawn.missing(ends) == 0 && 2 * drawn.arrows.len() < 3 * drawn.order.len() {
                drawn.join(ends);
            }
        }
        let mut shown: Vec<usize> =
            among.filter(|it| drawn.arrows.contains(&it.0)).map(|it| *it.1).collect();
        shown.sort_unstable();
        shown.dedup();
        let hidden =
            |&node: &usize| (node, around(node).filter(|it| !drawn.arrows.contains(&it.0)).count());
        Self {
            hidden: drawn.order.iter().map(hidden).collect(),
            is_shown: drawn.is_shown,
            links: shown,
        }
    }

    pub fn hidden_at(&self, node: usize) -> usize {
        self.hidden.get(&node).copied().unwrap_or(0)
    }

    pub fn nodes(&self) -> usize {
        self.is_shown.iter().filter(|&&it| it).count()
    }
}

struct Drawn {
    is_shown: Vec<bool>,
    order: Vec<usize>,
    /// All links with these ends are drawn.
    arrows: FxHashSet<[usize; 2]>,
}

impl Drawn {
    fn show(&mut self, node: usize) {
        if !std::mem::replace(&mut self.is_shown[node], true) {
            self.order.push(node);
        }
    }

    fn join(&mut self, ends: [usize; 2]) {
        ends.into_iter().for_each(|node| self.show(node));
        self.arrows.insert(ends);
    }

    fn missing(&self, ends: [usize; 2]) -> usize {
        ends.into_iter().filter(|&node| !self.is_shown[node]).count()
    }
}

//! Which actions take from the same places, where a class ties places together.
//!
//! In such a net the actions fall into clusters, and the takers of a place are one whole cluster or
//! nobody. A search decides the clusters pair by pair.

use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::region::Region;
use crate::model::{ActionId, Class, Id, Net, Spec, StateId, Step, ids};

#[derive(Clone, Debug)]
pub struct Ties {
    /// By action: the first of those that it could share a cluster with.
    kin: Vec<ActionId>,
    /// By action: the first of those that it is known to share one with.
    leaders: Vec<ActionId>,
    /// Pairs of leaders, in order, that are known not to.
    apart: Vec<[ActionId; 2]>,
    /// By action: it takes from no further place.
    is_closed: Vec<bool>,
}

/// Two regions that cannot stand in one net, by position. The action takes from both.
#[derive(Clone, Copy, Debug)]
pub struct Clash {
    pub action: ActionId,
    pub regions: [usize; 2],
    /// It takes from the first alone. With `None` the fault is that there are two.
    pub other: Option<ActionId>,
}

impl Ties {
    /// Without guards, actions that take the same can fire at the same closed states.
    pub fn of(spec: &Spec, graph: &Graph) -> Self {
        let is_telling = |state: StateId| !spec.open[state] && !spec.allow.any();
        let telling = graph.ranking.set(ids(graph.states()).filter(|&it| is_telling(it)));
        let mut firsts = FxHashMap::default();
        let kin = |action: ActionId| {
            let seen =
                graph.occurs[action].iter().map(|(word, bits)| (word, bits & telling.word(word)));
            let seen: Vec<_> = seen.filter(|it| it.1 != 0).collect();
            *firsts.entry((spec.home(action), seen)).or_insert(action)
        };
        Self {
            kin: ids(graph.actions).map(kin).collect(),
            leaders: ids(graph.actions).collect(),
            apart: Vec::new(),
            is_closed: vec![false; graph.actions],
        }
    }

    /// For further places beside those of a net of the class, whose clusters stay as they are.
    pub fn beside(mut self, net: &Net, class: Class) -> Self {
        let unused = self.kin.len();
        for takes in net.columns().iter().map(|sides| &sides[0]) {
            for action in takes.keys() {
                let first = takes.items()[0].0;
                (self.leaders[action], self.kin[action]) =
                    (first, ActionId::new(unused + first.index()));
                self.is_closed[action] = class.noncooperative;
            }
        }
        self
    }

    /// New regions have no takers.
    pub fn closed(&self) -> Self {
        Self { is_closed: vec![true; self.kin.len()], ..self.clone() }
    }

    pub fn is_closed(&self, action: ActionId) -> bool {
        self.is_closed[action]
    }

    pub fn leader(&self, action: ActionId) -> ActionId {
        self.leaders[action]
    }

    /// The action, and those that it is known to share a cluster with.
    pub fn mates(&self, action: ActionId) -> impl Iterator<Item = ActionId> {
        ids(self.leaders.len()).filter(move |&it| self.leader(it) == self.leader(action))
    }

    pub fn may_share(&self, a: ActionId, b: ActionId) -> bool {
        self.kin[a] == self.kin[b] && !self.apart.contains(&self.pair(a, b))
    }

    fn pair(&self, a: ActionId, b: ActionId) -> [ActionId; 2] {
        let (a, b) = (self.leader(a), self.leader(b));
        [a.min(b), a.max(b)]
    }

    pub fn join(&mut self, a: ActionId, b: ActionId) {
        let [kept, gone] = self.pair(a, b);
        let all = self.leaders.iter_mut().chain(self.apart.iter_mut().flatten());
        all.filter(|it| **it == gone).for_each(|it| *it = kept);
        self.apart.iter_mut().for_each(|pair| pair.sort_unstable());
    }

    pub fn part(&mut self, a: ActionId, b: ActionId) {
        self.apart.push(self.pair(a, b));
    }

    pub fn allow(&self, takes: &Step) -> bool {
        let suits = |action: ActionId| {
            !self.is_closed(action)
                && takes.keys().all(|other| self.may_share(action, other))
                && self.mates(action).all(|mate| takes.get(mate) > 0)
        };
        takes.keys().all(suits)
    }
}

/// The regions can be one net of the class exactly if each is in it, and there is no clash.
pub fn clashes<'r>(class: Class, regions: impl IntoIterator<Item = &'r Region>) -> Vec<Clash> {
    let (mut firsts, mut clashes) = (FxHashMap::default(), Vec::new());
    for (at, Region { takes, .. }) in
        regions.into_iter().enumerate().filter(|_| class.ties_places())
    {
        for action in takes.keys() {
            let (first, earlier) = *firsts.entry(action).or_insert((at, takes));
            let only = |here: &Step, there: &Step| here.keys().find(|&it| there.get(it) == 0);
            let (regions, other) = match (only(earlier, takes), only(takes, earlier)) {
                _ if first == at => continue,
                _ if class.noncooperative => ([first, at], None),
                (other @ Some(_), _) => ([first, at], other),
                (_, other @ Some(_)) => ([at, first], other),
                (None, None) => continue,
            };
            clashes.push(Clash { action, regions, other });
        }
    }
    clashes
}

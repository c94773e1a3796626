//! A spec's arcs, indexed for sweeps: a spanning forest, and where each step and action occurs.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::states::{Rank, Ranking, StateSet, WORD};
use crate::budget::{Budget, Outcome, Stop};
use crate::linear::{Int, Sparse, gather};
use crate::model::{
    ActionId, ArcId, Count, Id, Spec, SpecArc, StateId, Step, StepId, ids, indexed,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub source: StateId,
    pub step: StepId,
    pub target: StateId,
    pub arc: ArcId,
}

/// An arc of the spanning tree, between ranks.
#[derive(Clone, Copy, Debug)]
pub struct Branch {
    pub source: u32,
    pub step: StepId,
    pub target: u32,
}

/// One list of ranks for each step, end to end.
#[derive(Default)]
struct RanksByStep {
    ranks: Vec<u32>,
    starts: Vec<u32>,
}

impl RanksByStep {
    fn of(steps: usize, entries: impl Iterator<Item = (StepId, u32)> + Clone) -> Self {
        let mut starts = vec![0; steps + 2];
        entries.clone().for_each(|(step, _)| starts[step.index() + 2] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut ranks = vec![0; starts[steps + 1] as usize];
        entries.for_each(|(step, rank)| {
            ranks[starts[step.index() + 1] as usize] = rank;
            starts[step.index() + 1] += 1;
        });
        Self { ranks, starts }
    }

    fn get(&self, step: StepId) -> &[u32] {
        &self.ranks[self.starts[step] as usize..self.starts[step.index() + 1] as usize]
    }
}

/// A whole spec has one root. The parts of one that explanations test may have several.
#[derive(Default)]
pub struct Graph<'a> {
    pub steps: &'a [Step],
    pub actions: usize,
    pub roots: Vec<StateId>,
    /// The states, breadth first.
    pub order: Vec<StateId>,
    /// All arcs, by source in `order`.
    pub edges: Vec<Edge>,
    /// The arc that first reaches each state, in `order`.
    pub tree: Vec<Edge>,
    /// The same arcs between ranks.
    pub branches: Vec<Branch>,
    pub ranking: Arc<Ranking>,
    /// For each action, the steps that hold it and how often.
    pub steps_with: Vec<Vec<(StepId, Count)>>,
    /// The entries of those lists together.
    pub step_items: usize,
    /// Those of them that are on the tree.
    pub tree_steps_with: Vec<Vec<(StepId, Count)>>,
    /// For each action, the states where it is in some step.
    pub occurs: Vec<Arc<StateSet>>,
    /// No path from a root along the tree, with one more step, has more actions than this.
    pub reach: Count,
    /// Each action that occurs, after the first rank where it does; in order.
    first_occurrences: Vec<(Rank, ActionId)>,
    leaving: Vec<Range<u32>>,
    parent: Vec<Option<u32>>,
    /// By rank: the rank after the state's subtree.
    subtree_ends: Vec<u32>,
    sources: RanksByStep,
    entered: RanksByStep,
}

impl<'a> Graph<'a> {
    pub fn of(spec: &'a Spec, budget: &Budget) -> Outcome<Self> {
        Self::new(
            spec.states.len(),
            spec.actions.len(),
            &spec.steps,
            &spec.arcs,
            spec.initial,
            budget,
        )
    }

    pub fn new(
        states: usize,
        actions: usize,
        steps: &'a [Step],
        arcs: &[SpecArc],
        initial: StateId,
        budget: &Budget,
    ) -> Outcome<Self> {
        budget.spend(40 * arcs.len() + 60 * (states + actions + steps.len()))?;
        let mut graph = Self {
            steps,
            actions,
            order: Vec::with_capacity(states),
            edges: Vec::with_capacity(arcs.len()),
            tree: Vec::with_capacity(states),
            leaving: vec![0..0; states],
            parent: vec![None; states],
            ..Self::default()
        };
        graph.span(arcs, initial)?;
        graph.rank();
        graph.index_steps();
        Ok(graph)
    }

    fn span(&mut self, arcs: &[SpecArc], initial: StateId) -> Outcome<()> {
        let states = self.states();
        let (sorted, starts) = Spec::adjacency_of(states, arcs);
        let sizes: Vec<Count> = self.steps.iter().map(Step::size).collect();
        let mut distance: Vec<Count> = vec![-1; states];
        let mut done = 0;
        for root in std::iter::once(initial).chain(ids(states)) {
            if distance[root] >= 0 {
                continue;
            }
            distance[root] = 0;
            self.roots.push(root);
            self.order.push(root);
            while let Some(&source) = self.order.get(done) {
                done += 1;
                let first = self.edges.len() as u32;
                for &arc in &sorted[starts[source]..starts[source.index() + 1]] {
                    let edge = Edge { source, step: arcs[arc].step, target: arcs[arc].target, arc };
                    let further = distance[source].saturating_add(sizes[edge.step]);
                    self.reach = self.reach.max(further);
                    if distance[edge.target] < 0 {
                        distance[edge.target] = further;
                        self.parent[edge.target] = Some(self.tree.len() as u32);
                        self.tree.push(edge);
                        self.order.push(edge.target);
                    }
                    self.edges.push(edge);
                }
                self.leaving[source] = first..self.edges.len() as u32;
            }
        }
        if self.reach > Count::MAX / 3 { Err(Stop::Count) } else { Ok(()) }
    }

    /// Each state is followed by the subtrees of its children, one after another.
    fn rank(&mut self) {
        let mut sizes = vec![1; self.states()];
        self.tree.iter().rev().for_each(|edge| sizes[edge.source] += sizes[edge.target]);
        let (mut ranks, mut ends, mut next) = (vec![0; sizes.len()], vec![0; sizes.len()], 0);
        for &root in &self.roots {
            (ranks[root], next) = (next, next + sizes[root]);
        }
        for siblings in self.tree.chunk_by(|a, b| a.source == b.source) {
            let mut next = ranks[siblings[0].source] + 1;
            for edge in siblings {
                (ranks[edge.target], next) = (next, next + sizes[edge.target]);
            }
        }
        ranks.iter().zip(&sizes).for_each(|(&rank, size)| ends[rank as usize] = rank + size);
        let branch = |it: &Edge| Branch {
            source: ranks[it.source],
            step: it.step,
            target: ranks[it.target],
        };
        self.branches = self.tree.iter().map(branch).collect();
        (self.ranking, self.subtree_ends) = (Arc::new(Ranking::new(ranks)), ends);
    }

    fn index_steps(&mut self) {
        let (steps, ranking) = (self.steps.len(), &self.ranking);
        let by_rank = (0..self.states()).flat_map(|rank| {
            self.leaving(ranking.state(rank)).iter().map(move |edge| (edge.step, rank as u32))
        });
        let mut occurs = vec![StateSet::default(); self.actions];
        by_rank.clone().for_each(|(step, rank)| {
            self.steps[step].keys().for_each(|action| occurs[action].push(rank as Rank))
        });
        self.sources = RanksByStep::of(steps, by_rank);
        let first =
            |(action, states): (ActionId, &StateSet)| Some((states.ranks().next()?, action));
        self.first_occurrences = indexed(&occurs).filter_map(first).collect();
        self.first_occurrences.sort_unstable();
        self.occurs = occurs.into_iter().map(Arc::new).collect();
        self.entered = RanksByStep::of(steps, self.branches.iter().map(|it| (it.step, it.target)));
        [self.steps_with, self.tree_steps_with] = [&self.sources, &self.entered].map(|ranks| {
            let mut lists = vec![Vec::new(); self.actions];
            for id in ids::<StepId>(steps).filter(|&id| !ranks.get(id).is_empty()) {
                self.steps[id].iter().for_each(|(action, count)| lists[action].push((id, count)));
            }
            lists
        });
        self.step_items = self.steps_with.iter().map(Vec::len).sum();
    }

    pub fn states(&self) -> usize {
        self.parent.len()
    }

    pub fn leaving(&self, state: StateId) -> &[Edge] {
        let Range { start, end } = self.leaving[state];
        &self.edges[start as usize..end as usize]
    }

    /// The ranks of the states where exactly this step is listed.
    pub fn sources(&self, step: StepId) -> &[u32] {
        self.sources.get(step)
    }

    /// The ranks of the states that the tree enters by this step, breadth first.
    pub fn entered_by(&self, step: StepId) -> &[u32] {
        self.entered.get(step)
    }

    pub fn occurs_at(&self, action: ActionId, state: StateId) -> bool {
        self.occurs[action].contains(self.ranking.rank(state))
    }

    /// The states where the action is in some step, breadth first.
    pub fn occurrences(&self, action: ActionId) -> Vec<StateId> {
        let mut states: Vec<StateId> = self.ranking.members(self.occurs[action].iter()).collect();
        states.sort_by_key(|&state| self.parent[state]);
        states
    }

    /// The actions whose first occurrence is in these words of a set. No other action can have all
    /// its occurrences there.
    pub fn first_occurring_in(&self, words: impl Iterator<Item = (u32, u64)>) -> Vec<ActionId> {
        let (mut rest, mut actions) = (&self.first_occurrences[..], Vec::new());
        for (word, bits) in words {
            rest = &rest[rest.partition_point(|it| it.0 / WORD < word as usize)..];
            let here = rest.iter().take_while(|it| it.0 / WORD == word as usize);
            actions.extend(here.filter(|it| bits >> (it.0 % WORD) & 1 == 1).map(|it| it.1));
        }
        actions
    }

    /// The ranks of a state and of all below it in the tree.
    pub fn subtree(&self, rank: Rank) -> Range<Rank> {
        rank..self.subtree_ends[rank] as Rank
    }

    pub fn parent(&self, state: StateId) -> Option<&Edge> {
        self.parent[state].map(|at| &self.tree[at as usize])
    }

    /// The tree's arcs from the state back to its root.
    pub fn path_back(&self, state: StateId) -> impl Iterator<Item = &Edge> {
        std::iter::successors(self.parent(state), |edge| self.parent(edge.source))
    }

    /// The tree's arcs from `state` back to where the path to `other` forks off.
    pub fn path_to_fork(&self, state: StateId, other: StateId) -> impl Iterator<Item = &Edge> {
        let other = self.ranking.rank(other);
        self.path_back(state)
            .take_while(move |edge| !self.subtree(self.ranking.rank(edge.target)).contains(&other))
    }

    /// The column that stands for the root of the state's tree: `actions + k` for root k.
    pub fn root_column(&self, state: StateId) -> usize {
        let rank = self.ranking.rank(state);
        self.actions + self.roots.partition_point(|&root| self.ranking.rank(root) <= rank) - 1
    }

    /// P(q), which counts the actions on the tree's path to q, and has 1 for its root.
    pub fn position(&self, state: StateId) -> Sparse {
        self.counted(self.path_back(state).map(|edge| (edge.step, 1)), &[(state, 1)])
    }

    /// P(a) − P(b), with the actions of one more step.
    pub fn difference(&self, a: StateId, b: StateId, step: Option<StepId>) -> Sparse {
        let ahead = self.path_to_fork(a, b).map(|edge| edge.step).chain(step).map(|it| (it, 1));
        let behind = self.path_to_fork(b, a).map(|edge| (edge.step, -1));
        self.counted(ahead.chain(behind), &[(a, 1), (b, -1)])
    }

    fn counted(
        &self,
        steps: impl Iterator<Item = (StepId, i64)>,
        ends: &[(StateId, i64)],
    ) -> Sparse {
        let mut times: FxHashMap<StepId, i64> = FxHashMap::default();
        steps.for_each(|(step, sign)| *times.entry(step).or_default() += sign);
        let actions = times.into_iter().flat_map(|(step, times)| {
            self.steps[step].iter().map(move |(action, count)| (action.index(), count * times))
        });
        let roots = ends.iter().map(|&(state, sign)| (self.root_column(state), sign));
        gather(actions.chain(roots).map(|(column, value)| (column, Int::from(value))).collect())
    }
}

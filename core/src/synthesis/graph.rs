//! A spec's arcs, indexed for sweeps: a spanning forest, and where each step and action occurs.

use std::ops::Range;

use num_traits::Signed;

use crate::budget::{Budget, Outcome, Stop};
use crate::linear::Sparse;
use crate::model::{ActionId, ArcId, Count, Id, Spec, SpecArc, StateId, Step, StepId, ids};

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub source: StateId,
    pub step: StepId,
    pub target: StateId,
    pub arc: ArcId,
}

/// Integers that a sweep can run on: machine ones where they are known to fit, else big ones.
pub trait Value: Signed + Ord + Clone + From<i64> {}

impl<N: Signed + Ord + Clone + From<i64>> Value for N {}

/// A whole spec has one root. The parts of one that explanations test may have several.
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
    /// For each action, the steps that hold it and how often.
    pub steps_with: Vec<Vec<(StepId, Count)>>,
    /// For each action, the states where it is in some step.
    pub occurs: Vec<Vec<StateId>>,
    /// No path from a root along the tree, with one more step, has more actions than this.
    pub reach: Count,
    leaving: Vec<Range<u32>>,
    parent: Vec<Option<u32>>,
    sources: Vec<StateId>,
    source_starts: Vec<usize>,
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
        budget.spend(60 * arcs.len() + 20 * (states + actions + steps.len()))?;
        let mut graph = Self {
            steps,
            actions,
            roots: Vec::new(),
            order: Vec::with_capacity(states),
            edges: Vec::with_capacity(arcs.len()),
            tree: Vec::with_capacity(states),
            steps_with: vec![Vec::new(); actions],
            occurs: vec![Vec::new(); actions],
            reach: 0,
            leaving: vec![0..0; states],
            parent: vec![None; states],
            sources: Vec::new(),
            source_starts: Vec::new(),
        };
        graph.span(arcs, initial)?;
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
        // Rows of the linear programs add up to two paths and a step.
        if self.reach > Count::MAX / 3 { Err(Stop::Count) } else { Ok(()) }
    }

    fn index_steps(&mut self) {
        let mut starts = vec![0; self.steps.len() + 2];
        for edge in &self.edges {
            starts[edge.step.index() + 2] += 1;
        }
        for id in ids::<StepId>(self.steps.len()) {
            if starts[id.index() + 2] > 0 {
                self.steps[id]
                    .iter()
                    .for_each(|(action, count)| self.steps_with[action].push((id, count)));
            }
            starts[id.index() + 2] += starts[id.index() + 1];
        }
        self.sources = vec![StateId(0); self.edges.len()];
        for edge in &self.edges {
            let next = &mut starts[edge.step.index() + 1];
            self.sources[*next] = edge.source;
            *next += 1;
            for action in self.steps[edge.step].keys() {
                if self.occurs[action].last() != Some(&edge.source) {
                    self.occurs[action].push(edge.source);
                }
            }
        }
        self.source_starts = starts;
    }

    pub fn states(&self) -> usize {
        self.parent.len()
    }

    pub fn leaving(&self, state: StateId) -> &[Edge] {
        let Range { start, end } = self.leaving[state];
        &self.edges[start as usize..end as usize]
    }

    /// The states where exactly this step is listed.
    pub fn sources(&self, step: StepId) -> &[StateId] {
        &self.sources[self.source_starts[step]..self.source_starts[step.index() + 1]]
    }

    /// The states where `part` is within a listed step; some may repeat.
    pub fn states_enabling<'s>(&'s self, part: &'s Step) -> impl Iterator<Item = StateId> + 's {
        let candidates = part.keys().take(1).flat_map(|action| &self.steps_with[action]);
        candidates
            .filter(|(id, _)| part.is_within(&self.steps[*id]))
            .flat_map(|&(id, _)| self.sources(id))
            .copied()
    }

    pub fn parent(&self, state: StateId) -> Option<&Edge> {
        self.parent[state].map(|at| &self.tree[at as usize])
    }

    /// The tree's arcs from the state back to its root.
    pub fn path_back(&self, state: StateId) -> impl Iterator<Item = &Edge> {
        std::iter::successors(self.parent(state), |edge| self.parent(edge.source))
    }

    /// Σ sign·P(q) + `step`, where P(q) counts the actions on the path to q. Column `actions + k`
    /// stands for root k.
    pub fn position(&self, states: &[(StateId, i64)], step: Option<&Step>) -> Sparse<i64> {
        let mut dense = vec![0; self.actions + self.roots.len()];
        for &(state, sign) in states {
            let mut root = state;
            for edge in self.path_back(state) {
                self.steps[edge.step]
                    .iter()
                    .for_each(|(action, count)| dense[action] += sign * count);
                root = edge.source;
            }
            dense[self.actions + self.roots.iter().take_while(|&&other| other != root).count()] +=
                sign;
        }
        step.into_iter().flat_map(Step::iter).for_each(|(action, count)| dense[action] += count);
        dense.into_iter().enumerate().filter(|term| term.1 != 0).collect()
    }

    /// Σ α(t)·weight(t) for every step α.
    pub fn weigh_steps<N: Value>(&self, weights: &[(ActionId, N)]) -> Vec<N> {
        let mut sums = vec![N::zero(); self.steps.len()];
        for (action, weight) in weights {
            for &(step, count) in &self.steps_with[*action] {
                sums[step] = sums[step].clone() + weight.clone() * count.into();
            }
        }
        sums
    }

    /// σ along the tree, from its value at each root and the effect of each step; and the first
    /// state past a root where it is lowest, if that is below zero.
    pub fn propagate<N: Value>(&self, at_roots: &[N], effects: &[N]) -> (Vec<N>, Option<StateId>) {
        let mut values = vec![N::zero(); self.states()];
        for (&root, value) in self.roots.iter().zip(at_roots) {
            values[root] = value.clone();
        }
        let (mut least, mut deficit) = (N::zero(), None);
        for edge in &self.tree {
            let value = values[edge.source].clone() + effects[edge.step].clone();
            if value < least {
                (least, deficit) = (value.clone(), Some(edge.target));
            }
            values[edge.target] = value;
        }
        (values, deficit)
    }

    /// The values as machine integers, if no sweep with them can overflow.
    pub fn narrowed(&self, values: &Sparse<num_bigint::BigInt>) -> Option<Sparse<i64>> {
        let most = i64::MAX / 4 / (self.reach + 1);
        let narrow =
            |value| i64::try_from(value).ok().filter(|value| (-most..=most).contains(value));
        values.iter().map(|(column, value)| Some((*column, narrow(value)?))).collect()
    }
}

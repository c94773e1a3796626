//! Follows a candidate place through the whole graph: it is a region, or these conditions fail.

use std::borrow::Cow;
use std::ops::{Add, Mul, Sub};

use super::demand::Demand;
use super::graph::{Edge, Graph};
use super::proof::Premise;
use super::region::Region;
use super::solver::Answer;
use super::states::Rank;
use super::tokens::Tokens;
use crate::limits;
use crate::linear::{Int, Sparse, combine};
use crate::model::{ActionId, Count, Id, MembraneId, StateId, Step, StepId};

/// The most broken conditions of one kind that a sweep reports. More mean fewer sweeps, and larger
/// programs.
const BATCH: usize = 32;
/// A place that changes on fewer tree arcs than one in so many is followed by those arcs alone.
const SPARSE: usize = 32;

/// A place in integers of any size.
#[derive(Clone, Debug, Default)]
pub(super) struct Candidate {
    /// ι − ω by action, and then each root's tokens. It obeys the arcs' equations.
    pub effects: Sparse,
    /// ω, which is no less than the effect needs.
    pub takes: Sparse,
}

impl Candidate {
    /// ι, and then each root's tokens.
    pub(super) fn gives(&self) -> Sparse {
        combine(&Int::ONE, &self.takes, &Int::ONE, &self.effects)
    }

    /// The region, once a sweep has found its tokens.
    pub(super) fn answer(&self, graph: &Graph, home: MembraneId, tokens: Tokens) -> Answer {
        let narrowed = |weights: &Sparse| -> Option<Step> {
            let narrow = |(action, weight): &(usize, Int)| {
                Some((ActionId::new(*action), weight.small().filter(|&it| it <= limits::COUNT)?))
            };
            weights.iter().take_while(|it| it.0 < graph.actions).map(narrow).collect()
        };
        match (narrowed(&self.gives()), narrowed(&self.takes)) {
            (Some(gives), Some(takes)) => Answer::Found(Region { home, tokens, gives, takes }),
            _ => Answer::Oversized,
        }
    }
}

pub(super) enum Swept {
    Region(Tokens),
    /// It is a region, with more tokens somewhere than the limit on counts.
    Oversized,
    Broken(Vec<Premise>),
}

/// Space for sweeps. They run in machine integers where no sum can overflow.
pub(super) struct Sweeper<'a> {
    machine: Sweep<'a, i64>,
}

impl<'a> Sweeper<'a> {
    pub(super) fn new(graph: &'a Graph<'a>) -> Self {
        Self { machine: Sweep::new(graph) }
    }

    /// Guards among the demands are tested too. Also returns the work done.
    pub(super) fn sweep(&mut self, candidate: &Candidate, demands: &[Demand]) -> (Swept, usize) {
        let graph = self.machine.graph;
        let most = i64::MAX / 8 / (graph.reach + 1);
        let fits = |it: &(usize, Int)| it.1.small().is_some_and(|it| (-most..=most).contains(&it));
        if candidate.effects.iter().chain(&candidate.takes).all(fits) {
            return self.machine.run(candidate, demands);
        }
        let (swept, work) = Sweep::<Int>::new(graph).run(candidate, demands);
        (swept, 30 * work)
    }
}

trait Value:
    Clone + Ord + Default + From<i64> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    fn of(value: &Int) -> Self;
    /// `None` if one is past the limit on counts.
    fn counts(values: &[Self]) -> Option<Cow<'_, [Count]>>;
}

impl Value for i64 {
    fn of(value: &Int) -> i64 {
        value.small().unwrap_or_default()
    }

    fn counts(values: &[i64]) -> Option<Cow<'_, [Count]>> {
        // Gathering the sign bits is several times faster than comparing each count.
        (values.iter().fold(0, |all, it| all | (limits::COUNT - it)) >= 0).then(|| values.into())
    }
}

impl Value for Int {
    fn of(value: &Int) -> Int {
        value.clone()
    }

    fn counts(values: &[Int]) -> Option<Cow<'_, [Count]>> {
        values.iter().map(|it| it.small().filter(|&it| it <= limits::COUNT)).collect()
    }
}

/// Sums by step, cleared at a cost that follows the steps that were added to.
#[derive(Default)]
struct StepSums<N> {
    sums: Vec<N>,
    touched: Vec<StepId>,
}

impl<N: Value> StepSums<N> {
    /// Σ α(t)·weight(t) for the steps α that `steps_with` lists. Returns the work done.
    fn weigh(
        &mut self,
        steps: usize,
        steps_with: &[Vec<(StepId, Count)>],
        weights: impl Iterator<Item = (usize, N)>,
    ) -> usize {
        self.sums.resize(steps, N::default());
        self.touched.drain(..).for_each(|step| self.sums[step] = N::default());
        let mut work = 0;
        for (action, weight) in weights {
            for &(step, count) in &steps_with[action] {
                let sum = std::mem::take(&mut self.sums[step]);
                if sum == N::default() {
                    self.touched.push(step);
                }
                self.sums[step] = sum + weight.clone() * count.into();
            }
            work += 5 + 4 * steps_with[action].len();
        }
        work
    }
}

struct Sweep<'a, N> {
    graph: &'a Graph<'a>,
    effects: StepSums<N>,
    takes: StepSums<N>,
    gives: StepSums<N>,
    /// σ: by rank if `starts` is empty, and else for the stretch from each start.
    values: Vec<N>,
    starts: Vec<Rank>,
    work: usize,
}

impl<'a, N: Value> Sweep<'a, N> {
    fn new(graph: &'a Graph<'a>) -> Self {
        let (effects, takes, gives, values, starts) = Default::default();
        Self { graph, effects, takes, gives, values, starts, work: 0 }
    }

    fn run(&mut self, candidate: &Candidate, demands: &[Demand]) -> (Swept, usize) {
        self.work = 100;
        let mut broken: Vec<Premise> =
            self.follow(candidate).into_iter().map(Premise::Holds).collect();
        if broken.is_empty() {
            broken = self.starved(candidate);
            broken.extend(demands.iter().enumerate().filter_map(|(at, it)| self.rival(at, it)));
        }
        if !broken.is_empty() {
            return (Swept::Broken(broken), self.work);
        }
        let ranking = &self.graph.ranking;
        let tokens = N::counts(&self.values).map(|counts| match self.starts.is_empty() {
            true => Tokens::of(ranking, &counts),
            false => {
                let runs = self.starts.iter().copied().zip(counts.iter().copied());
                Tokens::of_runs(ranking, &runs.collect::<Vec<_>>())
            }
        });
        (tokens.map_or(Swept::Oversized, Swept::Region), self.work + 2 * self.values.len())
    }

    /// Computes σ, or else returns some states where it is negative.
    fn follow(&mut self, candidate: &Candidate) -> Vec<StateId> {
        let graph = self.graph;
        let (effects, roots) = candidate
            .effects
            .split_at(candidate.effects.partition_point(|it| it.0 < graph.actions));
        let weights = effects.iter().map(|(action, value)| (*action, N::of(value)));
        self.work += self.effects.weigh(graph.steps.len(), &graph.tree_steps_with, weights);
        let roots: Vec<(Rank, N)> = (roots.iter())
            .map(|(at, value)| (graph.ranking.rank(graph.roots[at - graph.actions]), N::of(value)))
            .collect();
        let changes = self.effects.touched.iter().map(|&step| graph.entered_by(step).len());
        let mut negative = match SPARSE * (changes.sum::<usize>() + 2) < graph.states() {
            true => self.follow_changes(&roots),
            false => self.follow_tree(&roots),
        };
        negative.extend(roots.iter().filter(|it| it.1 < N::default()).map(|it| it.0));
        negative.sort_unstable();
        negative.dedup();
        negative.into_iter().map(|rank| graph.ranking.state(rank)).collect()
    }

    /// Walks the tree breadth first. After the first negative state it goes as far again, and
    /// returns the lowest state, and for each step the first state that it makes negative.
    fn follow_tree(&mut self, roots: &[(Rank, N)]) -> Vec<Rank> {
        let (graph, zero) = (self.graph, N::default());
        self.starts.clear();
        self.values.resize(graph.states(), zero.clone());
        let (values, effects) = (&mut self.values[..], &self.effects.sums[..]);
        graph.roots.iter().for_each(|&root| values[graph.ranking.rank(root)] = zero.clone());
        roots.iter().for_each(|(rank, value)| values[*rank] = value.clone());
        let (mut entries, mut lowest) = (Vec::<(StepId, Rank)>::new(), (zero.clone(), None));
        let (mut done, mut end) = (0, graph.branches.len());
        while done < end {
            let branch = graph.branches[done];
            let (before, target) = (values[branch.source as usize].clone(), branch.target as Rank);
            values[target] = before.clone() + effects[branch.step].clone();
            done += 1;
            if values[target] < zero {
                end = end.min(2 * done + 100);
                if values[target] < lowest.0 {
                    lowest = (values[target].clone(), Some(target));
                }
                let is_wanted = before >= zero && entries.len() < BATCH;
                if is_wanted && entries.iter().all(|entry| entry.0 != branch.step) {
                    entries.push((branch.step, target));
                }
            }
        }
        self.work += 2 * done;
        entries.into_iter().map(|entry| entry.1).chain(lowest.1).collect()
    }

    /// The same from the tree arcs with an effect, each of which adds that to a stretch of ranks.
    fn follow_changes(&mut self, roots: &[(Rank, N)]) -> Vec<Rank> {
        let (graph, zero) = (self.graph, N::default());
        self.effects.touched.sort_unstable();
        self.effects.touched.dedup();
        let entries = self.effects.touched.iter().flat_map(|&step| {
            let effect = &self.effects.sums[step];
            graph.entered_by(step).iter().map(move |&rank| (rank as Rank, effect.clone()))
        });
        let mut changes = vec![(0, zero.clone())];
        for (rank, effect) in entries.chain(roots.iter().cloned()) {
            changes.push((graph.subtree(rank).end, zero.clone() - effect.clone()));
            changes.push((rank, effect));
        }
        changes.sort_unstable_by_key(|change| change.0);
        self.work += 30 * changes.len();
        self.starts.clear();
        self.values.clear();
        let mut value = zero.clone();
        for here in changes.chunk_by(|a, b| a.0 == b.0).filter(|it| it[0].0 < graph.states()) {
            value = here.iter().fold(value, |sum, change| sum + change.1.clone());
            self.starts.push(here[0].0);
            self.values.push(value.clone());
        }
        let lowest = self.values.iter().zip(&self.starts).min().filter(|it| *it.0 < zero);
        let Some((_, &lowest)) = lowest else { return Vec::new() };
        let entry = |&step: &StepId| {
            let effect = &self.effects.sums[step];
            let mut ranks = graph.entered_by(step).iter().map(|&rank| rank as Rank);
            ranks.find(|&rank| (effect.clone()..zero.clone()).contains(self.at(rank)))
        };
        self.effects.touched.iter().filter_map(entry).take(BATCH).chain([lowest]).collect()
    }

    #[inline]
    fn at(&self, rank: Rank) -> &N {
        match self.starts.is_empty() {
            true => &self.values[rank],
            false => &self.values[self.starts.partition_point(|&start| start <= rank) - 1],
        }
    }

    /// The source of the step where σ is lowest, or highest.
    fn extreme(&self, step: StepId, highest: bool) -> Option<(&N, Rank)> {
        let all = self.graph.sources(step).iter().map(|&it| (self.at(it as Rank), it as Rank));
        if highest { all.max_by_key(|it| it.0) } else { all.min_by_key(|it| it.0) }
    }

    fn edge(&self, source: Rank, step: StepId) -> Option<Edge> {
        let leaving = self.graph.leaving(self.graph.ranking.state(source));
        leaving.iter().find(|edge| edge.step == step).copied()
    }

    /// Arcs whose step takes more than there is. A step that gives nothing leaves what it does not
    /// take, so it is enabled wherever σ is not negative afterwards.
    fn starved(&mut self, candidate: &Candidate) -> Vec<Premise> {
        let graph = self.graph;
        let gives = candidate.gives();
        for (sums, weights) in [(&mut self.takes, &candidate.takes), (&mut self.gives, &gives)] {
            let weights = weights.iter().take_while(|it| it.0 < graph.actions);
            let weights = weights.map(|(action, value)| (*action, N::of(value)));
            self.work += sums.weigh(graph.steps.len(), &graph.steps_with, weights);
        }
        let mut short = Vec::new();
        for &step in &self.takes.touched {
            if self.gives.sums[step] > N::default() && short.len() < 8 * BATCH {
                self.work += 5 + 2 * graph.sources(step).len();
                let Some((least, rank)) = self.extreme(step, false) else { continue };
                let spare = least.clone() - self.takes.sums[step].clone();
                short.extend((spare < N::default()).then_some((spare, step, rank)));
            }
        }
        short.sort_unstable();
        let edges = short.iter().filter_map(|&(_, step, rank)| self.edge(rank, step));
        edges.take(BATCH / 4).map(Premise::Enables).collect()
    }

    /// For a guard: the occurrence of its action that the guard would block most clearly, if any.
    fn rival(&mut self, number: usize, demand: &Demand) -> Option<Premise> {
        let (state, action, highest): (StateId, ActionId, bool) = match *demand {
            Demand::Promote(state, action) => (state, action, false),
            Demand::Inhibit(state, action) => (state, action, true),
            _ => return None,
        };
        let steps = self.graph.steps_with[action.index()].iter().map(|entry| entry.0);
        self.work +=
            steps.clone().map(|step| 5 + 2 * self.graph.sources(step).len()).sum::<usize>();
        let own = self.at(self.graph.ranking.rank(state));
        let extremes = steps.filter_map(|step| Some((self.extreme(step, highest)?, step)));
        let ((_, rank), step) = match highest {
            true => extremes.max_by_key(|it| it.0.0).filter(|it| it.0.0 >= own)?,
            false => extremes.min_by_key(|it| it.0.0).filter(|it| it.0.0 <= own)?,
        };
        Some(Premise::Guards(number, self.edge(rank, step)?))
    }
}

//! Blocks one action in a graph with few cycles, as runs give, by geometry.
//!
//! There the effects are nearly free. Count the actions on the way to each state: an action can be
//! blocked at a state if those counts lie outside the convex hull of the states where it occurs, and
//! any plane between them is the effects of a region. The plane with the widest margin is guessed in
//! floating point, rounded to small integers and swept. A guess that there is none is put to the
//! exact solver, with the few arcs behind it.
//!
//! Where steps have several actions, these compete for tokens and the hull says too little. The guess
//! is then made on all the conditions of a region. Such regions block less, so they are not used for a
//! result.

use super::demand::Demand;
use super::graph::Edge;
use super::lightest::Lightest;
use super::proof::Premise;
use super::region::{Region, Scope};
use super::solver::{Aim, Answer};
use super::space::Space;
use super::sweep::{Candidate, Sweeper, Swept};
use crate::budget::{Budget, Outcome};
use crate::linear::{Accumulator, Guess, Int, Sparse, combine, dot, entry, reduce, shortest};
use crate::model::{ActionId, Id, StateId, Step};

/// The rows are dense, so they are not made for more actions than this.
const MOST_ACTIONS: usize = 400;
/// Nor are those for all conditions, if they would hold more numbers than this.
const MOST_CELLS: usize = 1 << 20;
/// The largest effect is tried at these sizes, in turn.
const SCALES: [f64; 12] = [1.0, 2.0, 3.0, 5.0, 8.0, 12.0, 20.0, 40.0, 100.0, 400.0, 3e3, 1e5];
/// With numbers up to this, no sum along a path can overflow.
const MOST: i64 = 1 << 30;

pub(super) struct Margin<'a> {
    space: &'a Space<'a>,
    scope: Scope,
    /// It spans the effects that the cycles and the scope allow.
    basis: Vec<Sparse>,
    /// The same by action.
    shares: Vec<Vec<(usize, f64)>>,
    /// For the last action: an arc from each distinct point where it occurs, and those points.
    hull: Option<(ActionId, Vec<Edge>, Vec<f64>)>,
    /// All the conditions of a region, once they are needed: one for each arc first.
    cone: Vec<f64>,
    /// Every step is one action, or the regions will be read.
    prefers_hull: bool,
    sweeper: Sweeper<'a>,
    exact: Lightest<'a>,
}

impl<'a> Margin<'a> {
    pub(super) fn new(space: &'a Space, scope: &Scope, aim: Aim, budget: &Budget) -> Outcome<Self> {
        let mut basis: Vec<Sparse> =
            scope.givers.iter().map(|it| vec![(it.index(), Int::ONE)]).collect();
        for equation in space.equations()? {
            let value = |vector: &Sparse| {
                let terms = vector.iter().filter_map(|(at, it)| Some(it * entry(equation, *at)?));
                terms.fold(Int::ZERO, |sum, it| sum + it)
            };
            budget.spend(40 * basis.iter().map(Vec::len).sum::<usize>())?;
            let Some(at) = basis.iter().rposition(|it| !value(it).is_zero()) else { continue };
            let pivot = basis.remove(at);
            for vector in basis.iter_mut().filter(|it| !value(it).is_zero()) {
                *vector = combine(&value(&pivot), vector, &-&value(vector), &pivot);
                reduce(vector, &mut Int::default());
            }
        }
        basis.retain(|vector| {
            vector.iter().all(|it| it.1.small().is_some_and(|it| it.abs() < MOST))
        });
        let mut shares = vec![Vec::new(); space.graph.actions];
        for (column, vector) in basis.iter().enumerate() {
            vector
                .iter()
                .for_each(|(at, it)| shares[*at].push((column, it.small().unwrap_or(0) as f64)));
        }
        let (sweeper, exact) = (Sweeper::new(&space.graph), Lightest::new(space, scope));
        Ok(Self {
            space,
            scope: scope.clone(),
            basis,
            shares,
            hull: None,
            cone: Vec::new(),
            prefers_hull: aim != Aim::Quickest
                || space.graph.steps.iter().all(|it| it.only().is_some()),
            sweeper,
            exact,
        })
    }

    /// It finds regions only for single actions.
    pub(super) fn block(
        &mut self,
        state: StateId,
        step: &Step,
        budget: &Budget,
    ) -> Outcome<Answer> {
        let (graph, width) = (&self.space.graph, self.basis.len() + self.scope.takers.len() + 2);
        let fits = graph.edges.len() * width <= MOST_CELLS;
        match step.only() {
            Some(action) if self.prefers_hull || !fits => self.by_hull(state, action, budget),
            _ if fits => self.by_cone(state, step, width, budget),
            _ => Ok(Answer::Unknown),
        }
    }

    fn by_hull(&mut self, state: StateId, action: ActionId, budget: &Budget) -> Outcome<Answer> {
        let (edges, points) = match self.hull.take().filter(|it| it.0 == action) {
            Some((_, edges, points)) => (edges, points),
            None => self.occurrences(action, budget)?,
        };
        let (own, width) = (self.point(state), self.basis.len() + 1);
        let mut rows = points.clone();
        for row in rows.chunks_exact_mut(width) {
            row.iter_mut().zip(&own).for_each(|(value, own)| *value -= own);
            row[width - 1] = 1.0;
        }
        // A neighbour cannot take, so its effect is not negative.
        for &giver in self.scope.givers.iter().filter(|&&it| !self.scope.may_take(it)) {
            let start = rows.len();
            rows.resize(start + width, 0.0);
            self.shares[giver].iter().for_each(|&(column, share)| rows[start + column] = share);
        }
        let (guess, work) = shortest(&rows, width);
        budget.spend(work + 2 * rows.len())?;
        let answer = match guess {
            Guess::Vector(vector) => match self.rounded(&vector, &rows) {
                Some(effects) => self.region(effects, state, action, budget)?,
                None => Answer::Unknown,
            },
            Guess::Conflict(rows) => {
                let premises =
                    rows.into_iter().filter_map(|at| Some(Premise::Enables(*edges.get(at)?)));
                self.exact.refute(
                    &[Demand::Block(state, Step::single(action))],
                    premises,
                    budget,
                )?
            }
            Guess::None => Answer::Unknown,
        };
        self.hull = Some((action, edges, points));
        Ok(answer)
    }

    fn by_cone(
        &mut self,
        state: StateId,
        step: &Step,
        width: usize,
        budget: &Budget,
    ) -> Outcome<Answer> {
        let graph = &self.space.graph;
        if self.cone.is_empty() {
            budget.spend(graph.edges.len() * (200 + 4 * width))?;
            self.cone = self.cone(width);
        }
        let mut lacking: Vec<f64> = self.spare(state, step).iter().map(|it| -it).collect();
        lacking[width - 1] = 1.0;
        self.cone.extend(lacking);
        let (guess, work) = shortest(&self.cone, width);
        self.cone.truncate(self.cone.len() - width);
        budget.spend(work)?;
        match (guess, step.only()) {
            (Guess::Conflict(rows), _) => {
                let premises =
                    rows.into_iter().filter_map(|at| Some(Premise::Enables(*graph.edges.get(at)?)));
                self.exact.refute(&[Demand::Block(state, step.clone())], premises, budget)
            }
            (Guess::Vector(vector), Some(action)) => {
                for whole in roundings(&vector[..self.basis.len()]) {
                    let answer = self.region(self.effects(&whole), state, action, budget)?;
                    if !matches!(answer, Answer::Unknown) {
                        return Ok(answer);
                    }
                }
                Ok(Answer::Unknown)
            }
            _ => Ok(Answer::Unknown),
        }
    }

    /// What the step leaves of the state's tokens: by the basis, x₀ and each taker's ω, with room for
    /// a bound.
    fn spare(&self, state: StateId, step: &Step) -> Vec<f64> {
        let mut row = self.point(state);
        row[self.basis.len()] = 1.0;
        row.extend(self.scope.takers.iter().map(|&it| -step.get(it) as f64).chain([0.0]));
        row
    }

    /// Every arc can fire, and no ι or ω is negative.
    fn cone(&self, width: usize) -> Vec<f64> {
        let graph = &self.space.graph;
        let arcs = graph.edges.iter().flat_map(|it| self.spare(it.source, &graph.steps[it.step]));
        let mut rows: Vec<f64> = arcs.collect();
        for &giver in &self.scope.givers {
            let mut row = vec![0.0; width];
            if let Some(at) = self.scope.takers.iter().position(|&it| it == giver) {
                row[self.basis.len() + 1 + at] = 1.0;
                rows.extend(&row);
            }
            self.shares[giver].iter().for_each(|&(column, share)| row[column] = share);
            rows.extend(row);
        }
        rows
    }

    /// The counts of the actions on the way to the state, by the basis, with room for a bound.
    fn point(&self, state: StateId) -> Vec<f64> {
        let (graph, mut point) = (&self.space.graph, vec![0.0; self.basis.len() + 1]);
        for (action, count) in graph.path_back(state).flat_map(|edge| graph.steps[edge.step].iter())
        {
            self.shares[action]
                .iter()
                .for_each(|&(column, share)| point[column] += share * count as f64);
        }
        point
    }

    fn occurrences(&self, action: ActionId, budget: &Budget) -> Outcome<(Vec<Edge>, Vec<f64>)> {
        let (graph, mut found) = (&self.space.graph, Vec::new());
        for state in graph.occurrences(action) {
            budget.spend(200 + 8 * self.basis.len() + 10 * graph.path_back(state).count())?;
            let edge = graph.leaving(state).iter().find(|it| graph.steps[it.step].get(action) > 0);
            found.extend(edge.map(|&edge| (self.point(state), edge)));
        }
        found.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
        found.dedup_by(|a, b| a.0 == b.0);
        Ok((found.iter().map(|it| it.1).collect(), found.into_iter().flat_map(|it| it.0).collect()))
    }

    /// The effects of the coarsest rounding that still seems to meet the rows.
    fn rounded(&self, vector: &[f64], rows: &[f64]) -> Option<Sparse> {
        let fits =
            |whole: &Vec<f64>| rows.chunks_exact(whole.len()).all(|row| dot(row, whole) >= 0.0);
        Some(self.effects(&roundings(vector).find(fits)?))
    }

    fn effects(&self, whole: &[f64]) -> Sparse {
        let mut sum = Accumulator::default();
        for (vector, &times) in self.basis.iter().zip(whole) {
            sum.add(&(times as i64).into(), vector);
        }
        sum.take()
    }

    /// The region with these effects and the fewest tokens, from which the action takes all that it can.
    fn region(
        &mut self,
        mut effects: Sparse,
        state: StateId,
        action: ActionId,
        budget: &Budget,
    ) -> Outcome<Answer> {
        let (graph, mut effect) = (&self.space.graph, vec![0; self.space.graph.actions]);
        budget.spend(6 * graph.edges.len() + 10 * graph.step_items)?;
        for (at, value) in &effects {
            let Some(value) = value.small().filter(|it| it.abs() < MOST) else {
                return Ok(Answer::Unknown);
            };
            effect[*at] = value;
        }
        let weighed = |weight: fn(i64) -> i64| -> Vec<i64> {
            graph
                .steps
                .iter()
                .map(|step| step.iter().map(|(it, count)| count * weight(effect[it])).sum())
                .collect()
        };
        let (changes, needs, mut tokens) =
            (weighed(|it| it), weighed(|it| (-it).max(0)), vec![0; graph.states()]);
        graph
            .tree
            .iter()
            .for_each(|edge| tokens[edge.target] = tokens[edge.source] + changes[edge.step]);
        let spare = |edge: &Edge| tokens[edge.source] - needs[edge.step];
        let initial = graph.edges.iter().map(|edge| -spare(edge)).fold(0, i64::max);
        let counts: Vec<i64> = graph.steps.iter().map(|step| step.get(action)).collect();
        let own = graph.edges.iter().filter(|edge| counts[edge.step] > 0);
        let more = own.map(|edge| (initial + spare(edge)) / counts[edge.step]).min().unwrap_or(1);
        let taken = |it: usize| (-effect[it]).max(0) + if it == action.index() { more } else { 0 };
        if initial + tokens[state] >= taken(action.index()) {
            return Ok(Answer::Unknown);
        }
        let takes = (0..graph.actions)
            .filter(|&it| taken(it) > 0)
            .map(|it| (it, taken(it).into()))
            .collect();
        effects.extend((initial > 0).then(|| (graph.actions, initial.into())));
        if !self.space.unclosed(&effects, budget)?.is_empty() {
            return Ok(Answer::Unknown);
        }
        let candidate = Candidate { effects, takes };
        let (swept, work) = self.sweeper.sweep(&candidate, &[]);
        budget.spend(work)?;
        let Swept::Region(tokens) = swept else { return Ok(Answer::Unknown) };
        let region = candidate.answer(graph, self.scope.home, tokens).found();
        let suits = |it: &Region| self.scope.admits(it) && it.blocks(state, &Step::single(action));
        Ok(region.filter(suits).map_or(Answer::Unknown, Answer::Found))
    }

    /// Whether the graph is one that this is made for.
    pub(super) fn suits(space: &Space) -> bool {
        let graph = &space.graph;
        space.is_sample
            && graph.roots.len() == 1
            && graph.actions <= MOST_ACTIONS
            && graph.reach < MOST
    }
}

/// From the coarsest on. Each ends in −1, which stands against a row's bound.
fn roundings(vector: &[f64]) -> impl Iterator<Item = Vec<f64>> {
    let largest = vector.iter().fold(f64::MIN_POSITIVE, |most, it| most.max(it.abs()));
    let at_scale = move |scale: f64| {
        vector.iter().map(|it| (it * scale / largest).round()).chain([-1.0]).collect()
    };
    SCALES.into_iter().map(at_scale)
}

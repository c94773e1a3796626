//! Blocks one action in a graph with few cycles, as runs give, by geometry.
//!
//! There the effects are nearly free. Count the actions on the way to each state: an action can be
//! blocked at a state if those counts lie outside the convex hull of the states where it occurs, and
//! any plane between them is the effects of a region. A plane with a wide margin is guessed in
//! floating point, rounded to small integers and swept. A guess that there is none is put to the
//! exact solver, with the few arcs behind it.
//!
//! Where steps have several actions, these compete for tokens and the hull says too little. The guess
//! is then made on all the conditions of a region. Such regions block less, so they are not used for a
//! result.

use super::demand::Demand;
use super::graph::Edge;
use super::hull::Hull;
use super::lightest::Lightest;
use super::proof::Premise;
use super::region::{Region, Scope};
use super::solver::{Aim, Answer, Target};
use super::space::Space;
use super::states::{Rank, StateSet};
use super::sweep::{Candidate, Sweeper, Swept};
use crate::budget::{Budget, Outcome};
use crate::linear::{Accumulator, Guess, Inequalities, Int, Sparse, combine, entry, reduce};
use crate::model::{ActionId, Id, StateId, Step};

/// The rows are dense, so they are not made for more actions than this.
const MOST_ACTIONS: usize = 400;
/// Nor are those for all conditions, if they would hold more numbers than this.
const MOST_CELLS: usize = 1 << 20;
/// So many of the states that wait to be blocked are offered to each plane.
const OFFERED: usize = 600;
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
    /// For the last action.
    occurrences: Option<Occurrences>,
    /// All the conditions of a region, once they are needed: one for each arc first.
    cone: Option<Inequalities>,
    /// Every step is one action, or the regions will be read.
    prefers_hull: bool,
    sweeper: Sweeper<'a>,
    exact: Lightest<'a>,
}

struct Occurrences {
    action: ActionId,
    /// One from each point of the hull.
    edges: Vec<Edge>,
    hull: Hull,
    /// Some states where the action has yet to be blocked, in order, with their points.
    waiting: Vec<(Rank, Vec<f64>)>,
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
            occurrences: None,
            cone: None,
            prefers_hull: aim != Aim::Quickest
                || space.graph.steps.iter().all(|it| it.only().is_some()),
            sweeper,
            exact,
        })
    }

    /// It finds regions only for single actions.
    pub(super) fn block(&mut self, target: Target, budget: &Budget) -> Outcome<Answer> {
        let Target { state, step, open } = target;
        let (graph, width) = (&self.space.graph, self.basis.len() + self.scope.takers.len() + 2);
        let fits = graph.edges.len() * width <= MOST_CELLS;
        match step.only() {
            Some(action) if self.prefers_hull || !fits => self.by_hull(state, action, open, budget),
            _ if fits => self.by_cone(state, step, width, budget),
            _ => Ok(Answer::Unknown),
        }
    }

    fn by_hull(
        &mut self,
        state: StateId,
        action: ActionId,
        open: &StateSet,
        budget: &Budget,
    ) -> Outcome<Answer> {
        let mut known = match self.occurrences.take().filter(|it| it.action == action) {
            Some(known) => known,
            None => self.occurrences_of(action, budget)?,
        };
        self.renew(&mut known.waiting, open, budget)?;
        let others = known.waiting.iter().map(|it| &it.1[..]).collect();
        let (guess, work) = known.hull.cut(&self.point(state), others);
        budget.spend(work + known.edges.len() * self.basis.len())?;
        let answer = match guess {
            Guess::Vector(normal) => match roundings(&normal).find(|it| known.hull.is_cut_by(it)) {
                Some(whole) => self.region(self.effects(&whole), state, action, budget)?,
                None => Answer::Unknown,
            },
            Guess::Conflict(rows) => {
                self.refute(state, &Step::single(action), rows, &known.edges, budget)?
            }
            Guess::None => Answer::Unknown,
        };
        self.occurrences = Some(known);
        Ok(answer)
    }

    /// Keeps those that are still open, and draws afresh once half are gone.
    fn renew(
        &self,
        waiting: &mut Vec<(Rank, Vec<f64>)>,
        open: &StateSet,
        budget: &Budget,
    ) -> Outcome<()> {
        budget.spend(20 * waiting.len() + open.words().len())?;
        waiting.retain(|it| open.contains(it.0));
        let count: usize = open.iter().map(|it| it.1.count_ones() as usize).sum();
        if 2 * waiting.len() < count.min(OFFERED) {
            let drawn = open.ranks().step_by(count.div_ceil(OFFERED));
            let points = drawn
                .map(|it| Ok((it, self.paid_point(self.space.graph.ranking.state(it), budget)?)));
            *waiting = points.collect::<Outcome<_>>()?;
        }
        Ok(())
    }

    /// The first of the conflicting rows stand for `edges`.
    fn refute(
        &mut self,
        state: StateId,
        step: &Step,
        rows: Vec<usize>,
        edges: &[Edge],
        budget: &Budget,
    ) -> Outcome<Answer> {
        let premises = rows.into_iter().filter_map(|at| Some(Premise::Enables(*edges.get(at)?)));
        self.exact.refute(&[Demand::Block(state, step.clone())], premises, budget)
    }

    fn by_cone(
        &mut self,
        state: StateId,
        step: &Step,
        width: usize,
        budget: &Budget,
    ) -> Outcome<Answer> {
        let graph = &self.space.graph;
        let mut cone = match self.cone.take() {
            Some(cone) => cone,
            None => {
                budget.spend(graph.edges.len() * (200 + 4 * width)).map(|()| self.cone(width))?
            }
        };
        let (start, spare) = (cone.mark(), self.spare(state, step));
        cone.push(spare[..width - 1].iter().map(|it| -it).chain([1.0]));
        let (guess, work) = cone.shortest(f64::INFINITY);
        cone.undo(start);
        self.cone = Some(cone);
        budget.spend(work)?;
        match (guess, step.only()) {
            (Guess::Conflict(rows), _) => self.refute(state, step, rows, &graph.edges, budget),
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
        row.push(1.0);
        row.extend(self.scope.takers.iter().map(|&it| -step.get(it) as f64).chain([0.0]));
        row
    }

    /// Every arc can fire, and no ι or ω is negative.
    fn cone(&self, width: usize) -> Inequalities {
        let graph = &self.space.graph;
        let arcs = graph.edges.iter().flat_map(|it| self.spare(it.source, &graph.steps[it.step]));
        let mut rows: Vec<f64> = arcs.collect();
        for &giver in &self.scope.givers {
            let mut takes = vec![0.0; width - self.basis.len()];
            if let Some(at) = self.scope.takers.iter().position(|&it| it == giver) {
                takes[1 + at] = 1.0;
                rows.extend(self.basis.iter().map(|_| 0.0));
                rows.extend(&takes);
            }
            rows.extend(self.effect_of(giver).into_iter().chain(takes));
        }
        Inequalities::new(rows, width)
    }

    /// The action's effect, by the basis.
    fn effect_of(&self, action: ActionId) -> Vec<f64> {
        let mut row = vec![0.0; self.basis.len()];
        self.shares[action].iter().for_each(|&(column, share)| row[column] = share);
        row
    }

    /// The counts of the actions on the way to the state, by the basis.
    fn point(&self, state: StateId) -> Vec<f64> {
        let (graph, mut point) = (&self.space.graph, vec![0.0; self.basis.len()]);
        for (action, count) in graph.path_back(state).flat_map(|edge| graph.steps[edge.step].iter())
        {
            self.shares[action]
                .iter()
                .for_each(|&(column, share)| point[column] += share * count as f64);
        }
        point
    }

    fn paid_point(&self, state: StateId, budget: &Budget) -> Outcome<Vec<f64>> {
        let depth = self.space.graph.path_back(state).count();
        budget.spend(200 + 8 * self.basis.len() + 10 * depth).map(|()| self.point(state))
    }

    fn occurrences_of(&self, action: ActionId, budget: &Budget) -> Outcome<Occurrences> {
        let (graph, mut found) = (&self.space.graph, Vec::new());
        for state in graph.occurrences(action) {
            let point = self.paid_point(state, budget)?;
            let edge = graph.leaving(state).iter().find(|it| graph.steps[it.step].get(action) > 0);
            found.extend(edge.map(|&edge| (point, edge)));
        }
        found.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
        found.dedup_by(|a, b| a.0 == b.0);
        let (points, edges): (Vec<_>, _) = found.into_iter().unzip();
        // A neighbour cannot take, so its effect is not negative.
        let neighbours = self.scope.givers.iter().filter(|&&it| !self.scope.may_take(it));
        let floors: Vec<_> = neighbours.map(|&it| self.effect_of(it)).collect();
        let hull = Hull::new(self.basis.len(), &points, &floors);
        Ok(Occurrences { action, edges, hull, waiting: Vec::new() })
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

/// From the coarsest on.
fn roundings(vector: &[f64]) -> impl Iterator<Item = Vec<f64>> {
    let largest = vector.iter().fold(f64::MIN_POSITIVE, |most, it| most.max(it.abs()));
    let at_scale =
        move |scale: f64| vector.iter().map(|it| (it * scale / largest).round()).collect();
    SCALES.into_iter().map(at_scale)
}

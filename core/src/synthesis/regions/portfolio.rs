//! Two ways to an empty region, the cheaper one first; and for runs a third, to any region.
//!
//! Linear programming costs about the square of the dimension, and propagation about the arcs that
//! the place touches. Propagation finds only places of 0 and 1, and only the program can refuse.

use super::demand::Demand;
use super::effects::Effects;
use super::emptiest::Emptiest;
use super::margin::Margin;
use super::propagation::Propagation;
use super::region::{Region, Scope};
use super::solver::{Aim, Answer, Solver, Target};
use super::space::Space;
use super::states::StateSet;
use super::twins::Twins;
use crate::budget::{Budget, Outcome, optional};
use crate::model::{ActionId, StateId, Step, StepId};

/// The first guess at the work for one region: for the program, by the square of the dimension and
/// by the states; for propagation, by the arcs.
const WORK_PER_CELL: u64 = 20;
const WORK_PER_STATE: u64 = 8;
const WORK_PER_ARC: u64 = 6;
/// The most that propagation may take, in units of its first guess.
const PATIENCE: u64 = 8;
/// The search for twins may take so many times the work of the refusals so far.
const TWINS_OVERRUN: u64 = 16;

/// Where margins can be used, the work that is first spent on emptier regions, which read better.
const READABLE_WORK: u64 = 30_000_000;

pub(super) struct Portfolio<'a> {
    space: &'a Space<'a>,
    effects: &'a Effects,
    aim: Aim,
    emptiest: Emptiest<'a>,
    propagation: Option<Propagation<'a>>,
    margin: Option<Margin<'a>>,
    /// What is left of [`READABLE_WORK`]; `None` if margins are of no use.
    patience: Option<u64>,
    /// For the program and for propagation.
    records: [Record; 2],
    /// The work that has ended in refusals, and how much of it is worth a search for twins.
    refusing: u64,
    worth_twins: u64,
    twins: Option<Twins>,
}

#[derive(Clone, Copy)]
struct Record {
    work: u64,
    answers: u64,
}

impl<'a> Portfolio<'a> {
    pub(super) fn new(space: &'a Space, effects: &'a Effects, scope: &Scope, aim: Aim) -> Self {
        let (graph, dimension) = (&space.graph, effects.anchors.len() as u64);
        let program =
            WORK_PER_CELL * dimension * dimension + WORK_PER_STATE * graph.states() as u64;
        let records = [program, first_guess(space)].map(|work| Record { work, answers: 1 });
        Self {
            space,
            effects,
            aim,
            emptiest: Emptiest::new(space, effects, scope),
            propagation: None,
            margin: None,
            patience: Margin::suits(space).then_some(if aim == Aim::Quickest {
                0
            } else {
                READABLE_WORK
            }),
            records,
            refusing: 0,
            worth_twins: Twins::cost(graph),
            twins: None,
        }
    }

    /// A place of 0 and 1 that the `takers` take from, and that is empty at all of `empty`.
    fn propagated(
        &mut self,
        marked: &StateSet,
        empty: &StateSet,
        takers: &[ActionId],
        budget: &Budget,
    ) -> Outcome<Answer> {
        let (graph, scope) = (&self.space.graph, &self.emptiest.scope);
        let allowed = |step: StepId| {
            let mut actions = graph.steps[step].keys();
            [actions.clone().any(|it| scope.may_take(it)), actions.any(|it| scope.may_give(it))]
        };
        let new = || Propagation::new(graph, self.space.arcs(), allowed);
        let Some(ranks) = self.propagation.get_or_insert_with(new).search(marked, empty, budget)?
        else {
            return Ok(Answer::Unknown);
        };
        let states = ranks.iter().map(|&rank| graph.ranking.state(rank as usize));
        let region = self.emptiest.marking(states, takers, budget)?;
        let is_empty = |region: &Region| region.tokens.most(empty).is_none_or(|it| it == 0);
        Ok(region.filter(is_empty).map_or(Answer::Unknown, Answer::Found))
    }

    fn margin(&mut self, budget: &Budget) -> Outcome<&mut Margin<'a>> {
        Ok(match &mut self.margin {
            Some(margin) => margin,
            none => none.insert(Margin::new(self.space, &self.emptiest.scope, self.aim, budget)?),
        })
    }

    /// The state and action of a demand that propagation could meet.
    fn simple(&self, demands: &[Demand]) -> Option<(StateId, ActionId)> {
        let [Demand::Block(state, step)] = demands else { return None };
        if self.emptiest.enabled_at_twin(*state, step).is_some() {
            return None;
        }
        let graph = &self.space.graph;
        let is_absent = |&it: &ActionId| !graph.occurs[it].contains(graph.ranking.rank(*state));
        Some((
            *state,
            Step::only(step).filter(is_absent).filter(|&it| self.emptiest.scope.may_take(it))?,
        ))
    }
}

fn first_guess(space: &Space) -> u64 {
    2_000 + WORK_PER_ARC * space.graph.edges.len() as u64
}

impl Solver for Portfolio<'_> {
    fn solve(&mut self, demands: &[Demand], budget: &Budget) -> Outcome<Answer> {
        match demands {
            &[Demand::Block(state, ref step)] => {
                self.block(Target { state, step, open: &StateSet::default() }, u64::MAX, budget)
            }
            _ => self.emptiest_first(demands, u64::MAX, budget),
        }
    }

    fn marking(
        &mut self,
        marked: &StateSet,
        empty: &StateSet,
        budget: &Budget,
    ) -> Outcome<Option<Region>> {
        if empty.iter().any(|(word, bits)| bits & marked.word(word) != 0) {
            return Ok(None);
        }
        Ok(self.propagated(marked, empty, &[], budget)?.found())
    }

    fn twins(&mut self, budget: &Budget) -> Outcome<Option<&Twins>> {
        if self.twins.is_none() && self.refusing >= self.worth_twins {
            let (graph, scope) = (&self.space.graph, &self.emptiest.scope);
            let find = |budget: &Budget| Twins::of(graph, self.effects, scope, budget);
            self.twins = optional(budget.within(TWINS_OVERRUN * self.refusing, find).0)?.flatten();
            self.worth_twins = TWINS_OVERRUN * self.refusing;
        }
        Ok(self.twins.as_ref())
    }

    fn block(&mut self, target: Target, work: u64, budget: &Budget) -> Outcome<Answer> {
        let demands = &[target.demand()];
        if self.patience.is_some()
            && target.step.only().is_none()
            && self.emptiest.enabled_at_twin(target.state, target.step).is_none()
            && let refusal @ Answer::Impossible(_) = self.margin(budget)?.block(target, budget)?
        {
            return Ok(refusal);
        }
        let Some(patience) = self.patience.filter(|_| self.simple(demands).is_some()) else {
            return self.emptiest_first(demands, work, budget);
        };
        if patience > 0 {
            let part = budget.capped(u64::MAX);
            let answer = self.emptiest_first(demands, work.min(patience), &part)?;
            self.patience = Some(patience.saturating_sub(part.spent()));
            if !matches!(answer, Answer::Unknown) || work < patience {
                return Ok(answer);
            }
        }
        match self.margin(budget)?.block(target, budget)? {
            Answer::Unknown => self.emptiest_first(demands, work, budget),
            answer => Ok(answer),
        }
    }
}

impl Portfolio<'_> {
    /// `Unknown` unless propagation finds a region.
    pub(super) fn by_propagation(
        &mut self,
        demands: &[Demand],
        budget: &Budget,
    ) -> Outcome<Answer> {
        let Some((state, action)) = self.simple(demands) else { return Ok(Answer::Unknown) };
        let graph = &self.space.graph;
        let (marked, empty) = (&graph.occurs[action], graph.ranking.set([state]));
        let work = PATIENCE * first_guess(self.space);
        let (answer, _) = budget.within(work, |it| self.propagated(marked, &empty, &[action], it));
        Ok(answer?.unwrap_or(Answer::Unknown))
    }

    pub(super) fn emptiest_first(
        &mut self,
        demands: &[Demand],
        work: u64,
        budget: &Budget,
    ) -> Outcome<Answer> {
        let simple = self.simple(demands);
        let mut order = [0, 1];
        order.sort_by_key(|&way| self.records[way].work / self.records[way].answers);
        for way in order {
            let (answer, spent) = match (way, simple) {
                (0, _) => budget.within(work, |budget| self.emptiest.solve(demands, budget)),
                (_, None) => continue,
                _ => budget.within(u64::MAX, |budget| self.by_propagation(demands, budget)),
            };
            let answer = answer?.filter(|it| !matches!(it, Answer::Unknown));
            if simple.is_some() {
                self.records[way].work += spent;
                self.records[way].answers += u64::from(answer.is_some());
            }
            if let Some(answer) = answer {
                self.refusing += if matches!(answer, Answer::Impossible(_)) { spent } else { 0 };
                return Ok(answer);
            }
        }
        Ok(Answer::Unknown)
    }
}

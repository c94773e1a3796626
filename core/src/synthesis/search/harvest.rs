//! Gathers the regions that are easy to find, before any goal is insisted on.
//!
//! The work for one region varies a thousandfold with the state and action that it is sought for.
//! But a place of a real model blocks many actions at many states, and the hardest places follow
//! from the others. So each attempt here is cut short, and its goal is then put off.

use rayon::prelude::*;

use super::goals::Goal;
use super::pool::Pool;
use super::pursuit::Pursuit;
use crate::budget::{Budget, Outcome};
use crate::model::{StateId, Step};
use crate::synthesis::regions::states::Rank;
use crate::synthesis::regions::{Aim, Answer, Scope, Solver, Space};

/// The work for one attempt: a base, and more for each arc.
const BASE_WORK: u64 = 300_000;
const WORK_PER_ARC: u64 = 6;
/// It grows by one part in so many with each goal that is put off, in case no problem is easy.
const GROWTH: u64 = 100;
/// Goals are pursued side by side in so many lanes, whatever the number of threads, so that the
/// result is the same on every machine. Lanes can find the same region twice.
const LANES: usize = 2;
/// Below this many arcs an attempt is over before a second thread wakes.
const WORTH_LANES: usize = 30_000;

pub enum Harvest<'g> {
    /// The goals that the pool's regions may not meet, in order.
    Left(Vec<&'g Goal>),
    /// With the solver that has the proof.
    Refused { state: StateId, step: Step, solver: Box<dyn Solver + 'g> },
}

/// Adds regions to the pool. It ends early if a step is refused for which that `is_final`.
pub fn harvest<'g>(
    space: &'g Space,
    scope: &Scope,
    aim: Aim,
    goals: &'g [Goal],
    pool: &mut Pool,
    is_final: impl Fn(&Step) -> bool,
    budget: &Budget,
) -> Outcome<Harvest<'g>> {
    let arcs = space.graph.edges.len();
    let work = BASE_WORK + WORK_PER_ARC * (arcs + space.graph.step_items) as u64;
    // Neighbouring actions often share a place, so each lane has a stretch of its own.
    let stretch = goals.len().div_ceil(if arcs < WORTH_LANES { 1 } else { LANES }).max(1);
    let mut lanes: Vec<Lane> = (goals.chunks(stretch))
        .map(|goals| Lane {
            solver: space.solver(scope, aim),
            work,
            goals,
            current: None,
            put_off: Vec::new(),
            was_refused: false,
        })
        .collect();
    loop {
        lanes.iter_mut().try_for_each(|lane| lane.advance(space, pool))?;
        let attempt = |lane: &mut Lane| lane.attempt(space, budget);
        let answers: Vec<_> = match lanes.iter().filter(|lane| lane.current.is_some()).count() {
            0 => return Ok(Harvest::Left(lanes.into_iter().flat_map(|it| it.put_off).collect())),
            1 => lanes.iter_mut().map(attempt).collect(),
            _ => lanes.par_iter_mut().map(attempt).collect(),
        };
        for (at, answer) in answers.into_iter().enumerate() {
            if let (Ok(Answer::Impossible(_)), Some((pursuit, rank))) =
                (&answer, &lanes[at].current)
                && is_final(&pursuit.goal.step)
            {
                let (state, step) = (space.graph.ranking.state(*rank), pursuit.goal.step.clone());
                return Ok(Harvest::Refused { state, step, solver: lanes.swap_remove(at).solver });
            }
            lanes[at].accept(answer?, pool)?;
        }
    }
}

struct Lane<'g> {
    solver: Box<dyn Solver + 'g>,
    /// For one attempt.
    work: u64,
    /// Those that have not been begun.
    goals: &'g [Goal],
    current: Option<(Pursuit<'g>, Rank)>,
    put_off: Vec<&'g Goal>,
    was_refused: bool,
}

impl<'g> Lane<'g> {
    /// Moves on to the next state that no region blocks, if there is one.
    fn advance(&mut self, space: &'g Space, pool: &mut Pool) -> Outcome<()> {
        let mut current = self.current.take().map(|it| it.0);
        loop {
            let mut pursuit = match (current.take(), self.goals) {
                (Some(pursuit), _) => pursuit,
                (None, []) => return Ok(()),
                // Larger steps come last. Most need no attempt once the failing states are known.
                (None, [goal, ..]) if self.was_refused && goal.step.only().is_none() => {
                    self.put_off.extend(std::mem::take(&mut self.goals));
                    return Ok(());
                }
                (None, [goal, rest @ ..]) => {
                    self.goals = rest;
                    Pursuit::new(&space.graph, goal, pool)?
                }
            };
            pursuit.catch_up(pool)?;
            if let Some(rank) = pursuit.next_state() {
                self.current = Some((pursuit, rank));
                return Ok(());
            }
        }
    }

    fn attempt(&mut self, space: &Space, budget: &Budget) -> Outcome<Answer> {
        let Some((pursuit, rank)) = &self.current else { return Ok(Answer::Unknown) };
        if let Some(twins) = self.solver.twins(budget)?
            && twins.enabling(&space.graph, &pursuit.goal.step, budget)?[twins.class(*rank)]
        {
            return Ok(Answer::Unknown);
        }
        // Only a single action can be blocked by a remainder, so the others gain nothing by waiting.
        let work = pursuit.goal.step.only().map_or(u64::MAX, |_| self.work);
        self.solver.block(pursuit.target(*rank), work, budget)
    }

    fn accept(&mut self, answer: Answer, pool: &mut Pool) -> Outcome<()> {
        let Some((pursuit, rank)) = &mut self.current else { return Ok(()) };
        // An earlier lane's region may have blocked the state meanwhile.
        pursuit.catch_up(pool)?;
        if !pursuit.open.contains(*rank) {
            return Ok(());
        }
        self.was_refused |= matches!(answer, Answer::Impossible(_));
        match answer {
            Answer::Found(region) => return pool.add(region),
            Answer::Unknown if pursuit.block_by_remainder(*rank, pool)? => {}
            _ => {
                self.put_off.extend(self.current.take().map(|it| it.0.goal));
                self.work = self.work.saturating_add(self.work / GROWTH);
            }
        }
        Ok(())
    }
}

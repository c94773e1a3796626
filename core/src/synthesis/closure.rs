//! Blocks one membrane's borders, or finds the states where that cannot be done.

use rustc_hash::FxHashSet;

use super::goals::{Goal, Goals};
use super::regions::{Demand, Finish, Region, Scope, Solver, Space};
use crate::budget::{Budget, Outcome, Stop};
use crate::model::{Guards, StateId, Step};

/// After an action has needed a guard at this many states, plain rules are not tried first any more.
const GUARDED_ENOUGH: usize = 64;
const FAILURES_BEFORE_TWINS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patience {
    /// Find every failing state.
    Thorough,
    /// Stop at the first failure.
    Hasty,
}

#[derive(Debug, Default)]
pub struct Closure {
    /// Each blocks something that the ones before it do not.
    pub regions: Vec<Region>,
    /// For each failing state, the first step that cannot be blocked there.
    pub failures: Vec<(StateId, Step)>,
    /// Where an action is blocked by a guard, as no plain rule can block it.
    pub guarded: Vec<Goal>,
    /// The failures, and what was passed over because its state had failed already.
    pub left: Vec<Goal>,
    /// See [`Solver::twins`]; only computed after a failure.
    pub twins: Option<Vec<StateId>>,
    /// Something can be blocked, but the region found for it has numbers past the limit.
    pub is_oversized: bool,
}

/// `known` regions must lie in the scope; they are tried before anything is solved.
pub fn close(
    space: &Space,
    scope: &Scope,
    goals: Vec<Goal>,
    known: &[&Region],
    allow: Guards,
    patience: Patience,
    budget: &Budget,
) -> Outcome<Closure> {
    let solver = space.solver(scope, Finish::Rough);
    let (failed, done) = Default::default();
    let mut work = Work {
        space,
        scope,
        solver,
        lean: None,
        goals: Goals::new(goals),
        known,
        allow,
        budget,
        failed,
        done,
    };
    for &region in known {
        if work.strike(region)? {
            work.done.regions.push(region.clone());
        }
    }
    for index in 0..work.goals.list.len() {
        if !work.goals.list[index].states.is_empty() && !work.pursue(index, patience)? {
            break;
        }
    }
    Ok(work.done)
}

struct Work<'a> {
    space: &'a Space<'a>,
    scope: &'a Scope,
    solver: Box<dyn Solver + 'a>,
    lean: Option<Box<dyn Solver + 'a>>,
    goals: Goals,
    known: &'a [&'a Region],
    allow: Guards,
    budget: &'a Budget,
    failed: FxHashSet<StateId>,
    done: Closure,
}

impl Work<'_> {
    fn strike(&mut self, region: &Region) -> Outcome<bool> {
        let (struck, work) = self.goals.strike(region);
        self.budget.spend(work)?;
        Ok(struck)
    }

    /// Settles every state of one goal. Returns whether to go on.
    fn pursue(&mut self, index: usize, patience: Patience) -> Outcome<bool> {
        let step = self.goals.list[index].step.clone();
        self.hardest_first(index);
        let mut guarded = Guarded::default();
        let mut left = Vec::new();
        let mut hopeless = None;
        while let Some(state) = self.goals.list[index].states.pop() {
            if self.failed.contains(&state) {
                left.push(state);
                continue;
            }
            let is_hopeless = self.is_hopeless(state, &step, &mut hopeless)?;
            match if is_hopeless {
                Ok(false)
            } else {
                self.block(index, state, &step, &mut guarded)
            } {
                Ok(false) => {}
                Ok(true) => continue,
                Err(Stop::Count) => {
                    self.done.is_oversized = true;
                    continue;
                }
                Err(stop) => return Err(stop),
            }
            self.failed.insert(state);
            self.done.failures.push((state, step.clone()));
            left.push(state);
            if patience == Patience::Hasty {
                return Ok(false);
            }
            if let Some((set, twins)) = hopeless.as_mut().zip(self.done.twins.as_ref()) {
                set.insert(twins[state]);
            }
            if self.failed.len() == FAILURES_BEFORE_TWINS {
                self.done.twins = self.solver.twins(self.budget)?;
            }
        }
        for (states, list) in
            [(guarded.states, &mut self.done.guarded), (left, &mut self.done.left)]
        {
            list.extend((!states.is_empty()).then(|| Goal { step: step.clone(), states }));
        }
        Ok(true)
    }

    /// One slip can fail thousands of states, most of them for being marked like a state where the
    /// step is enabled or has failed already. That is quicker to see than to prove. `hopeless`
    /// holds the twins of such states.
    fn is_hopeless(
        &self,
        state: StateId,
        step: &Step,
        hopeless: &mut Option<FxHashSet<StateId>>,
    ) -> Outcome<bool> {
        let Some(twins) = &self.done.twins else { return Ok(false) };
        let graph = &self.space.graph;
        if hopeless.is_none() {
            self.budget.spend(10 * graph.steps_with[step.items()[0].0].len())?;
        }
        Ok(hopeless
            .get_or_insert_with(|| graph.states_enabling(step).map(|it| twins[it]).collect())
            .contains(&twins[state]))
    }

    /// A region that blocks an action just before it becomes enabled tends to block it everywhere.
    fn hardest_first(&mut self, index: usize) {
        let (graph, goal) = (&self.space.graph, &mut self.goals.list[index]);
        let enabled = goal.step.only().and_then(|action| graph.occurs[action].first());
        let before = enabled.and_then(|&state| graph.parent(state)).map(|edge| edge.source);
        if let Some(at) = goal.states.iter().position(|&state| Some(state) == before) {
            let state = goal.states.remove(at);
            goal.states.push(state);
        }
    }

    fn block(
        &mut self,
        goal: usize,
        state: StateId,
        step: &Step,
        guarded: &mut Guarded,
    ) -> Outcome<bool> {
        let guard_first = guarded.states.len() >= GUARDED_ENOUGH;
        if guard_first && self.guard(state, step, guarded)? {
            return Ok(true);
        }
        if let Some(region) = self.plain_region(goal, state, step)? {
            self.strike(&region)?;
            self.done.regions.push(region);
            return Ok(true);
        }
        Ok(!guard_first && self.guard(state, step, guarded)?)
    }

    /// The region with the smallest weights may block this one step here and nothing else, and then
    /// thousands would be needed. Unless it settles the whole goal, a lean one is taken.
    fn plain_region(
        &mut self,
        goal: usize,
        state: StateId,
        step: &Step,
    ) -> Outcome<Option<Region>> {
        let demand = [Demand::Block(state, step.clone())];
        let rough = self.solver.solve(&demand, self.budget);
        let settles = |region: &Region| {
            self.goals.list[goal].states.iter().all(|&it| region.blocks(it, step))
        };
        match &rough {
            Ok(Some(region)) if step.only().is_none() || !settles(region) => {}
            Err(Stop::Count) => {}
            _ => return rough,
        }
        let solver = self.lean.get_or_insert_with(|| self.space.solver(self.scope, Finish::Lean));
        let lean = solver.solve(&demand, self.budget);
        let Some(mut region) = (if lean == Err(Stop::Count) { rough } else { lean })? else {
            return Ok(None);
        };
        if step.only().is_none() {
            self.budget.spend(region.saturate(&self.space.graph, &self.scope.takers))?;
        }
        Ok(Some(region))
    }

    fn guard(&mut self, state: StateId, step: &Step, guarded: &mut Guarded) -> Outcome<bool> {
        let Some(action) = step.only().filter(|_| self.allow.any()) else { return Ok(false) };
        let (graph, allow) = (&self.space.graph, self.allow);
        for region in &self.done.regions[guarded.ranges.len()..] {
            self.budget.spend(graph.occurs[action].len())?;
            guarded.ranges.push(region.range(graph, action));
        }
        if !self
            .done
            .regions
            .iter()
            .zip(&guarded.ranges)
            .any(|(region, &range)| region.guards(state, range, allow))
        {
            let known = self
                .known
                .iter()
                .find(|region| region.guards(state, region.range(graph, action), allow));
            let region = match known {
                Some(&region) => Some(region.clone()),
                None => {
                    self.solver.solve_any(&Demand::guarding(state, step, allow), self.budget)?
                }
            };
            let Some(region) = region else { return Ok(false) };
            self.strike(&region)?;
            self.done.regions.push(region);
        }
        guarded.states.push(state);
        Ok(true)
    }
}

/// The states where one action is guarded, and its [`Region::range`] in each region so far.
#[derive(Default)]
struct Guarded {
    states: Vec<StateId>,
    ranges: Vec<Option<(i64, i64)>>,
}

//! Blocks one membrane's borders, or finds the states where that cannot be done.

use super::goals::{Borders, Crowd, Goal};
use super::harvest::{Harvest, harvest};
use super::pool::Pool;
use super::pursuit::Pursuit;
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Guards, Problem, StateId, Step};
use crate::synthesis::regions::graph::Graph;
use crate::synthesis::regions::states::{Rank, StateSet, WORD};
use crate::synthesis::regions::{
    Aim, Answer, Demand, Question, Refusal, Region, Scope, Solver, Space,
};

/// The steps taken from a crowd's border before it is searched again with the new regions.
pub const CROWD_BATCH: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Until {
    /// Find every failing state.
    End,
    /// Find every step that cannot be blocked, at every state.
    EveryStep,
    /// Stop at the first failure, and keep its proofs.
    FirstFailure,
}

#[derive(Debug, Default)]
pub struct Closure {
    /// Those that block something.
    pub regions: Vec<Region>,
    /// The known regions that were not needed.
    pub unused: Vec<Region>,
    /// For each failing state, the first step that cannot be blocked there.
    pub failures: Vec<(StateId, Step)>,
    /// The proofs of the first failure, if the search ends there.
    pub refusal: Option<Refusal>,
    /// The actions that need a guard, as somewhere no plain rule can block them.
    pub guarded: Vec<ActionId>,
    /// The steps from crowds' borders that the regions did not block at first.
    pub learnt: Vec<Goal>,
    /// Something can be blocked, but the region found for it has numbers past the limit.
    pub is_oversized: bool,
}

/// `known` regions must lie in the scope; they are tried before anything is solved.
pub fn close(
    space: &Space,
    scope: &Scope,
    borders: &Borders,
    known: Vec<Region>,
    allow: Guards,
    until: Until,
    budget: &Budget,
) -> Outcome<Closure> {
    budget.spend(2 * space.setup_work())?;
    let aim = if until == Until::End { Aim::Quickest } else { Aim::Emptiest };
    let mut closer = Closer {
        graph: &space.graph,
        solver: space.solver(scope, aim),
        pool: Pool::new(space, scope, budget),
        allow,
        until,
        budget,
        failed: Vec::new(),
        done: Closure::default(),
    };
    known.into_iter().try_for_each(|region| closer.pool.add(region))?;
    // Where no guard can step in, one refusal decides.
    let is_final =
        |step: &Step| until == Until::FirstFailure && !(allow.any() && step.only().is_some());
    match harvest(space, scope, aim, &borders.goals, &mut closer.pool, is_final, budget)? {
        Harvest::Left(goals) => goals.into_iter().try_for_each(|goal| closer.pursue(goal))?,
        Harvest::Refused { state, step, solver } => {
            closer.solver = solver;
            closer.done.failures.push((state, step));
        }
    }
    closer.thin_out(&borders.crowds)?;
    if let Some((state, step)) = closer.done.failures.first().filter(|_| closer.has_ended()) {
        let problem = Problem::Block(*state, step.clone());
        let mut refusal = Refusal::new(Question::new(&space.graph, problem, allow));
        refusal.collect(closer.solver.as_mut(), scope, budget)?;
        closer.done.refusal = Some(refusal);
    }
    closer.pool.renew_remainders()?;
    let [regions, unused] = closer.pool.into_regions();
    Ok(Closure { regions, unused, ..closer.done })
}

struct Closer<'a> {
    graph: &'a Graph<'a>,
    solver: Box<dyn Solver + 'a>,
    pool: Pool<'a>,
    allow: Guards,
    until: Until,
    budget: &'a Budget,
    /// A bit for each rank, once some state has failed. One failure a state is enough.
    failed: Vec<u64>,
    done: Closure,
}

impl Closer<'_> {
    fn has_ended(&self) -> bool {
        self.until == Until::FirstFailure && !self.done.failures.is_empty()
    }

    fn has_failed(&self, rank: Rank) -> bool {
        self.failed.get(rank / WORD).is_some_and(|bits| bits >> (rank % WORD) & 1 == 1)
    }

    /// Settles every state of one goal: it ends up blocked, or failed.
    fn pursue(&mut self, goal: &Goal) -> Outcome<()> {
        if self.has_ended() {
            return Ok(());
        }
        let (graph, step) = (self.graph, &goal.step);
        // Open are the states that no region so far blocks, and that have not failed on another goal.
        let mut pursuit = Pursuit::new(graph, goal, &mut self.pool)?;
        if !self.failed.is_empty() {
            pursuit.open.keep(|word| !self.failed[word as usize]);
        }
        let (mut is_guarded, mut has_used_twins) = (false, false);
        while let Some(rank) = pursuit.next_state().filter(|_| !self.has_ended()) {
            debug_assert!(!self.has_failed(rank));
            // 1. Once twins are known, all states fail at once where a twin enables the step.
            if !has_used_twins && let Some(twins) = self.solver.twins(self.budget)? {
                let is_enabled = twins.enabling(graph, step, self.budget)?;
                let lost = pursuit.open.ranks().filter(|&it| is_enabled[twins.class(it)]).collect();
                self.fail(lost, &mut pursuit)?;
                has_used_twins = true;
                continue;
            }
            // 2. What known regions leave of a constant may block the state, without any solving.
            if !is_guarded && pursuit.block_by_remainder(rank, &mut self.pool)? {
                continue;
            }
            // 3. The solver is asked for a plain region.
            let (state, first_new) = (graph.ranking.state(rank), self.pool.len());
            let mut answer = self.solver.block(pursuit.target(rank), u64::MAX, self.budget)?;

            // 4. If there is none, the action gets guards: on the regions so far, or else on a new one.
            let guards = Demand::guarding(state, step, self.allow);
            if matches!(answer, Answer::Impossible(_)) && !guards.is_empty() {
                if !std::mem::replace(&mut is_guarded, true) {
                    self.pool.guard(goal.action(), self.allow, &mut pursuit.open, 0)?;
                    self.done.guarded.push(goal.action());
                }
                if !pursuit.open.contains(rank) {
                    continue;
                }
                answer = self.solver.solve_any(&guards, self.budget)?;
            }

            // 5. A region strikes off all states that it blocks. A refusal fails the state's twins too.
            if matches!(answer, Answer::Oversized) {
                self.done.is_oversized = true;
            } else if let Some(region) = answer.exact()? {
                self.pool.add(region)?;
                pursuit.catch_up(&mut self.pool)?;
                if is_guarded {
                    self.pool.guard(goal.action(), self.allow, &mut pursuit.open, first_new)?;
                }
                debug_assert!(!pursuit.open.contains(rank), "a region does what it was asked to");
            } else {
                let lost = match self.solver.twins(self.budget)? {
                    Some(twins) => {
                        let open = pursuit.open.ranks();
                        open.filter(|&it| twins.class(it) == twins.class(rank)).collect()
                    }
                    None => vec![rank],
                };
                self.fail(lost, &mut pursuit)?;
            }
            pursuit.open.remove(rank);
        }
        Ok(())
    }

    /// Records that the goal's step cannot be blocked at these states.
    fn fail(&mut self, ranks: Vec<Rank>, pursuit: &mut Pursuit) -> Outcome<()> {
        self.budget.spend(50 * ranks.len() + 8 * pursuit.open.words().len())?;
        let failure = |&rank: &Rank| (self.graph.ranking.state(rank), pursuit.goal.step.clone());
        self.done.failures.extend(ranks.iter().map(failure));
        if self.until != Until::EveryStep {
            self.failed.resize(self.graph.states().div_ceil(WORD), 0);
            ranks.iter().for_each(|rank| self.failed[rank / WORD] |= 1 << (rank % WORD));
        }
        let lost = StateSet::of(ranks);
        pursuit.open.keep(|word| !lost.word(word));
        Ok(())
    }

    /// Blocks what the regions so far leave of the crowds' borders.
    fn thin_out(&mut self, crowds: &[Crowd]) -> Outcome<()> {
        let states =
            crowds.iter().flat_map(|crowd| crowd.states.ranks().map(move |it| (crowd, it)));
        let mut states = states.peekable();
        // A step that stays enabled, or whose region is too large to keep, would be found again and again.
        let (mut at, mut seen) = (None, Vec::new());
        while states.peek().is_some() && !self.has_ended() {
            // On to the next state where the regions so far leave some steps of the border enabled.
            let (inputs, mut steps) = (self.pool.inputs(), Vec::new());
            while let Some(&(crowd, rank)) = states.peek() {
                if at.replace((crowd.action(), rank)) != Some((crowd.action(), rank)) {
                    seen.clear();
                }
                if !self.has_failed(rank) {
                    steps = inputs.unblocked(crowd, rank, seen.len() + CROWD_BATCH, self.budget)?;
                    steps.retain(|step| !seen.contains(step));
                }
                if !steps.is_empty() {
                    break;
                }
                states.next();
            }
            // Each becomes a goal. The state is then searched again, as a batch may not be all.
            for (step, (_, rank)) in steps.into_iter().zip(at.into_iter().cycle()) {
                let goal = Goal::new(step, StateSet::of(vec![rank]));
                self.pursue(&goal)?;
                let may_stay = self.done.is_oversized || self.until == Until::EveryStep;
                seen.extend(may_stay.then(|| goal.step.clone()));
                self.done.learnt.push(goal);
            }
            self.pool.use_all();
        }
        Ok(())
    }
}

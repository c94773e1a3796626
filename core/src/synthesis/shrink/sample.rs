//! All that a cover must do, the sample of it that is worked on, and the candidate regions.
//!
//! There can be millions of problems, but few of them decide a cover. So a search works on a sample,
//! and each cover that it means to keep is tested against all problems; any that it misses join the
//! sample.

use std::cell::{Ref, RefCell};
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::selection::PLACE_COST;
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Count, MembraneId, StateId, Step};
use crate::synthesis::regions::setting::{Setting, Solvers};
use crate::synthesis::regions::states::ranks_in;
use crate::synthesis::regions::ties::{Clash, clashes};
use crate::synthesis::regions::{Aim, Answer, Demand, Region};
use crate::synthesis::search::Problems;
use crate::synthesis::search::goals::{Blocker, Borders, Goal, Inputs};

/// Up to this many blocking problems are all sampled from the start.
const SMALL: usize = 1_000;
/// The most problems of one kind that join the sample at once.
const BATCH: usize = 256;
/// A region that splits a few pairs of a class mostly splits many.
const PAIRS_PER_CLASS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sampled {
    Block { goal: usize, state: StateId },
    Separate(StateId, StateId),
    Consume(ActionId),
}

#[derive(Clone, Debug)]
pub struct Candidate {
    pub region: Region,
    /// The initial tokens plus all weights, and a surcharge if it does two jobs.
    pub size: Count,
    /// [`Region::range`] of the membrane's guarded actions.
    ranges: FxHashMap<ActionId, Option<(Count, Count)>>,
    /// A bit for each sampled problem, as far as they have been tested: whether it solves it.
    solved: RefCell<FixedBitSet>,
}

pub type Cover = Vec<Rc<Candidate>>;

pub struct Sample<'a> {
    pub setting: &'a Setting<'a>,
    pub problems: Vec<Sampled>,
    all: Problems,
    /// The actions that guards may block, in order.
    guarded: Vec<ActionId>,
    solvers: Solvers<'a>,
    /// The cover that was tested last, and for each plain goal whether it was met.
    tested: (Cover, Vec<bool>),
}

impl<'a> Sample<'a> {
    pub fn new(setting: &'a Setting, all: Problems, guarded: &[ActionId]) -> Self {
        let ranking = &setting.graph().ranking;
        let blocking = all.borders.goals.iter().enumerate().flat_map(|(goal, it)| {
            ranking.members(it.unblocked(&[])).map(move |state| Sampled::Block { goal, state })
        });
        let mut problems: Vec<Sampled> = blocking.take(SMALL + 1).collect();
        if problems.len() > SMALL {
            problems.clear();
        }
        problems.extend(all.idle.iter().map(|&action| Sampled::Consume(action)));
        let (solvers, mut guarded) = (setting.solvers(Aim::Lightest), guarded.to_vec());
        guarded.sort_unstable();
        Self { setting, problems, all, guarded, solvers, tested: Default::default() }
    }

    /// From now on the allowed guards may block any action, in this cover too. Returns their goals.
    pub fn guard_all(&mut self, cover: &mut Cover) -> Vec<Goal> {
        let setting = self.setting;
        if setting.spec.allow.any() {
            let is_guardable = |&it: &ActionId| {
                !setting.space.counts_tokens() || !setting.graph().occurs[it].is_empty()
            };
            self.guarded = setting.actions().filter(is_guardable).collect();
            self.tested = Default::default();
            cover.iter_mut().for_each(|it| *it = self.candidate(it.region.clone()));
        }
        self.all.borders.of_actions(&self.guarded)
    }

    pub fn candidate(&self, region: Region) -> Rc<Candidate> {
        let (spec, graph) = (self.setting.spec, self.setting.graph());
        let local = self.guarded.iter().filter(|&&action| spec.home(action) == region.home);
        let ranges: FxHashMap<_, _> =
            local.map(|&action| (action, self.setting.range(&region, action))).collect();
        // A place that changes and is never empty holds a catalyst and a resource in one. That only
        // breaks ties, except beside guards: there a reader takes each place for a condition.
        let has_two_jobs = region.tokens.marked() == graph.states() && region.takes != region.gives;
        let surcharge = if ranges.is_empty() { 1 } else { PLACE_COST };
        let size = region.size().saturating_add(Count::from(has_two_jobs) * surcharge);
        Rc::new(Candidate { size, region, ranges, solved: RefCell::default() })
    }

    fn step(&self, goal: usize) -> &Step {
        &self.all.borders.goals[goal].step
    }

    /// The goal's action, if guards may meet the goal.
    fn guarded_action(&self, goal: usize) -> Option<ActionId> {
        self.step(goal).only().filter(|action| self.guarded.binary_search(action).is_ok())
    }

    /// The one membrane whose regions can solve the problem, if there is only one.
    pub fn home(&self, problem: Sampled) -> Option<MembraneId> {
        self.action(problem).map(|action| self.setting.spec.home(action))
    }

    pub fn action(&self, problem: Sampled) -> Option<ActionId> {
        match problem {
            Sampled::Block { goal, .. } => Some(self.all.borders.goals[goal].action()),
            Sampled::Consume(action) => Some(action),
            Sampled::Separate(..) => None,
        }
    }

    /// A region solves the problem exactly if it meets one of these demands.
    pub fn ways(&self, problem: Sampled) -> Vec<Demand> {
        match problem {
            Sampled::Block { goal, state } if self.guarded_action(goal).is_none() => {
                vec![Demand::Block(state, self.step(goal).clone())]
            }
            Sampled::Block { goal, state } => {
                Demand::blocking(state, self.step(goal), self.setting.spec.allow)
            }
            Sampled::Separate(a, b) => Demand::separating(a, b),
            Sampled::Consume(action) => vec![Demand::Consume(action)],
        }
    }

    pub fn solve(
        &mut self,
        home: MembraneId,
        demands: &[Demand],
        budget: &Budget,
    ) -> Outcome<Answer> {
        self.solvers.of(home).solve(demands, budget)
    }

    pub fn solves(&self, candidate: &Candidate, problem: Sampled) -> bool {
        let region = &candidate.region;
        match problem {
            Sampled::Block { goal, state } => {
                region.blocks(state, self.step(goal)) || self.guards(candidate, goal, state)
            }
            Sampled::Separate(a, b) => region.tokens.at(a) != region.tokens.at(b),
            Sampled::Consume(action) => region.takes.get(action) > 0,
        }
    }

    fn guards(&self, candidate: &Candidate, goal: usize, state: StateId) -> bool {
        let range = self.guarded_action(goal).and_then(|action| candidate.ranges.get(&action));
        range.is_some_and(|&range| candidate.region.guards(state, range, self.setting.spec.allow))
    }

    pub fn clash(&self, cover: &[Rc<Candidate>]) -> Option<Clash> {
        clashes(self.setting.space.class, cover.iter().map(|it| &it.region)).first().copied()
    }

    /// The sampled problems that the candidate solves, as bits.
    fn solved<'c>(&self, candidate: &'c Candidate) -> Ref<'c, FixedBitSet> {
        let known = candidate.solved.borrow().len();
        if known < self.problems.len() {
            let mut solved = candidate.solved.borrow_mut();
            solved.grow(self.problems.len());
            for at in known..self.problems.len() {
                solved.set(at, self.solves(candidate, self.problems[at]));
            }
        }
        candidate.solved.borrow()
    }

    /// Tests a cover of the sample against everything. Returns whether it is complete; if not, the
    /// sample has grown by problems that it misses.
    pub fn confirm(&mut self, cover: &[Rc<Candidate>], budget: &Budget) -> Outcome<bool> {
        let mut missed = self.unblocked(cover, budget)?;
        if missed.is_empty() {
            let mut alike = self.all.alike.clone();
            for candidate in cover {
                alike.refine(&candidate.region.tokens, budget)?;
            }
            let classes = alike.classes();
            let pairs = classes.iter().flat_map(|class| class.windows(2).take(PAIRS_PER_CLASS));
            missed = pairs.map(|pair| Sampled::Separate(pair[0], pair[1])).collect();
        }
        let stride = missed.len().div_ceil(BATCH.max(self.setting.spec.actions.len())).max(1);
        self.problems.extend(missed.iter().step_by(stride));
        Ok(missed.is_empty())
    }

    fn unblocked(&mut self, cover: &[Rc<Candidate>], budget: &Budget) -> Outcome<Vec<Sampled>> {
        let (spec, ranking) = (self.setting.spec, &self.setting.graph().ranking);
        let inputs = Inputs::new(cover.iter().map(|it| (&it.region.tokens, &it.region.takes)));
        // A plain goal stays met while its actions keep all the regions that they take from.
        let (before, mut is_met) = std::mem::take(&mut self.tested);
        is_met.resize(self.all.borders.goals.len(), false);
        let kept: FxHashSet<*const Candidate> = cover.iter().map(Rc::as_ptr).collect();
        let mut has_lost = vec![false; spec.actions.len()];
        for gone in before.iter().filter(|it| !kept.contains(&Rc::as_ptr(it))) {
            gone.region.takes.keys().for_each(|action| has_lost[action] = true);
        }
        let mut missed = Vec::new();
        budget.spend(
            5 * is_met.len()
                + 30 * cover.iter().map(|it| it.region.takes.items().len()).sum::<usize>(),
        )?;
        for (number, goal) in self.all.borders.goals.iter().enumerate() {
            if is_met[number] && !goal.step.keys().any(|action| has_lost[action]) {
                continue;
            }
            let (mut blockers, guarded) =
                (inputs.blockers(&goal.step), self.guarded_action(number));
            for (candidate, action) in cover.iter().zip(guarded.into_iter().cycle()) {
                let range = candidate.ranges.get(&action).copied().flatten();
                blockers.extend(Blocker::guards(&candidate.region.tokens, range, spec.allow));
            }
            budget.spend(100 + goal.cost(&blockers))?;
            let mut open = goal.unblocked(&blockers);
            let first = open.next();
            is_met[number] = first.is_none() && guarded.is_none();
            let last = open.next_back().or(first).and_then(|word| ranks_in(word).last());
            let first = first.and_then(|word| ranks_in(word).next());
            let ends = first.into_iter().chain(last.filter(|_| last != first));
            missed.extend(ends.map(|it| Sampled::Block { goal: number, state: ranking.state(it) }));
        }
        self.tested = (cover.to_vec(), is_met);
        if missed.is_empty() {
            let Borders { goals, crowds, .. } = &mut self.all.borders;
            for goal in inputs.in_crowds(crowds, 1, budget)? {
                let states = ranking.members(goal.states.iter());
                missed.extend(states.map(|state| Sampled::Block { goal: goals.len(), state }));
                goals.push(goal);
            }
        }
        Ok(missed)
    }
}

/// Which sampled problems a cover solves at least once, and at least twice.
pub struct Tally {
    once: FixedBitSet,
    twice: FixedBitSet,
}

impl Tally {
    pub fn of(sample: &Sample, cover: &[Rc<Candidate>]) -> Self {
        let none = FixedBitSet::with_capacity(sample.problems.len());
        let (mut tally, mut again) = (Self { once: none.clone(), twice: none.clone() }, none);
        for candidate in cover {
            let solved = sample.solved(candidate);
            again.clone_from(&solved);
            again.intersect_with(&tally.once);
            tally.twice.union_with(&again);
            tally.once.union_with(&solved);
        }
        tally
    }

    pub fn missed(&self, sample: &Sample) -> Vec<Sampled> {
        self.once.zeroes().map(|at| sample.problems[at]).collect()
    }

    /// The problems that only this member of the cover solves.
    pub fn private(&self, sample: &Sample, member: &Candidate) -> Vec<Sampled> {
        let mut own = sample.solved(member).clone();
        own.difference_with(&self.twice);
        own.ones().map(|at| sample.problems[at]).collect()
    }
}

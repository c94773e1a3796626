//! All that a cover must do, the sample of it that is worked on, and the candidate regions.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Count, MembraneId, StateId};
use crate::synthesis::goals::Goal;
use crate::synthesis::regions::{Demand, Finish, Region};
use crate::synthesis::search::Needs;
use crate::synthesis::setting::{Setting, Solvers};

/// Up to this many blocking problems are all sampled from the start.
const SMALL: usize = 1_000;
/// The most problems of one kind that join the sample at once.
const BATCH: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    Block { goal: usize, state: StateId },
    Separate(StateId, StateId),
    Consume(ActionId),
}

#[derive(Clone, Debug)]
pub struct Candidate {
    pub region: Region,
    /// The initial tokens plus all weights.
    pub size: Count,
    /// [`Region::range`] of the membrane's guarded actions.
    ranges: FxHashMap<ActionId, Option<(Count, Count)>>,
    /// A bit for each sampled problem that it solves, and how many problems that accounts for.
    solved: RefCell<(Vec<u64>, usize)>,
}

pub type Cover = Vec<Rc<Candidate>>;

pub struct Problems<'a> {
    pub setting: &'a Setting<'a>,
    pub sample: Vec<Problem>,
    needs: Needs,
    /// The goals from this position on may be met by guards.
    first_guarded: usize,
    solvers: Solvers<'a>,
    /// The cover that was tested last, and for each plain goal whether it was met.
    tested: (Cover, Vec<bool>),
}

impl<'a> Problems<'a> {
    pub fn new(setting: &'a Setting, mut needs: Needs, guarded: &[Goal]) -> Self {
        for special in guarded {
            let states: FxHashSet<StateId> = special.states.iter().copied().collect();
            let plain = needs.goals.iter_mut().filter(|goal| goal.step == special.step);
            plain.for_each(|goal| goal.states.retain(|state| !states.contains(state)));
        }
        needs.goals.retain(|goal| !goal.states.is_empty());
        let first_guarded = needs.goals.len();
        needs.goals.extend_from_slice(guarded);
        let mut sample = Vec::new();
        if needs.goals.iter().map(|goal| goal.states.len()).sum::<usize>() <= SMALL {
            for (goal, Goal { states, .. }) in needs.goals.iter().enumerate() {
                sample.extend(states.iter().map(|&state| Problem::Block { goal, state }));
            }
        }
        sample.extend(needs.idle.iter().map(|&action| Problem::Consume(action)));
        let solvers = setting.solvers(Finish::Polished);
        Self { setting, sample, needs, first_guarded, solvers, tested: Default::default() }
    }

    pub fn candidate(&self, region: Region) -> Rc<Candidate> {
        let (spec, graph) = (self.setting.spec, self.setting.graph());
        let guarded = self.needs.goals[self.first_guarded..].iter().map(Goal::action);
        let local = guarded.filter(|&action| spec.home(action) == region.home);
        let ranges = local.map(|action| (action, region.range(graph, action))).collect();
        let size = region.tokens[spec.initial]
            .saturating_add(region.takes.size())
            .saturating_add(region.gives.size());
        Rc::new(Candidate { region, size, ranges, solved: RefCell::default() })
    }

    /// The one membrane whose regions can solve the problem, if there is only one.
    pub fn home(&self, problem: Problem) -> Option<MembraneId> {
        self.action(problem).map(|action| self.setting.spec.home(action))
    }

    pub fn action(&self, problem: Problem) -> Option<ActionId> {
        match problem {
            Problem::Block { goal, .. } => Some(self.needs.goals[goal].action()),
            Problem::Consume(action) => Some(action),
            Problem::Separate(..) => None,
        }
    }

    /// A region solves the problem exactly if it meets one of these demands.
    pub fn ways(&self, problem: Problem) -> Vec<Demand> {
        match problem {
            Problem::Block { goal, state } if goal < self.first_guarded => {
                vec![Demand::Block(state, self.needs.goals[goal].step.clone())]
            }
            Problem::Block { goal, state } => {
                Demand::blocking(state, &self.needs.goals[goal].step, self.setting.spec.allow)
            }
            Problem::Separate(a, b) => Demand::separating(a, b),
            Problem::Consume(action) => vec![Demand::Consume(action)],
        }
    }

    pub fn solve(
        &mut self,
        home: MembraneId,
        demands: &[Demand],
        budget: &Budget,
    ) -> Outcome<Option<Rc<Candidate>>> {
        let region = self.solvers.of(home).solve(demands, budget)?;
        Ok(region.map(|region| self.candidate(region)))
    }

    pub fn solves(&self, candidate: &Candidate, problem: Problem) -> bool {
        let region = &candidate.region;
        match problem {
            Problem::Block { goal, state } => {
                region.blocks(state, &self.needs.goals[goal].step)
                    || self.guards(candidate, goal, state)
            }
            Problem::Separate(a, b) => region.tokens[a] != region.tokens[b],
            Problem::Consume(action) => region.takes.get(action) > 0,
        }
    }

    fn guards(&self, candidate: &Candidate, goal: usize, state: StateId) -> bool {
        goal >= self.first_guarded
            && (candidate.ranges.get(&self.needs.goals[goal].action())).is_some_and(|&range| {
                candidate.region.guards(state, range, self.setting.spec.allow)
            })
    }

    /// The sampled problems that the candidate solves, as bits.
    pub fn solved<'c>(&self, candidate: &'c Candidate) -> std::cell::Ref<'c, [u64]> {
        if candidate.solved.borrow().1 < self.sample.len() {
            let (bits, known) = &mut *candidate.solved.borrow_mut();
            bits.resize(self.sample.len().div_ceil(64), 0);
            for at in *known..self.sample.len() {
                bits[at / 64] |= u64::from(self.solves(candidate, self.sample[at])) << (at % 64);
            }
            *known = self.sample.len();
        }
        std::cell::Ref::map(candidate.solved.borrow(), |solved| solved.0.as_slice())
    }

    /// Tests a cover of the sample against everything. Returns whether it is complete; if not, the
    /// sample has grown by problems that it misses.
    pub fn confirm(&mut self, cover: &[Rc<Candidate>], budget: &Budget) -> Outcome<bool> {
        let mut missed = self.unblocked(cover, budget)?;
        if missed.is_empty() {
            let mut alike = self.needs.alike.clone();
            for candidate in cover {
                budget.spend(10 * alike.size())?;
                alike.refine(&candidate.region.tokens);
            }
            let pairs = alike.classes().flat_map(|class| class.windows(2).take(4));
            missed = pairs.map(|pair| Problem::Separate(pair[0], pair[1])).collect();
        }
        let stride = missed.len().div_ceil(BATCH.max(self.setting.spec.actions.len())).max(1);
        self.sample.extend(missed.iter().step_by(stride));
        Ok(missed.is_empty())
    }

    fn unblocked(&mut self, cover: &[Rc<Candidate>], budget: &Budget) -> Outcome<Vec<Problem>> {
        let spec = self.setting.spec;
        let mut by_action: Vec<Vec<&Candidate>> = vec![Vec::new(); spec.actions.len()];
        for candidate in cover {
            candidate.region.takes.keys().for_each(|action| by_action[action].push(candidate));
        }
        // A plain goal stays met while its actions keep all the regions that they take from.
        let (before, mut is_met) = std::mem::take(&mut self.tested);
        is_met.resize(self.first_guarded, false);
        let kept: FxHashSet<*const Candidate> = cover.iter().map(Rc::as_ptr).collect();
        let mut has_lost = vec![false; spec.actions.len()];
        for gone in before.iter().filter(|it| !kept.contains(&Rc::as_ptr(it))) {
            gone.region.takes.keys().for_each(|action| has_lost[action] = true);
        }
        let (mut missed, mut blockers) = (Vec::new(), Vec::new());
        for (goal, Goal { step, states }) in self.needs.goals.iter().enumerate() {
            if is_met.get(goal) == Some(&true) && !step.keys().any(|action| has_lost[action]) {
                continue;
            }
            blockers.clear();
            let takers = step.keys().flat_map(|action| &by_action[action]);
            blockers
                .extend(takers.map(|it| (it.region.tokens.as_slice(), step.dot(&it.region.takes))));
            budget.spend(20 * blockers.len() + 3 * states.len())?;
            let mut open = states.iter().copied().filter(|&state| {
                !blockers.iter().any(|(tokens, needed)| tokens[state] < *needed)
                    && (goal < self.first_guarded
                        || !cover.iter().any(|it| self.guards(it, goal, state)))
            });
            let ends = [open.next(), open.next_back()];
            is_met.get_mut(goal).into_iter().for_each(|it| *it = ends[0].is_none());
            missed.extend(ends.into_iter().flatten().map(|state| Problem::Block { goal, state }));
        }
        self.tested = (cover.to_vec(), is_met);
        Ok(missed)
    }
}

/// The positions of the set bits.
pub fn ones(bits: impl IntoIterator<Item = u64>) -> impl Iterator<Item = usize> {
    bits.into_iter().enumerate().flat_map(|(word, bits)| {
        let rest = std::iter::successors(Some(bits), |&bits| Some(bits & bits.wrapping_sub(1)));
        rest.take_while(|&bits| bits != 0)
            .map(move |bits| 64 * word + bits.trailing_zeros() as usize)
    })
}

/// Which sampled problems a cover solves at least once, and at least twice.
pub struct Tally {
    once: Vec<u64>,
    twice: Vec<u64>,
}

impl Tally {
    pub fn of(problems: &Problems, cover: &[Rc<Candidate>]) -> Self {
        let words = problems.sample.len().div_ceil(64);
        let mut tally = Self { once: vec![0; words], twice: vec![0; words] };
        cover.iter().for_each(|candidate| tally.add(problems, candidate));
        tally
    }

    pub fn add(&mut self, problems: &Problems, candidate: &Candidate) {
        for (word, bits) in problems.solved(candidate).iter().enumerate() {
            self.twice[word] |= self.once[word] & bits;
            self.once[word] |= bits;
        }
    }

    pub fn missed(&self, problems: &Problems) -> Vec<Problem> {
        ones(self.once.iter().map(|bits| !bits))
            .map_while(|at| problems.sample.get(at).copied())
            .collect()
    }

    /// How many missed problems the candidate would solve.
    pub fn gain(&self, problems: &Problems, candidate: &Candidate) -> u32 {
        problems
            .solved(candidate)
            .iter()
            .zip(&self.once)
            .map(|(bits, once)| (bits & !once).count_ones())
            .sum()
    }

    /// The problems that only this member of the cover solves.
    pub fn private(&self, problems: &Problems, member: &Candidate) -> Vec<Problem> {
        let bits = problems.solved(member);
        ones(bits.iter().zip(&self.twice).map(|(bits, twice)| bits & !twice))
            .map(|at| problems.sample[at])
            .collect()
    }
}

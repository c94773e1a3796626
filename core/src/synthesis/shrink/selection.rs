//! Some regions of which some are kept, and what the kept ones leave undone.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Count};
use crate::synthesis::regions::Region;
use crate::synthesis::regions::partition::Partition;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::search::Problems;
use crate::synthesis::search::goals::{Blocker, Goal};

/// See [`Region::range`].
type Range = Option<(Count, Count)>;

pub struct Selection<'a> {
    pub setting: &'a Setting<'a>,
    pub problems: &'a Problems,
    pub regions: Vec<Region>,
    pub is_kept: Vec<bool>,
    /// By action: the regions that it has taken from at some time, the emptiest first.
    pub inputs: Vec<Vec<usize>>,
    /// By action: the goals whose step holds it.
    pub goals: Vec<Vec<&'a Goal>>,
    must_consume: Vec<bool>,
    /// For each guarded action, its range in the regions of its membrane.
    ranges: FxHashMap<ActionId, Vec<(usize, Range)>>,
}

impl<'a> Selection<'a> {
    /// Guards may block the `guarded` actions. At first all regions are kept.
    pub fn new(
        setting: &'a Setting,
        problems: &'a Problems,
        guarded: &[ActionId],
        regions: Vec<Region>,
        budget: &Budget,
    ) -> Outcome<Self> {
        let (spec, graph) = (setting.spec, setting.graph());
        let mut inputs = vec![Vec::new(); graph.actions];
        let mut by_emptiness: Vec<usize> = (0..regions.len()).collect();
        by_emptiness.sort_by_key(|&at| regions[at].tokens.marked());
        for at in by_emptiness {
            regions[at].takes.keys().for_each(|action| inputs[action].push(at));
        }
        let mut goals = vec![Vec::new(); graph.actions];
        for goal in &problems.borders.goals {
            goal.step.keys().for_each(|action| goals[action].push(goal));
        }
        let mut must_consume = vec![false; graph.actions];
        problems.idle.iter().for_each(|&action| must_consume[action] = true);
        let mut ranges = FxHashMap::default();
        for &action in guarded {
            budget.spend(regions.len() * (20 + 8 * graph.occurs[action].words().len()))?;
            let local = regions.iter().enumerate().filter(|it| it.1.home == spec.home(action));
            ranges.insert(action, local.map(|(at, it)| (at, it.range(graph, action))).collect());
        }
        let is_kept = vec![true; regions.len()];
        Ok(Self { setting, problems, regions, is_kept, inputs, goals, must_consume, ranges })
    }

    pub fn kept(&self) -> impl Iterator<Item = (usize, &Region)> {
        self.regions.iter().enumerate().filter(|it| self.is_kept[it.0])
    }

    pub fn into_kept(self) -> Vec<Region> {
        self.regions.into_iter().zip(self.is_kept).filter(|it| it.1).map(|it| it.0).collect()
    }

    /// Keeps one more region, which no guard may use. Returns its position.
    pub fn add(&mut self, region: Region) -> usize {
        region.takes.keys().for_each(|action| self.inputs[action].push(self.regions.len()));
        self.regions.push(region);
        self.is_kept.push(true);
        self.regions.len() - 1
    }

    /// The guarded actions whose guards could test the region, in order.
    pub fn testers(&self, region: &Region) -> Vec<ActionId> {
        let mut guarded: Vec<ActionId> = self.ranges.keys().copied().collect();
        guarded.retain(|&action| self.setting.spec.home(action) == region.home);
        guarded.sort_unstable();
        guarded
    }

    /// The states that the kept regions do not tell apart.
    pub fn alike(&self, budget: &Budget) -> Outcome<Partition> {
        let mut alike = self.problems.alike.clone();
        self.kept().try_for_each(|(_, region)| alike.refine(&region.tokens, budget).map(drop))?;
        Ok(alike)
    }

    /// Whether the action takes from a kept region, or need not.
    pub fn is_fed(&self, action: ActionId) -> bool {
        let feeds = |&at: &usize| self.is_kept[at] && self.regions[at].takes.get(action) > 0;
        !self.must_consume[action] || self.inputs[action].iter().any(feeds)
    }

    /// Whether the action is fed, and the kept regions meet all its goals.
    pub fn is_served(&self, action: ActionId, budget: &Budget) -> Outcome<bool> {
        if !self.is_fed(action) {
            return Ok(false);
        }
        for goal in &self.goals[action] {
            let blockers = self.blockers(goal);
            budget.spend(goal.cost(&blockers))?;
            if goal.unblocked(&blockers).next().is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The regions that may block the goal's step.
    pub fn blocking(&self, goal: &Goal) -> Vec<usize> {
        let inputs = goal.step.keys().flat_map(|action| &self.inputs[action]).copied();
        let ranges = goal.step.only().and_then(|it| self.ranges.get(&it)).into_iter().flatten();
        inputs.chain(ranges.map(|it| it.0)).collect()
    }

    /// By word: the states where one region lets the goal's step through.
    pub fn passes(&self, goal: &Goal, at: usize) -> impl Fn(u32) -> u64 + use<'_> {
        let Region { tokens, takes, .. } = &self.regions[at];
        let needed = Some(goal.step.dot(takes)).filter(|&it| it > 0);
        let ranges = goal.step.only().and_then(|it| self.ranges.get(&it));
        let range = ranges.and_then(|all| all[all.binary_search_by_key(&at, |it| it.0).ok()?].1);
        let guards = Blocker::guards(tokens, range, self.setting.spec.allow);
        let blockers = guards.chain(needed.map(|it| Blocker::needing(tokens, it)));
        let blockers: Vec<Blocker> = blockers.filter(|_| self.is_kept[at]).collect();
        move |word| blockers.iter().fold(u64::MAX, |bits, it| bits & it.passes(word))
    }

    pub fn blockers(&self, goal: &Goal) -> Vec<Blocker<'_>> {
        let mut blockers = Vec::new();
        let inputs = goal.step.keys().flat_map(|action| &self.inputs[action]);
        for &at in inputs.filter(|&&at| self.is_kept[at]) {
            let Region { tokens, takes, .. } = &self.regions[at];
            let needed = goal.step.dot(takes);
            blockers.extend((needed > 0).then(|| Blocker::needing(tokens, needed)));
        }
        let ranges = goal.step.only().and_then(|it| self.ranges.get(&it)).into_iter().flatten();
        for &(at, range) in ranges.filter(|it| self.is_kept[it.0]) {
            blockers.extend(Blocker::guards(
                &self.regions[at].tokens,
                range,
                self.setting.spec.allow,
            ));
        }
        blockers
    }
}

/// What one more place costs a reader, in tokens and weights.
pub(super) const PLACE_COST: Count = 6;

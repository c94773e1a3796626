//! Drops the regions, and then the self-loops, that nothing needs. It solves nothing, so it serves
//! specs of any size.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Count};
use crate::synthesis::goals::{Blocker, Goal};
use crate::synthesis::partition::Partition;
use crate::synthesis::regions::Region;
use crate::synthesis::search::Needs;
use crate::synthesis::setting::Setting;

/// `regions` must meet all needs, with guards only for the `guarded` actions. So do those that are
/// returned, except that crowds are not looked at.
pub fn trim(
    setting: &Setting,
    needs: &Needs,
    guarded: &[ActionId],
    regions: Vec<Region>,
    budget: &Budget,
) -> Outcome<Vec<Region>> {
    let mut trim = Trim::new(setting, needs, guarded, regions, budget)?;
    let mut order: Vec<usize> = (0..trim.regions.len()).collect();
    order.sort_by_cached_key(|&at| Reverse(burden(&trim.regions[at])));

    // The regions that block steps nearly always tell the states apart as well. Only if they do not
    // are some taken back, and is each further removal tested for that.
    trim.drop_regions(&order, false)?;
    let mut alike = trim.alike()?;
    if !alike.is_discrete() {
        for &at in order.iter().rev() {
            trim.is_kept[at] |= alike.refine(&trim.regions[at].tokens, budget)?;
        }
        trim.drop_regions(&order, true)?;
    }
    if setting.space.counts_tokens() {
        setting.actions().try_for_each(|action| trim.drop_self_loops(action))?;
    }
    Ok(trim.regions.into_iter().zip(trim.is_kept).filter(|it| it.1).map(|it| it.0).collect())
}

/// What a region costs a reader whatever its self-loops, and then how little it can block.
fn burden(region: &Region) -> (Count, usize) {
    let loops = region.takes.keys().map(|it| region.self_loop(it)).fold(0, Count::saturating_add);
    (region.size().saturating_sub(loops.saturating_mul(2)), region.tokens.marked())
}

struct Trim<'a> {
    setting: &'a Setting<'a>,
    needs: &'a Needs,
    budget: &'a Budget,
    regions: Vec<Region>,
    is_kept: Vec<bool>,
    /// By action: the regions that it took from at the start, the emptiest first.
    inputs: Vec<Vec<usize>>,
    /// By action: the goals whose step holds it.
    goals: Vec<Vec<&'a Goal>>,
    must_consume: Vec<bool>,
    /// For each guarded action, [`Region::range`] in the regions of its membrane.
    ranges: FxHashMap<ActionId, Vec<(usize, Option<(Count, Count)>)>>,
}

impl<'a> Trim<'a> {
    fn new(
        setting: &'a Setting,
        needs: &'a Needs,
        guarded: &[ActionId],
        regions: Vec<Region>,
        budget: &'a Budget,
    ) -> Outcome<Self> {
        let (spec, graph) = (setting.spec, setting.graph());
        let (mut inputs, mut goals) =
            (vec![Vec::new(); graph.actions], vec![Vec::new(); graph.actions]);
        let mut by_emptiness: Vec<usize> = (0..regions.len()).collect();
        by_emptiness.sort_by_key(|&at| regions[at].tokens.marked());
        for at in by_emptiness {
            regions[at].takes.keys().for_each(|action| inputs[action].push(at));
        }
        for goal in &needs.borders.goals {
            goal.step.keys().for_each(|action| goals[action].push(goal));
        }
        let mut must_consume = vec![false; graph.actions];
        needs.idle.iter().for_each(|&action| must_consume[action] = true);
        let mut ranges = FxHashMap::default();
        for &action in guarded {
            budget.spend(regions.len() * (20 + 8 * graph.occurs[action].words().len()))?;
            let local = regions.iter().enumerate().filter(|it| it.1.home == spec.home(action));
            ranges.insert(action, local.map(|(at, it)| (at, it.range(graph, action))).collect());
        }
        let is_kept = vec![true; regions.len()];
        Ok(Self { setting, needs, budget, regions, is_kept, inputs, goals, must_consume, ranges })
    }

    fn drop_regions(&mut self, order: &[usize], must_separate: bool) -> Outcome<()> {
        for &at in order {
            if std::mem::take(&mut self.is_kept[at]) {
                self.is_kept[at] =
                    self.is_missed(at)? || (must_separate && !self.alike()?.is_discrete());
            }
        }
        Ok(())
    }

    /// Whether some action needs this region, which is not among the kept ones.
    fn is_missed(&self, at: usize) -> Outcome<bool> {
        let (spec, region) = (self.setting.spec, &self.regions[at]);
        // Those that really consume are the likeliest to need it.
        let (consumers, readers): (Vec<_>, Vec<_>) =
            region.takes.keys().partition(|&it| region.takes.get(it) > region.gives.get(it));
        let mut guarded: Vec<ActionId> = self.ranges.keys().copied().collect();
        guarded.retain(|&action| spec.home(action) == region.home);
        guarded.sort_unstable();
        for action in [consumers, readers, guarded].concat() {
            if !self.is_served(action)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn alike(&self) -> Outcome<Partition> {
        let mut alike = self.needs.alike.clone();
        for (region, _) in self.regions.iter().zip(&self.is_kept).filter(|it| *it.1) {
            alike.refine(&region.tokens, self.budget)?;
        }
        Ok(alike)
    }

    /// Lowers each of the action's self-loops as far as its goals allow, those that block least first.
    fn drop_self_loops(&mut self, action: ActionId) -> Outcome<()> {
        self.inputs[action].retain(|&at| self.is_kept[at]);
        for position in (0..self.inputs[action].len()).rev() {
            let at = self.inputs[action][position];
            let (mut low, mut high, mut tried) = (0, self.regions[at].self_loop(action), 0);
            // `high` is enough, and nothing below `low` is. Most loops can go altogether.
            while low < high {
                self.regions[at].add_self_loop(action, tried - high);
                if self.is_served(action)? {
                    high = tried;
                } else {
                    self.regions[at].add_self_loop(action, high - tried);
                    low = tried + 1;
                }
                tried = low + (high - low) / 2;
            }
            if self.regions[at].takes.get(action) == 0 {
                self.inputs[action].remove(position);
            }
        }
        Ok(())
    }

    /// Whether the kept regions meet all the action's goals, and give it something to consume.
    fn is_served(&self, action: ActionId) -> Outcome<bool> {
        let feeds = |&at: &usize| self.is_kept[at] && self.regions[at].takes.get(action) > 0;
        if self.must_consume[action] && !self.inputs[action].iter().any(feeds) {
            return Ok(false);
        }
        let mut blockers = Vec::new();
        for goal in &self.goals[action] {
            blockers.clear();
            for &at in
                goal.step.keys().flat_map(|it| &self.inputs[it]).filter(|&&it| self.is_kept[it])
            {
                let Region { tokens, takes, .. } = &self.regions[at];
                let needed = goal.step.dot(takes);
                blockers.extend((needed > 0).then(|| Blocker::needing(tokens, needed)));
            }
            let ranges = goal.step.only().and_then(|it| self.ranges.get(&it)).into_iter().flatten();
            for &(at, range) in ranges.filter(|it| self.is_kept[it.0]) {
                let (tokens, allow) = (&self.regions[at].tokens, self.setting.spec.allow);
                blockers.extend(Blocker::guards(tokens, range, allow));
            }
            self.budget.spend(goal.cost(&blockers))?;
            if goal.unblocked(&blockers).next().is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

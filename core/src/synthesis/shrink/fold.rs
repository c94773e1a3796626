//! Removes a place by folding its work into its neighbours. It solves no program.
//!
//! A sum of regions is a region, and with the right weights it often blocks all that its parts did.
//! Where many actions wait for the same few places, propagation can also find one place for two.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::marking_hashes::MarkingHashes;
use super::selection::{PLACE_COST, Selection};
use crate::budget::{Budget, Outcome, optional};
use crate::model::{ActionId, Count, Step};
use crate::synthesis::regions::setting::Solvers;
use crate::synthesis::regions::states::StateSet;
use crate::synthesis::regions::tokens::Tokens;
use crate::synthesis::regions::{Aim, Region, Weights};
use crate::synthesis::search::goals::Blocker;
use crate::synthesis::search::pool::spare;

/// The places that are asked to take over one step at one state.
const HOSTS: usize = 12;
/// The multiples of the host and of the folded place that are tried.
const SUMS: [[Count; 2]; 3] = [[1, 1], [2, 1], [1, 2]];
/// A place of this size is worth a propagation.
const HEAVY: Count = 20;

/// A step, and states where it has to be blocked.
type SoleGoal<'a> = (&'a Step, StateSet);

/// The kept regions must meet all needs, and go on doing so, except that crowds are not looked at.
/// It stops early when `work` has been done. Returns whether it changed anything.
pub fn fold(selection: &mut Selection, work: u64, budget: &Budget) -> Outcome<bool> {
    let (solvers, before) = (selection.setting.solvers(Aim::Emptiest), selection.is_kept.clone());
    let mut folder = Folder { solvers, markings: None, settled: before.clone() };
    optional(folder.fold_all(selection, &budget.part(work)))?;
    let has_changed = folder.settled != before;
    selection.is_kept = folder.settled;
    selection.is_kept.resize(selection.regions.len(), false);
    // Hashes have vouched for the states being told apart. This makes sure.
    if has_changed && !selection.alike(budget)?.is_discrete() {
        selection.is_kept = before;
        selection.is_kept.resize(selection.regions.len(), false);
        return Ok(false);
    }
    Ok(has_changed)
}

struct Folder<'a> {
    solvers: Solvers<'a>,
    /// For `settled`, once they are needed.
    markings: Option<MarkingHashes>,
    /// The regions that were kept after the last complete fold.
    settled: Vec<bool>,
}

impl Folder<'_> {
    fn fold_all(&mut self, selection: &mut Selection, budget: &Budget) -> Outcome<()> {
        let mut waiting: Vec<usize> = selection.kept().map(|it| it.0).collect();
        // The heaviest have the most to gain. The places that a fold makes get their turn too.
        while !waiting.is_empty() {
            waiting.sort_by_key(|&at| Reverse(selection.regions[at].size()));
            for at in std::mem::take(&mut waiting) {
                if !selection.is_kept[at] || !selection.testers(&selection.regions[at]).is_empty() {
                    continue;
                }
                let first_new = selection.regions.len();
                budget.spend(100 + first_new / 8)?;
                if self.hand_over(selection, at, budget)? && self.separates(selection, budget)? {
                    self.settled.clone_from(&selection.is_kept);
                    waiting.extend(first_new..selection.regions.len());
                } else {
                    self.settled.resize(selection.regions.len(), false);
                    selection.is_kept.clone_from(&self.settled);
                }
            }
        }
        Ok(())
    }

    /// Whether the kept regions tell as many states apart as the settled ones.
    fn separates(&mut self, selection: &Selection, budget: &Budget) -> Outcome<bool> {
        let settled = match &mut self.markings {
            Some(markings) => markings,
            none => none.insert(MarkingHashes::new(selection, &self.settled, budget)?),
        };
        let kept = settled.changed(selection, &self.settled, &selection.is_kept, budget)?;
        let separates = kept.distinct >= settled.distinct;
        if separates {
            *settled = kept;
        }
        Ok(separates)
    }

    /// Drops the region, and replaces others until they do its work. Returns whether that succeeded
    /// and costs less.
    fn hand_over(
        &mut self,
        selection: &mut Selection,
        gone: usize,
        budget: &Budget,
    ) -> Outcome<bool> {
        selection.is_kept[gone] = false;
        let mut left = sole_goals(selection, gone, budget)?;
        let mut allowance = selection.regions[gone].size().saturating_add(PLACE_COST);
        let mut changed = vec![gone];
        while let Some((step, _)) = left.first() {
            let mut hosts: Vec<usize> =
                step.keys().flat_map(|it| &selection.inputs[it]).copied().collect();
            let mut seen = FxHashSet::default();
            hosts.retain(|&at| {
                selection.is_kept[at]
                    && step.dot(&selection.regions[at].takes) > 0
                    && seen.insert(at)
            });
            let mut best: Option<(Offer, usize)> = None;
            for host in hosts.into_iter().rev().take(HOSTS) {
                for offer in self.offers(selection, host, gone, &left, allowance, budget)? {
                    if best.as_ref().is_none_or(|best| offer.rank() < best.0.rank()) {
                        best = Some((offer, host));
                    }
                }
                if best.as_ref().is_some_and(|best| best.0.left.is_empty() && best.0.growth <= 0) {
                    break;
                }
            }
            let Some((offer, host)) = best else { return Ok(false) };
            (allowance, left) = (allowance - offer.growth, offer.left);
            selection.is_kept[host] = false;
            selection.add(offer.region);
            changed.push(host);
        }
        let mut takers = changed.iter().flat_map(|&at| selection.regions[at].takes.keys());
        Ok(takers.all(|action| selection.is_fed(action)))
    }

    /// Replacements for the host that do its own work and some of the first duty that is `left`.
    fn offers<'d>(
        &mut self,
        selection: &mut Selection<'d>,
        host: usize,
        gone: usize,
        left: &[SoleGoal<'d>],
        allowance: Count,
        budget: &Budget,
    ) -> Outcome<Vec<Offer<'d>>> {
        let (step, first) = (left[0].0, first_of(&left[0].1));
        let parts = [&selection.regions[host], &selection.regions[gone]];

        // The sums that could block the first state that is left. Most hosts have none.
        let (mut regions, most) = (Vec::new(), parts[0].size().saturating_add(allowance));
        for times in SUMS {
            budget.spend(100 + 20 * parts[0].takes.items().len())?;
            let sum = sum(parts, times, most).filter(|it| selection.setting.space.admits(it));
            let Some(region) = sum else { continue };
            budget.spend(10 * region.tokens.words().len())?;
            if raise(selection, &mut region.clone(), step, &first, budget)? {
                regions.push(region);
            }
        }
        let are_heavy = parts.iter().all(|it| it.size() >= HEAVY && it.tokens.is_boolean());
        if regions.is_empty() && !are_heavy {
            return Ok(Vec::new());
        }

        // What the host alone blocks, which a replacement must go on blocking.
        selection.is_kept[host] = false;
        let own = sole_goals(selection, host, budget);
        selection.is_kept[host] = true;
        let own = own?;
        if are_heavy {
            let wanted = own.iter().map(|it| (it.0, &it.1)).chain([(step, &first)]);
            regions.extend(self.propagated(selection, host, wanted.collect(), budget)?);
        }

        let mut offers = Vec::new();
        for region in regions {
            let offer = Offer::of(selection, region, host, &own, left, budget)?;
            offers.extend(offer.filter(|it| it.growth < allowance));
        }
        Ok(offers)
    }

    /// A place of 0 and 1 beside the host: marked wherever the single actions among the wanted steps
    /// occur, and empty wherever they are to be blocked.
    fn propagated(
        &mut self,
        selection: &Selection,
        host: usize,
        mut wanted: Vec<(&Step, &StateSet)>,
        budget: &Budget,
    ) -> Outcome<Option<Region>> {
        wanted.retain(|it| it.0.only().is_some());
        let mut takers: Vec<ActionId> = wanted.iter().filter_map(|it| it.0.only()).collect();
        takers.sort_unstable();
        takers.dedup();
        let occurs = &selection.setting.graph().occurs;
        let marked = StateSet::union(takers.iter().map(|&it| &*occurs[it]));
        let empty = StateSet::union(wanted.iter().map(|it| it.1));
        budget.spend(20 * takers.len() * (1 + empty.words().len() / 8))?;
        self.solvers.of(selection.regions[host].home).marking(&marked, &empty, budget)
    }
}

fn first_of(states: &StateSet) -> StateSet {
    StateSet::of(states.ranks().take(1).collect())
}

/// A region in place of a host.
struct Offer<'a> {
    region: Region,
    /// In tokens and weights.
    growth: Count,
    left: Vec<SoleGoal<'a>>,
}

impl<'a> Offer<'a> {
    /// Gives the region the self-loops for the host's `own` duties, and for as much as it can do of
    /// those that are `left`. `None` if it fails one of the former, or the first state of the latter.
    fn of(
        selection: &Selection,
        mut region: Region,
        host: usize,
        own: &[SoleGoal],
        left: &[SoleGoal<'a>],
        budget: &Budget,
    ) -> Outcome<Option<Self>> {
        for (step, states) in own {
            if !raise(selection, &mut region, step, states, budget)? {
                return Ok(None);
            }
        }
        let mut rest = Vec::new();
        for (at, (step, states)) in left.iter().enumerate() {
            if raise(selection, &mut region, step, states, budget)? {
                continue;
            }
            if !raise(selection, &mut region, step, &first_of(states), budget)? && at == 0 {
                return Ok(None);
            }
            let (mut states, needed) = (states.clone(), step.dot(&region.takes));
            states.keep(|word| if needed > 0 { region.tokens.at_least(word, needed) } else { !0 });
            rest.push((*step, states));
        }
        Ok(Some(Self {
            growth: region.size() - selection.regions[host].size(),
            region,
            left: rest,
        }))
    }

    fn rank(&self) -> (usize, Count) {
        (self.left.len(), self.growth)
    }
}

/// What the region blocks and the kept ones do not. It is not among them.
fn sole_goals<'a>(
    selection: &Selection<'a>,
    at: usize,
    budget: &Budget,
) -> Outcome<Vec<SoleGoal<'a>>> {
    let (Region { tokens, takes, .. }, mut goals) = (&selection.regions[at], Vec::new());
    for action in takes.keys() {
        for &goal in &selection.goals[action] {
            if goal.step.keys().find(|&it| takes.get(it) > 0) != Some(action) {
                continue;
            }
            let (mut blockers, threshold) = (selection.blockers(goal), goal.step.dot(takes));
            blockers.push(Blocker { tokens, threshold, is_inhibitor: true });
            budget.spend(100 + goal.cost(&blockers))?;
            let states: StateSet = goal.unblocked(&blockers).collect();
            goals.extend((!states.is_empty()).then_some((&goal.step, states)));
        }
    }
    Ok(goals)
}

/// So many times each of two regions, without self-loops. `None` if that has a size of `most` or more.
fn sum(parts: [&Region; 2], times: [Count; 2], most: Count) -> Option<Region> {
    const LARGEST: Count = crate::limits::COUNT / 4;
    if parts.iter().any(|it| it.size() > LARGEST) {
        return None;
    }
    let side = |side: fn(&Region) -> &Step| -> Step {
        let scaled = |at: usize| side(parts[at]).iter().map(move |(it, n)| (it, n * times[at]));
        scaled(0).chain(scaled(1)).collect()
    };
    let initial = parts[0].tokens.at_rank(0) * times[0] + parts[1].tokens.at_rank(0) * times[1];
    let place = Weights { initial, takes: side(|it| &it.takes), gives: side(|it| &it.gives) };
    let Weights { takes, gives, .. } = place.without_self_loops();
    if initial + takes.size() + gives.size() >= most {
        return None;
    }
    let tokens =
        Tokens::sum([&parts[0].tokens, &parts[1].tokens], times.map(|it| it.ilog2() as usize))?;
    Some(Region { home: parts[0].home, tokens, gives, takes })
}

/// Adds the self-loops that block the step at all the states. If there are none, nothing changes.
fn raise(
    selection: &Selection,
    region: &mut Region,
    step: &Step,
    states: &StateSet,
    budget: &Budget,
) -> Outcome<bool> {
    let space = &selection.setting.space;
    let (needed, mut added) = (region.tokens.most(states).map_or(0, |it| it + 1), Vec::new());
    budget.spend(50 + 6 * states.words().len())?;
    for (action, count) in step.iter() {
        let missing = needed - step.dot(&region.takes);
        if missing > 0 {
            let occurs = &space.graph.occurs[action];
            budget.spend(6 * occurs.words().len())?;
            let most = region.tokens.least(occurs).unwrap_or(needed);
            let more = spare(space, region, action, most, budget)?.min((missing - 1) / count + 1);
            region.add_self_loop(action, more);
            added.push((action, more));
        }
    }
    let is_blocked = step.dot(&region.takes) >= needed;
    added.iter().filter(|_| !is_blocked).for_each(|&(it, more)| region.add_self_loop(it, -more));
    Ok(is_blocked)
}

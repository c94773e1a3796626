//! The regions found so far, and which actions could take more from them.
//!
//! A region is found for one step at one state. But any action whose steps leave some of its tokens
//! spare may take those and give them back, and is then blocked wherever they are missing. In real
//! models that settles most goals without solving anything.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::goals::{Blocker, Goal, Inputs};
use crate::budget::{Budget, Outcome};
use crate::limits;
use crate::model::{ActionId, Count, Guards, Step};
use crate::synthesis::regions::states::{Rank, StateSet, WORD};
use crate::synthesis::regions::{Region, Scope, Space, Tracer, Weights};

pub struct Pool<'a> {
    space: &'a Space<'a>,
    scope: &'a Scope,
    budget: &'a Budget,
    regions: Vec<Region>,
    /// By region: whether it has blocked something that no other had blocked before.
    is_used: Vec<bool>,
    /// By action, the emptiest region first.
    readers: FxHashMap<ActionId, Vec<Reader>>,
    /// What each remainder was taken for, and how many states it marked.
    remainders: Vec<(ActionId, Rank, usize)>,
}

/// A region that an action takes from, or perhaps could.
#[derive(Clone, Copy)]
struct Reader {
    region: usize,
    /// It cannot take more than this.
    most: Count,
}

impl<'a> Pool<'a> {
    pub fn new(space: &'a Space, scope: &'a Scope, budget: &'a Budget) -> Self {
        let (regions, is_used, readers, remainders) = Default::default();
        Self { space, scope, budget, regions, is_used, readers, remainders }
    }

    pub fn len(&self) -> usize {
        self.regions.len()
    }

    /// The region must lie in the scope.
    pub fn add(&mut self, region: Region) -> Outcome<()> {
        let marked = region.tokens.marked();
        for (action, most) in readers(self.space, &region, self.budget)? {
            if self.scope.may_take(action) {
                let list = self.readers.entry(action).or_default();
                let at =
                    list.partition_point(|it| self.regions[it.region].tokens.marked() <= marked);
                list.insert(at, Reader { region: self.regions.len(), most });
            }
        }
        self.regions.push(region);
        self.is_used.push(false);
        Ok(())
    }

    pub fn inputs(&self) -> Inputs<'_> {
        Inputs::new(self.regions.iter().map(|region| (&region.tokens, &region.takes)))
    }

    pub fn use_all(&mut self) {
        self.is_used.fill(true);
    }

    /// The regions that were used, and the others.
    pub fn into_regions(self) -> [Vec<Region>; 2] {
        let mut lists = [Vec::new(), Vec::new()];
        let regions = self.regions.into_iter().zip(self.is_used);
        regions.for_each(|(region, is_used)| lists[usize::from(!is_used)].push(region));
        lists
    }

    /// The goal's states that the regions do not block, even with further self-loops.
    pub fn unblocked(&mut self, goal: &Goal) -> Outcome<StateSet> {
        // The emptiest input leaves few states to start from.
        let first = self.readers_of(goal.action()).iter().find_map(|reader| {
            let Region { tokens, takes, .. } = &self.regions[reader.region];
            let needed = goal.step.dot(takes);
            (needed > 0).then(|| (reader.region, Blocker::needing(tokens, needed)))
        });
        let blocker = Vec::from_iter(first.map(|it| it.1));
        self.budget.spend(goal.cost(&blocker))?;
        let mut open = goal.unblocked(&blocker).collect();
        if let Some((region, _)) = first {
            self.is_used[region] = true;
        }
        self.strike(&goal.step, &mut open, 0)?;
        Ok(open)
    }

    /// Removes the states where the regions from position `from` on block the step: first as they
    /// are, and then with the self-loops that help.
    pub fn strike(&mut self, step: &Step, open: &mut StateSet, from: usize) -> Outcome<()> {
        let mut work = 0;
        for may_add in [false, true] {
            for (action, count) in step.iter() {
                let mut readers = self.readers.get_mut(&action).into_iter().flatten();
                while let Some(reader) = readers.next().filter(|_| !open.is_empty()) {
                    work += 2;
                    if reader.region < from {
                        continue;
                    }
                    let region = &mut self.regions[reader.region];
                    let (own, mut needed) = (region.takes.get(action), step.dot(&region.takes));
                    work += 30 + 4 * open.words().len();
                    let helps = |region: &Region, more: Count| {
                        let needed = needed.saturating_add(more.saturating_mul(count));
                        let blocks =
                            |(word, bits)| bits & !region.tokens.at_least(word, needed) != 0;
                        more > 0 && open.iter().any(blocks)
                    };
                    if may_add && helps(region, reader.most - own) {
                        let more = spare(self.space, region, action, reader.most, self.budget)?;
                        reader.most = own + more;
                        if helps(region, more) {
                            region.add_self_loop(action, more);
                            needed = step.dot(&region.takes);
                        }
                    } else if may_add {
                        continue;
                    }
                    self.is_used[reader.region] |=
                        needed > 0 && open.keep(|word| region.tokens.at_least(word, needed));
                }
            }
        }
        self.budget.spend(work)
    }

    /// Removes the states where a guard on a region from position `from` on could block the action.
    pub fn guard(
        &mut self,
        action: ActionId,
        allow: Guards,
        open: &mut StateSet,
        from: usize,
    ) -> Outcome<()> {
        let graph = &self.space.graph;
        for (region, is_used) in self.regions.iter().zip(&mut self.is_used).skip(from) {
            self.budget
                .spend(20 + 8 * (graph.occurs[action].words().len() + open.words().len()))?;
            for guard in Blocker::guards(&region.tokens, region.range(graph, action), allow) {
                *is_used |= open.keep(|word| guard.passes(word));
            }
        }
        Ok(())
    }

    /// A token that is always somewhere, less the places where it is while the action cannot fire,
    /// is a place too: a lock is free when nobody holds it. Such a place is marked in most states,
    /// which makes it hard for the solvers. Adds one that is empty at `rank`, if the regions give one.
    pub fn add_remainder(&mut self, action: ActionId, rank: Rank) -> Outcome<()> {
        if let Some(region) = self.remainder(action, rank)? {
            self.remainders.push((action, rank, region.tokens.marked()));
            self.add(region)?;
        }
        Ok(())
    }

    /// A remainder that was taken before all its parts were known is fuller than it need be.
    pub fn renew_remainders(&mut self) -> Outcome<()> {
        let mut seen = FxHashSet::default();
        for (action, rank, marked) in std::mem::take(&mut self.remainders) {
            let emptier = self.remainder(action, rank)?.filter(|it| it.tokens.marked() < marked);
            if let Some(region) =
                emptier.filter(|it| seen.insert((it.takes.clone(), it.gives.clone())))
            {
                self.regions.push(region);
                self.is_used.push(true);
            }
        }
        Ok(())
    }

    fn remainder(&self, action: ActionId, rank: Rank) -> Outcome<Option<Region>> {
        let (graph, occurs) = (&self.space.graph, &self.space.graph.occurs[action]);
        let mut parts: Vec<&Region> = (self.regions.iter())
            .filter(|it| {
                it.tokens.is_boolean()
                    && occurs.iter().all(|(word, bits)| bits & it.tokens.at_least(word, 1) == 0)
            })
            .collect();
        parts.sort_by_key(|it| Reverse((it.tokens.at_rank(rank), it.tokens.marked())));
        self.budget.spend(self.regions.len() * 50 + parts.len() * 4 * occurs.words().len())?;
        if !self.space.counts_tokens()
            || parts.first().is_none_or(|it| it.tokens.at_rank(rank) == 0)
        {
            return Ok(None);
        }
        let mut taken = vec![0; graph.states().div_ceil(WORD)];
        parts.retain(|part| {
            let is_apart =
                part.tokens.support().all(|(word, bits)| taken[word as usize] & bits == 0);
            part.tokens
                .support()
                .filter(|_| is_apart)
                .for_each(|(word, bits)| taken[word as usize] |= bits);
            is_apart
        });
        let sum = |side: fn(&Region) -> &Step| -> Step {
            parts.iter().flat_map(|it| side(it).iter()).collect()
        };
        let initial = 1 - parts.iter().map(|it| it.tokens.at_rank(0)).sum::<Count>();
        let place = Weights { initial, takes: sum(|it| &it.gives), gives: sum(|it| &it.takes) }
            .without_self_loops();
        self.budget.spend(parts.iter().map(|it| 100 + 4 * it.tokens.words().len()).sum())?;
        let Some(tokens) = Tracer::new(self.space).tokens(&place, self.budget)? else {
            return Ok(None);
        };
        let region =
            Region { home: self.scope.home, tokens, gives: place.gives, takes: place.takes };
        Ok(Some(region).filter(|it| self.scope.admits(it) && self.space.admits(it)))
    }

    fn readers_of(&self, action: ActionId) -> &[Reader] {
        self.readers.get(&action).map_or(&[], Vec::as_slice)
    }
}

/// The actions that take from the region or perhaps could, each with a bound on how much.
pub fn readers(space: &Space, region: &Region, budget: &Budget) -> Outcome<Vec<(ActionId, Count)>> {
    let (graph, tokens) = (&space.graph, &region.tokens);
    // An action that never occurs may take any number; one more than nothing blocks it everywhere.
    let unused = |action: &ActionId| graph.occurs[*action].is_empty();
    let mut readers: Vec<_> = region.takes.iter().collect();
    if !space.allows_loops() {
        return Ok(readers);
    }
    readers.retain(|item| unused(&item.0));
    if tokens.marked() == 0 {
        let others = crate::model::ids(graph.actions).filter(unused);
        readers.extend(others.filter(|&it| region.takes.get(it) == 0).map(|it| (it, 1)));
    }
    let mut work = 100 + 10 * tokens.words().len();
    for action in graph.first_occurring_in(tokens.support()) {
        let least = tokens.least(&graph.occurs[action]).filter(|&least| least > 0);
        work += 20 + least.map_or(0, |_| 50 + 4 * graph.occurs[action].words().len());
        readers.extend(least.map(|least| (action, least)));
    }
    budget.spend(work).map(|()| readers)
}

/// How many more tokens the action can take and give back, up to `most` in all. It has no more than
/// `most` wherever it occurs, so only steps of several actions can lower that.
pub fn spare(
    space: &Space,
    region: &Region,
    action: ActionId,
    most: Count,
    budget: &Budget,
) -> Outcome<Count> {
    let (graph, mut work) = (&space.graph, 20);
    let heaviest = match space.class {
        _ if !space.allows_loops() => return Ok(0),
        class if class.plain => 1,
        _ => limits::COUNT,
    };
    let mut spare =
        (most.min(heaviest) - region.takes.get(action)).min(heaviest - region.gives.get(action));
    for &(step, count) in &graph.steps_with[action] {
        if spare == 0 {
            break;
        }
        if graph.steps[step].only().is_none() {
            let tokens = graph.sources(step).iter().map(|&it| region.tokens.at_rank(it as Rank));
            let left = tokens.min().unwrap_or(0) - graph.steps[step].dot(&region.takes);
            spare = spare.min(left / count);
            work += 30 + 5 * graph.sources(step).len();
        }
    }
    budget.spend(work).map(|()| spare)
}

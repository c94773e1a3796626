//! The one synthesis loop: regions for everything that is needed, or what cannot be had.

use rayon::prelude::*;

use super::closure::{Closure, Patience, close};
use super::goals::Goal;
use super::partition::Partition;
use super::regions::Region;
use super::separation::separate;
use super::setting::Setting;
use crate::budget::{Budget, Outcome, Stop};
use crate::model::{ActionId, Guards, StateId, Step};

/// Below this many arcs, waking a second thread costs more than it saves.
const WORTH_THREADS: usize = 1_000;

/// What places are wanted for.
#[derive(Clone, Debug, Default)]
pub struct Needs {
    pub goals: Vec<Goal>,
    pub alike: Partition,
    /// Actions that have yet to consume something.
    pub idle: Vec<ActionId>,
}

impl Needs {
    /// All that a net needs, given the borders.
    pub fn everything(setting: &Setting, goals: Vec<Goal>) -> Self {
        Self {
            goals,
            alike: Partition::whole(setting.graph().states()),
            idle: setting.actions().collect(),
        }
    }
}

#[derive(Debug, Default)]
pub struct Found {
    pub regions: Vec<Region>,
    pub inseparable: Vec<Vec<StateId>>,
    /// Sorted by state, with one step for each.
    pub unblockable: Vec<(StateId, Step)>,
    /// See [`Closure`].
    pub guarded: Vec<Goal>,
    pub left: Vec<Goal>,
    pub is_oversized: bool,
}

impl Found {
    /// Whether the regions do all that was asked. A failure is exact whatever the size of any
    /// region, but a success needs them all.
    pub fn is_complete(&self) -> Outcome<bool> {
        let has_failed = !self.inseparable.is_empty() || !self.unblockable.is_empty();
        if self.is_oversized && !has_failed { Err(Stop::Count) } else { Ok(!has_failed) }
    }
}

/// Regions for all the needs, or `None` at the first need that no region meets.
pub fn meet(setting: &Setting, needs: &Needs, budget: &Budget) -> Outcome<Option<Found>> {
    let (goals, alike) = (needs.goals.clone(), needs.alike.clone());
    let found = search(setting, goals, alike, &[], setting.spec.allow, Patience::Hasty, budget)?;
    Ok(found.is_complete()?.then_some(found))
}

/// `known` regions save work, and never change which failures are reported.
pub fn search(
    setting: &Setting,
    goals: Vec<Goal>,
    mut alike: Partition,
    known: &[Region],
    allow: Guards,
    patience: Patience,
    budget: &Budget,
) -> Outcome<Found> {
    budget.enter("finding regions");
    let (spec, space) = (setting.spec, &setting.space);
    let goals = goals.into_iter().filter(|goal| !goal.states.is_empty());
    let goals = spec.membranes.group(goals.map(|goal| (spec.home(goal.action()), goal)));
    let local = spec.membranes.group(known.iter().map(|region| (region.home, region)));
    let jobs: Vec<_> = spec.membranes.ids().zip(goals).collect();
    let run = |(home, goals): (_, Vec<Goal>)| match goals.is_empty() {
        true => Ok(Closure::default()),
        false => close(space, &setting.scope(home), goals, &local[home], allow, patience, budget),
    };
    let closures: Vec<Outcome<Closure>> = match jobs.len() > 1 && spec.arcs.len() > WORTH_THREADS {
        true => jobs.into_par_iter().map(run).collect(),
        false => jobs.into_iter().map(run).collect(),
    };

    let (mut found, mut twins) = (Found::default(), Vec::new());
    for closure in closures {
        let closure = closure?;
        found.regions.extend(closure.regions);
        found.unblockable.extend(closure.failures);
        found.guarded.extend(closure.guarded);
        found.left.extend(closure.left);
        twins.push(closure.twins);
        found.is_oversized |= closure.is_oversized;
    }
    found.unblockable.sort_by_key(|failure| failure.0);
    found.unblockable.dedup_by_key(|failure| failure.0);
    if patience == Patience::Hasty && !found.unblockable.is_empty() {
        return Ok(found);
    }

    let mut refine =
        |region: &Region| budget.spend(10 * alike.size()).map(|()| alike.refine(&region.tokens));
    found.regions.iter().try_for_each(|region| refine(region).map(drop))?;
    for region in known {
        if refine(region)? {
            found.regions.push(region.clone());
        }
    }
    if alike.size() > 0 {
        let scopes = spec.membranes.ids().map(|home| setting.scope(home)).zip(twins).collect();
        let separation = separate(space, scopes, alike, patience, budget)?;
        found.regions.extend(separation.regions);
        found.inseparable = separation.inseparable;
        found.is_oversized |= separation.is_oversized;
    }
    Ok(found)
}

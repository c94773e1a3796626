//! The loop over membranes, choices and states.

use rayon::prelude::*;

use super::choices::choose;
use super::closure::{Closure, Until, close};
use super::found::Found;
use super::goals::Borders;
use super::separation::separate;
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Guards, Id, Problem};
use crate::synthesis::regions::partition::Partition;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::{Aim, Demand, Region};

/// Below this many arcs, waking a second thread costs more than it saves.
const WORTH_THREADS: usize = 1_000;

/// What places are wanted for.
#[derive(Clone, Debug, Default)]
pub struct Problems {
    pub borders: Borders,
    pub alike: Partition,
    /// Actions that have yet to consume something.
    pub idle: Vec<ActionId>,
}

impl Problems {
    /// All that a net must do, given the borders.
    pub fn everything(setting: &Setting, borders: Borders) -> Self {
        Self { borders, alike: setting.undivided(), idle: setting.actions().collect() }
    }
}

/// Regions for all the problems, or `None` at the first that no region solves.
pub fn meet(setting: &Setting, problems: &Problems, budget: &Budget) -> Outcome<Option<Found>> {
    let (borders, alike, allow) = (&problems.borders, problems.alike.clone(), setting.spec.allow);
    let found = search(setting, borders, alike, Vec::new(), allow, Until::FirstFailure, budget)?;
    Ok(found.is_complete()?.then_some(found))
}

/// `known` regions save work, and never change which failures are reported.
pub fn search(
    setting: &Setting,
    borders: &Borders,
    mut alike: Partition,
    known: Vec<Region>,
    allow: Guards,
    until: Until,
    budget: &Budget,
) -> Outcome<Found> {
    budget.enter("finding regions");
    let (spec, space) = (setting.spec, &setting.space);
    let local = borders.split(spec.membranes.count(), |action| spec.home(action).index());
    let known = spec.membranes.group(known.into_iter().map(|region| (region.home, region)));
    let jobs: Vec<_> = spec.membranes.ids().zip(local).zip(known).collect();
    let run = |((home, borders), known): ((_, Borders), _)| match borders.is_empty() {
        true => Ok(Closure { unused: known, ..Closure::default() }),
        false => close(space, &setting.scope(home), &borders, known, allow, until, budget),
    };
    let closures: Vec<Outcome<Closure>> = match jobs.len() > 1 && spec.arcs.len() > WORTH_THREADS {
        true => jobs.into_par_iter().map(run).collect(),
        false => jobs.into_iter().map(run).collect(),
    };

    let mut found = Found::default();
    for (home, closure) in spec.membranes.ids().zip(closures) {
        let closure = closure?;
        found.failed.extend((!closure.failures.is_empty()).then_some(home));
        found.refusal = found.refusal.or(closure.refusal);
        found.regions.extend(closure.regions);
        found.unused.extend(closure.unused);
        found.unblockable.extend(closure.failures);
        found.guarded.extend(closure.guarded);
        found.learnt.extend(closure.learnt);
        found.is_oversized |= closure.is_oversized;
    }
    if found.refusal.is_none() && !borders.choices.is_empty() {
        choose(setting, &borders.choices, &mut found, allow, until, budget)?;
    }
    found.unblockable.sort_by_key(|failure| failure.0);
    if until != Until::EveryStep {
        found.unblockable.dedup_by_key(|failure| failure.0);
    }
    if until == Until::FirstFailure && !found.unblockable.is_empty() {
        return Ok(found);
    }

    for region in &found.regions {
        alike.refine(&region.tokens, budget)?;
    }
    for region in std::mem::take(&mut found.unused) {
        let splits = alike.refine(&region.tokens, budget)?;
        if splits { &mut found.regions } else { &mut found.unused }.push(region);
    }
    if !alike.is_discrete() {
        let scopes: Vec<_> = spec.membranes.ids().map(|home| setting.scope(home)).collect();
        let separation = separate(space, &scopes, alike, until, budget)?;
        found.regions.extend(separation.regions);
        (found.inseparable, found.refusal) = (separation.inseparable, separation.refusal);
        found.is_oversized |= separation.is_oversized;
    }
    Ok(found)
}

/// Gives each of these actions an input. Only a class can stand in the way of that.
pub fn feed(
    setting: &Setting,
    idle: &[ActionId],
    found: &mut Found,
    budget: &Budget,
) -> Outcome<()> {
    let (spec, mut solvers) = (setting.spec, setting.solvers(Aim::Emptiest));
    for &action in idle.iter().filter(|_| !spec.require.is_any()) {
        if found.regions.iter().all(|region| region.takes.get(action) == 0) {
            let answer = solvers.of(spec.home(action)).solve(&[Demand::Consume(action)], budget)?;
            let Some(region) = answer.exact()? else {
                found.refusal =
                    Some(solvers.refusal(setting.question(Problem::Feed(action)), budget)?);
                found.unfed = Some(action);
                break;
            };
            found.regions.push(region);
        }
    }
    Ok(())
}

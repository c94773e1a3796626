//! The verdict on a spec.

use super::explain;
use super::failure::{Failure, FailureKind};
use super::net::construct::net_of;
use super::regions::hints::Hints;
use super::regions::partition::Partition;
use super::regions::setting::Setting;
use super::regions::{Region, disagreement};
use super::search::closure::Until;
use super::search::goals::Borders;
use super::search::shape::Shape;
use super::search::{Found, search};
use crate::budget::{Budget, Outcome, Stop, optional};
use crate::certificate::confirm;
use crate::model::{Guards, Spec, StateId};
use crate::semantics::replay;

/// The search for guards that would help takes at most one part in so many of the budget.
const GUARDS_SHARE: u64 = 16;

#[derive(Clone, Debug, Default)]
pub struct Decision {
    /// Empty exactly if the spec is realisable. Classes come first, then states, each in order.
    pub failures: Vec<Failure>,
    /// A limit was reached after the verdict, so there may be more failures.
    pub is_cut_short: bool,
    /// Guards that are not allowed, and would make the spec realisable.
    pub wanted_guards: Option<Guards>,
    pub hints: Hints,
}

/// Decides the spec and explains its failures. A yes is replayed, and a no is checked against its
/// certificate. Hints change only the speed.
pub fn decide(spec: &Spec, hints: &Hints, budget: &Budget) -> Outcome<Decision> {
    let setting = Setting::new(spec, budget)?;
    let (found, borders) = match solve(&setting, hints, budget)? {
        Ok(solved) => solved,
        Err(refusal) => return Ok(refusal),
    };
    let guarded = borders.of_actions(&found.guarded);
    replay(&net_of(&setting, &found.regions, &guarded), spec, budget)?;
    Ok(Decision { hints: Hints::of(spec, &found.regions), ..Decision::default() })
}

/// Regions that suffice, with the borders that they block; or else the decision against the spec.
pub(super) fn solve(
    setting: &Setting,
    hints: &Hints,
    budget: &Budget,
) -> Outcome<Result<(Found, Borders), Decision>> {
    let (spec, shape) = (setting.spec, Shape::of(setting, budget)?);
    if let Some((state, failure)) = shape.failures.first() {
        explain::confirm_shape(spec, *state, failure, budget)?;
        let known = optional(hints.regions(setting, &budget.part(u64::MAX)))?.unwrap_or_default();
        return explained(setting, shape, Found::default(), known, budget).map(Err);
    }
    let (known, alike) = (hints.regions(setting, budget)?, setting.undivided());
    let until = Until::FirstFailure;
    let mut first = search(setting, &shape.borders, alike, known, spec.allow, until, budget)?;
    if first.is_complete()? {
        return Ok(Ok((first, shape.borders)));
    }
    let refusal = first.refusal.take();
    let refusal = refusal.ok_or_else(|| Stop::Internal("a refusal has no proof".into()))?;
    confirm(spec, &refusal.refutation(&setting.space, budget)?, budget)?;

    let borders = shape.borders.restricted(|it| first.failed.binary_search(&spec.home(it)).is_ok());
    let known = first.regions.drain(..).chain(first.unused.drain(..)).collect();
    explained(setting, Shape { borders, ..shape }, first, known, budget).map(Err)
}

/// All that follows a verdict of no. It can reach a limit, which takes nothing from the verdict.
fn explained(
    setting: &Setting,
    shape: Shape,
    first: Found,
    known: Vec<Region>,
    budget: &Budget,
) -> Outcome<Decision> {
    let (spec, alike, part) = (setting.spec, setting.undivided(), budget.part(u64::MAX));
    let all =
        optional(search(setting, &shape.borders, alike, known, spec.allow, Until::End, &part))?;
    let is_cut_short = all.is_none();
    let found = all.unwrap_or(first);
    let mut failures = listed(&shape, &found);
    if failures.is_empty() {
        return Err(disagreement());
    }
    explain::annotate(setting, &mut failures, budget)?;
    let part = budget.part(budget.limit() / GUARDS_SHARE);
    let wanted_guards = match is_cut_short {
        true => None,
        false => optional(helpful_guards(setting, &failures, &found, &shape.borders, &part))?,
    };
    let hints = Hints::of(spec, &[found.regions, found.unused].concat());
    Ok(Decision { failures, is_cut_short, wanted_guards: wanted_guards.flatten(), hints })
}

/// Every failure, unchecked and unexplained: enough to weigh one draft against another.
pub(super) fn failures(setting: &Setting, hints: &Hints, budget: &Budget) -> Outcome<Vec<Failure>> {
    let (shape, known) = (Shape::of(setting, budget)?, hints.regions(setting, budget)?);
    let (alike, allow) = (setting.undivided(), setting.spec.allow);
    let found = search(setting, &shape.borders, alike, known, allow, Until::End, budget)?;
    Ok(listed(&shape, &found))
}

fn listed(shape: &Shape, found: &Found) -> Vec<Failure> {
    let shapes = shape.failures.iter().map(|(state, it)| (*state, FailureKind::Shape(it.clone())));
    let steps = found.unblockable.iter().map(|it| (it.0, FailureKind::Unblockable(it.1.clone())));
    let mut unclosed: Vec<(StateId, FailureKind)> = shapes.chain(steps).collect();
    unclosed.sort_by_key(|failure| failure.0);
    let classes = found.inseparable.iter().map(|class| (class.clone(), FailureKind::Inseparable));
    let all = classes.chain(unclosed.into_iter().map(|(state, kind)| (vec![state], kind)));
    let failure = |(leader, (states, kind))| Failure { states, kind, leader, explanation: None };
    all.enumerate().map(failure).collect()
}

fn helpful_guards(
    setting: &Setting,
    failures: &[Failure],
    found: &Found,
    borders: &Borders,
    budget: &Budget,
) -> Outcome<Option<Guards>> {
    if !failures
        .iter()
        .all(|it| matches!(&it.kind, FailureKind::Unblockable(step) if step.only().is_some()))
    {
        return Ok(None);
    }
    let allowed = setting.spec.allow;
    let left = borders.at(&setting.graph().ranking.set(failures.iter().map(|it| it.states[0])));
    for guards in [Guards::PROMOTERS, Guards::INHIBITORS, Guards::BOTH] {
        if guards != allowed && guards.includes(allowed) {
            let (known, alike) = (found.regions.clone(), Partition::default());
            if search(setting, &left, alike, known, guards, Until::FirstFailure, budget)?
                .is_complete()?
            {
                return Ok(Some(guards));
            }
        }
    }
    Ok(None)
}

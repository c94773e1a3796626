//! The verdict on a spec.

use super::explain;
use super::failure::{Failure, FailureKind};
use super::net::construct::net_of;
use super::regions::hints::Hints;
use super::regions::partition::Partition;
use super::regions::setting::Setting;
use super::search::closure::Until;
use super::search::goals::Borders;
use super::search::shape::Shape;
use super::search::{Found, search};
use crate::budget::{Budget, Outcome, optional};
use crate::model::{Guards, Spec, StateId};
use crate::semantics::replay;

#[derive(Clone, Debug, Default)]
pub struct Decision {
    /// Empty exactly if the spec is realisable. Classes come first, then states, each in order.
    pub failures: Vec<Failure>,
    /// Guards that are not allowed, and would make the spec realisable.
    pub wanted_guards: Option<Guards>,
    pub hints: Hints,
}

/// Decides the spec and explains its failures. A yes is replayed. Hints change only the speed.
pub fn decide(spec: &Spec, hints: &Hints, budget: &Budget) -> Outcome<Decision> {
    let setting = Setting::new(spec, budget)?;
    let (mut failures, found, borders) = failures(&setting, hints, budget)?;
    let mut wanted_guards = None;
    if failures.is_empty() && found.is_complete()? {
        let guarded = borders.of_actions(&found.guarded);
        replay(&net_of(&setting, &found.regions, &guarded), spec, budget)?;
    } else {
        explain::annotate(&setting, &mut failures, budget)?;
        wanted_guards = optional(helpful_guards(
            &setting,
            &failures,
            &found,
            &borders,
            &budget.part(budget.limit() / 16),
        ))?
        .flatten();
    }
    Ok(Decision { failures, wanted_guards, hints: Hints::of(spec, &found.regions) })
}

/// The failures without explanations, and the regions found on the way for the borders.
pub(super) fn failures(
    setting: &Setting,
    hints: &Hints,
    budget: &Budget,
) -> Outcome<(Vec<Failure>, Found, Borders)> {
    let spec = setting.spec;
    let Shape { failures, borders } = Shape::of(setting, budget)?;
    let (known, alike) =
        (hints.regions(setting, budget)?, Partition::whole(&setting.graph().ranking));
    let found = search(setting, &borders, alike, known, spec.allow, Until::End, budget)?;

    let mut unclosed: Vec<(StateId, FailureKind)> =
        failures.into_iter().map(|(state, it)| (state, FailureKind::Shape(it))).collect();
    unclosed.extend(
        found
            .unblockable
            .iter()
            .map(|(state, step)| (*state, FailureKind::Unblockable(step.clone()))),
    );
    unclosed.sort_by_key(|failure| failure.0);
    let classes = found.inseparable.iter().map(|class| (class.clone(), FailureKind::Inseparable));
    let all = classes.chain(unclosed.into_iter().map(|(state, kind)| (vec![state], kind)));
    let failure = |(leader, (states, kind))| Failure { states, kind, leader, explanation: None };
    Ok((all.enumerate().map(failure).collect(), found, borders))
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

//! The verdict on a spec.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::failure::{Failure, FailureKind, Implied, ShapeFailure};
use super::net::construct::net_of;
use super::regions::hints::Hints;
use super::regions::partition::Partition;
use super::regions::setting::Setting;
use super::regions::ties::Ties;
use super::regions::{Region, Unfolding, disagreement};
use super::search::closure::Until;
use super::search::goals::Borders;
use super::search::shape::Shape;
use super::search::{Found, Problems, feed, search};
use super::{clusters, explain};
use crate::budget::{Budget, Outcome, Stop, optional};
use crate::certificate::confirm;
use crate::model::{ArcId, Guards, Spec, StateId};
use crate::semantics::replay;

/// The search for guards that would help takes at most one part in so many of the budget.
const GUARDS_SHARE: u64 = 16;

/// So does the search for implied steps.
const IMPLIED_SHARE: u64 = 2;
/// And that for further failures under a class, where each state needs a refusal of its own.
const CLASS_SHARE: u64 = 100;

#[derive(Clone, Debug, Default)]
pub struct Decision {
    /// Empty exactly if the spec is realisable. Classes come first, then states, each in order.
    pub failures: Vec<Failure>,
    /// Only for a realisable spec. In the order of their states.
    pub implied: Vec<Implied>,
    /// A limit was reached after the verdict, so there may be more failures or implied steps.
    pub is_cut_short: bool,
    /// Guards that are not allowed, and would make the spec realisable.
    pub wanted_guards: Option<Guards>,
    pub hints: Hints,
}

/// Decides the spec and explains its failures. A yes is replayed, and a no is checked against its
/// certificate. Hints change only the speed.
pub fn decide(spec: &Spec, hints: &Hints, budget: &Budget) -> Outcome<Decision> {
    let unfolding = Unfolding::of(spec, budget)?;
    let mut setting = Setting::new(&unfolding.spec, budget)?;
    let (mut found, borders) = match solve(&mut setting, hints, budget)? {
        Ok(solved) => solved,
        Err(refusal) => return Ok(refusal.folded(&unfolding)),
    };
    let net = net_of(&setting, &found.regions, &found.guarded_goals(&borders));
    replay(&net, &unfolding.spec, budget)?;
    let mut decision = Decision { hints: Hints::of(spec, &found.regions), ..Decision::default() };
    if spec.runs.tight.contains(&true) {
        let part = budget.part(budget.limit() / IMPLIED_SHARE);
        match optional(explain::implied_steps(&setting, found.take_regions(), &part))? {
            Some((implied, regions)) => {
                (decision.implied, decision.hints) = (implied, Hints::of(spec, &regions))
            }
            None => decision.is_cut_short = true,
        }
    }
    Ok(decision.folded(&unfolding))
}

impl Decision {
    /// In terms of the spec that was unfolded. Of the copies of a state, the first speaks for all.
    pub(super) fn folded(mut self, unfolding: &Unfolding) -> Self {
        if matches!(unfolding.spec, Cow::Borrowed(_)) {
            return self;
        }
        let fold_arcs = |arcs: &mut Vec<ArcId>| {
            arcs.iter_mut().for_each(|arc| *arc = unfolding.arc(*arc));
            arcs.sort_unstable();
            arcs.dedup();
        };
        for failure in &mut self.failures {
            failure.states[0] = unfolding.state(failure.states[0]);
            failure.explanation.iter_mut().for_each(|it| fold_arcs(&mut it.arcs));
            if let FailureKind::Shape(ShapeFailure::NotMaximal(arc, _)) = &mut failure.kind {
                *arc = unfolding.arc(*arc);
            }
        }
        self.failures.sort_by_key(|it| it.states[0]);
        self.failures.dedup_by_key(|it| it.states[0]);
        let mut leaders = FxHashMap::default();
        for (at, failure) in self.failures.iter_mut().enumerate() {
            failure.leader = *leaders.entry(failure.leader).or_insert(at);
        }
        for implied in &mut self.implied {
            implied.state = unfolding.state(implied.state);
            fold_arcs(&mut implied.arcs);
        }
        self.implied.sort_by_key(|it| it.state);
        self.implied.dedup_by_key(|it| it.state);
        self
    }
}

/// Regions that suffice, with the borders that they block; or else the decision against the spec.
pub(super) fn solve(
    setting: &mut Setting,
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
        feed(setting, &setting.consumers(), &mut first, budget)?;
        if first.unfed.is_none() {
            return Ok(tied(setting, first, &shape.borders, budget)?.map(|it| (it, shape.borders)));
        }
    }
    let refusal = first.refusal.take();
    let refusal = refusal.ok_or_else(|| Stop::Internal("a refusal has no proof".into()))?;
    confirm(spec, &refusal.refutation(&setting.space, budget)?, budget)?;

    let borders = shape.borders.restricted(|it| first.failed.binary_search(&spec.home(it)).is_ok());
    let known = first.take_regions();
    explained(setting, Shape { borders, ..shape }, first, known, budget).map(Err)
}

/// Every problem has its region in `found`. Some classes ask more: that they can stand in one net.
fn tied(
    setting: &mut Setting,
    mut found: Found,
    borders: &Borders,
    budget: &Budget,
) -> Outcome<Result<Found, Decision>> {
    if !setting.space.class.ties_places() {
        return Ok(Ok(found));
    }
    let problems =
        Problems { idle: setting.consumers(), ..Problems::everything(setting, borders.clone()) };
    let (start, known) = (Ties::of(setting.spec, setting.graph()), found.take_regions());
    Ok(match clusters::tie(setting, &problems, start, &known, budget)? {
        Ok(found) => Ok(found),
        Err(problem) => {
            let failures = vec![clusters::failure(setting, problem, budget)?];
            Err(Decision {
                failures,
                hints: Hints::of(setting.spec, &known),
                ..Decision::default()
            })
        }
    })
}

/// All that follows a verdict of no. It can reach a limit, which takes nothing from the verdict.
fn explained(
    setting: &Setting,
    shape: Shape,
    first: Found,
    known: Vec<Region>,
    budget: &Budget,
) -> Outcome<Decision> {
    let (spec, alike) = (setting.spec, setting.undivided());
    let is_classed = !spec.require.is_any() && setting.space.counts_tokens();
    let part = budget.part(budget.limit() / if is_classed { CLASS_SHARE } else { 1 });
    let all =
        optional(search(setting, &shape.borders, alike, known, spec.allow, Until::End, &part))?;
    let is_cut_short = all.is_none();
    let found = Found { unfed: first.unfed, ..all.unwrap_or(first) };
    let mut failures = listed(setting, &shape, &found);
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
    let (implied, wanted_guards) = (Vec::new(), wanted_guards.flatten());
    Ok(Decision { failures, implied, is_cut_short, wanted_guards, hints })
}

/// Every failure, unchecked and unexplained: enough to weigh one draft against another.
pub(super) fn failures(spec: &Spec, hints: &Hints, budget: &Budget) -> Outcome<Vec<Failure>> {
    let unfolding = Unfolding::of(spec, budget)?;
    let (failures, _) =
        survey(&mut Setting::new(&unfolding.spec, budget)?, hints, Until::End, budget)?;
    Ok(Decision { failures, ..Decision::default() }.folded(&unfolding).failures)
}

/// Whether [`failures`] would find none. It stops at the first.
pub(super) fn is_realisable(spec: &Spec, hints: &Hints, budget: &Budget) -> Outcome<bool> {
    let unfolding = Unfolding::of(spec, budget)?;
    let mut setting = Setting::new(&unfolding.spec, budget)?;
    Ok(survey(&mut setting, hints, Until::FirstFailure, budget)?.0.is_empty())
}

/// The failures of an unfolded spec, with the regions found on the way.
pub(super) fn survey(
    setting: &mut Setting,
    hints: &Hints,
    until: Until,
    budget: &Budget,
) -> Outcome<(Vec<Failure>, Vec<Region>)> {
    let (shape, known) = (Shape::of(setting, budget)?, hints.regions(setting, budget)?);
    let (alike, allow) = (setting.undivided(), setting.spec.allow);
    let mut found = search(setting, &shape.borders, alike, known, allow, until, budget)?;
    feed(setting, &setting.consumers(), &mut found, budget)?;
    let (mut failures, regions) = (listed(setting, &shape, &found), found.take_regions());
    if failures.is_empty() && setting.space.class.ties_places() {
        let found = Found { regions: regions.clone(), ..found };
        failures = tied(setting, found, &shape.borders, budget)?.err().unwrap_or_default().failures;
    }
    Ok((failures, regions))
}

fn listed(setting: &Setting, shape: &Shape, found: &Found) -> Vec<Failure> {
    let unfed = found.unfed.map(|it| (setting.first_at(it), FailureKind::Unfed(it)));
    let shapes = shape.failures.iter().map(|(state, it)| (*state, FailureKind::Shape(it.clone())));
    let steps = found.unblockable.iter().map(|it| (it.0, FailureKind::Unblockable(it.1.clone())));
    let mut unclosed: Vec<(StateId, FailureKind)> = shapes.chain(steps).chain(unfed).collect();
    unclosed.sort_by_key(|failure| failure.0);
    unclosed.dedup_by_key(|failure| failure.0);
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
    let (spec, ranking) = (setting.spec, &setting.graph().ranking);
    let could_help = |it: &Failure| matches!(&it.kind, FailureKind::Unblockable(step) if step.only().is_some() || spec.open[it.states[0]]);
    if !failures.iter().all(could_help) {
        return Ok(None);
    }
    let (allowed, states) = (spec.allow, ranking.set(failures.iter().map(|it| it.states[0])));
    // Under guards an obligation has more ways to be met.
    let guarded = || Spec { allow: Guards::BOTH, ..spec.clone() };
    let partial = spec
        .is_partial()
        .then(|| Shape::of(&Setting::new(&guarded(), budget)?, budget))
        .transpose()?;
    let left = partial.as_ref().map_or(borders, |it| &it.borders).at(&states, ranking);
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

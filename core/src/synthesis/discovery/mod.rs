//! Finds a membrane structure for a behaviour.
//!
//! The steps force some actions together and others apart. A SAT solver proposes how to group and
//! nest the resulting classes; the region solvers test each proposal, and turn each failure into a
//! clause that rules out every structure that would fail for the same reason.

mod classes;
mod layout;
mod proposals;
mod requirements;
mod tree;
mod trial;

use super::clusters::tie;
use super::decide::{decide, is_realisable};
use super::failure::DiscoveryFailure;
use super::regions::Unfolding;
use super::regions::hints::Hints;
use super::regions::setting::Setting;
use super::regions::ties::Ties;
use super::search::Problems;
use super::search::goals::Borders;
use crate::budget::{Budget, Outcome, Stop};
use crate::certificate::confirm;
use crate::model::{Membranes, Problem, Spec};
use classes::Classes;
use layout::Layout;
use proposals::{Lesson, Proposals, Relation};
use requirements::requirements;
use trial::{Trial, Verdict};

/// The share of the budget that the search takes.
const SHARE: u64 = 4;

#[derive(Clone, Debug)]
pub enum Discovery {
    /// `is_finest` is false if the budget ended before more membranes were ruled out.
    Found {
        spec: Box<Spec>,
        is_finest: bool,
    },
    Impossible(DiscoveryFailure),
}

/// Actions may be unlocated; apart from that, the spec must meet the paper's assumptions.
/// A structure that is returned has been decided, and so replayed.
pub fn discover(spec: &Spec, fresh: bool, budget: &Budget) -> Outcome<Discovery> {
    budget.enter("discovering membranes");
    let is_settled = !fresh
        && spec.membranes.declared
        && !spec.membranes.flat
        && spec.actions.iter().all(|it| it.home.is_some());
    if is_settled && decide(spec, &Hints::default(), budget)?.failures.is_empty() {
        return Ok(Discovery::Found { spec: Box::new(spec.clone()), is_finest: true });
    }
    let unfolding = Unfolding::of(spec, budget)?;
    let setting = Setting::new(&unfolding.spec, budget)?;
    let impossible = |failure| {
        Ok(Discovery::Impossible(match failure {
            DiscoveryFailure::Unblockable(state, step) => {
                DiscoveryFailure::Unblockable(unfolding.state(state), step)
            }
            // The first copy of a state has the same steps as the others, and comes first.
            other => other,
        }))
    };
    let classes = match Classes::of(&setting, spec.membranes.declared && !fresh, budget)? {
        Ok(classes) => classes,
        Err(failure) => return Ok(Discovery::Impossible(failure)),
    };
    let mut best = None;
    let is_finest =
        match search(&setting, &classes, &mut best, &budget.part(budget.limit() / SHARE)) {
            Ok(Some(failure)) => return impossible(failure),
            Ok(None) => true,
            Err(Stop::Work) if best.is_some() => false,
            Err(stop) => return Err(stop),
        };
    let Some(layout) = best else { return Ok(Discovery::Impossible(DiscoveryFailure::NoTree)) };
    let found = tree::structured(spec, &classes, &layout);
    if !decide(&found, &Hints::default(), budget)?.failures.is_empty() {
        return Err(Stop::Internal("the spec is not realisable over the structure found".into()));
    }
    Ok(Discovery::Found { spec: Box::new(found), is_finest })
}

/// Leaves the best layout so far in `best` however it ends.
fn search(
    setting: &Setting,
    classes: &Classes,
    best: &mut Option<Layout>,
    budget: &Budget,
) -> Outcome<Option<DiscoveryFailure>> {
    let requirements = requirements(setting, budget)?;
    let mut trial = Trial::new(setting, classes, &requirements);
    let single = Layout::single(classes.members.len());
    if let Verdict::Fails(_, refusal) = trial.test(&single, false, budget)? {
        confirm(&undivided(setting.spec), &refusal.refutation(&setting.space, budget)?, budget)?;
        return Ok(Some(match refusal.question.problem {
            Problem::Feed(action) => DiscoveryFailure::Unfed(action),
            Problem::Block(state, step) => DiscoveryFailure::Unblockable(state, step),
            Problem::Separate(a, b) => DiscoveryFailure::Inseparable(a, b),
        }));
    }
    if !can_be_tied(setting, classes, budget)? {
        return Ok(Some(DiscoveryFailure::Class));
    }
    let is_tied = |layout: &Layout| -> Outcome<bool> {
        let spec = || tree::structured(setting.spec, classes, layout);
        Ok(!setting.spec.require.ties_places()
            || is_realisable(&spec(), &Hints::default(), budget)?)
    };
    let mut blames_class = false;
    let is_conditional = requirements.iter().any(|it| !it.mates.is_empty());
    if classes.apart.is_empty()
        && classes.given == 0
        && (!is_conditional || matches!(trial.test(&single, true, budget)?, Verdict::Holds))
        && is_tied(&single)?
    {
        *best = Some(single);
    }
    let mut proposals = Proposals::new(setting.spec, classes, budget)?;
    let mut most = best.as_ref().map(|it| it.occupied(classes));
    most.map_or(Ok(()), |most| proposals.demand_more_than(most, budget))?;
    while let Some(layout) = proposals.next(budget)? {
        let occupied = layout.occupied(classes);
        if Some(occupied) <= most {
            continue;
        }
        match trial.test(&layout, true, budget)? {
            Verdict::Fails(lessons, _) => lessons.iter().for_each(|lesson| proposals.learn(lesson)),
            Verdict::Holds if !is_tied(&layout)? => {
                budget.spend(300 * layout.group.len() * layout.group.len())?;
                proposals.learn(&beyond(&layout, is_conditional));
                blames_class = true;
            }
            Verdict::Holds => {
                (*best, most) = (Some(layout), Some(occupied));
                proposals.demand_more_than(occupied, budget)?;
            }
        }
    }
    Ok((blames_class && best.is_none()).then_some(DiscoveryFailure::Class))
}

/// Whether the regions for the closed states can stand in one net, with all actions in one membrane.
fn can_be_tied(setting: &Setting, classes: &Classes, budget: &Budget) -> Outcome<bool> {
    if !setting.spec.require.ties_places() {
        return Ok(true);
    }
    let spec = undivided(setting.spec);
    let mut setting = Setting::new(&spec, budget)?;
    let goals = classes.borders.iter().flat_map(|it| it.goals.clone()).collect();
    let all = Problems::everything(&setting, Borders { goals, ..Borders::default() });
    let (problems, start) =
        (Problems { idle: setting.consumers(), ..all }, Ties::of(&spec, setting.graph()));
    Ok(tie(&mut setting, &problems, start, &[], budget)?.is_ok())
}

/// One membrane admits the regions of every structure.
fn undivided(spec: &Spec) -> Spec {
    let mut undivided = Spec { membranes: Membranes::default(), ..spec.clone() };
    undivided.actions.iter_mut().for_each(|action| action.home = None);
    undivided
}

/// A layout that has regions which this one lacks. If `lmax` asks more of actions that share a
/// membrane, it may also be one that asks less.
fn beyond(layout: &Layout, is_conditional: bool) -> Lesson {
    let pairs = (0..layout.group.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    let change = |(a, b): (usize, usize)| match (layout.group[a], layout.group[b]) {
        (own, other) if own == other => is_conditional.then_some((Relation::Apart, a, b)),
        (own, other) if layout.neighbours[own].contains(&other) => Some((Relation::Same, a, b)),
        _ => Some((Relation::Near, a, b)),
    };
    pairs.filter_map(change).collect()
}

//! One search under given ties.

use crate::budget::{Budget, Outcome};
use crate::model::Problem;
use crate::synthesis::regions::Region;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::ties::Ties;
use crate::synthesis::search::closure::Until;
use crate::synthesis::search::{Found, Problems, feed, search};

/// Regions that are one net of the class, or a problem at which the search first got stuck.
pub type Tying = Result<Found, Problem>;

/// New regions keep to the ties.
pub(super) fn attempt(
    setting: &mut Setting,
    problems: &Problems,
    ties: Ties,
    known: Vec<Region>,
    budget: &Budget,
) -> Outcome<Tying> {
    budget.spend(
        2_000 + 50 * (known.len() + problems.borders.goals.len()) + setting.graph().states(),
    )?;
    setting.space.ties = Some(ties);
    let (alike, allow) = (problems.alike.clone(), setting.spec.allow);
    let mut found =
        search(setting, &problems.borders, alike, known, allow, Until::FirstFailure, budget)?;
    if found.is_complete()? {
        feed(setting, &problems.idle, &mut found, budget)?;
    }
    Ok(match found.refusal.take() {
        Some(refusal) => Err(refusal.question.problem),
        None => Ok(found),
    })
}

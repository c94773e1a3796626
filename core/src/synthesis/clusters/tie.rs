//! Chooses the search for the class.

use super::attempt::Tying;
use super::{equal, single};
use crate::budget::{Budget, Outcome};
use crate::synthesis::regions::Region;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::ties::Ties;
use crate::synthesis::search::Problems;

/// Decides the clusters that `start` leaves open.
pub fn tie(
    setting: &mut Setting,
    problems: &Problems,
    start: Ties,
    known: &[Region],
    budget: &Budget,
) -> Outcome<Tying> {
    let outcome = match setting.space.class.noncooperative {
        true => single::search(setting, problems, start, budget),
        false => equal::search(setting, problems, start, known, budget),
    };
    setting.space.ties = None;
    outcome
}

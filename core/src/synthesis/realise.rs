//! A small net for a spec.

use super::decide::{Decision, solve};
use super::net::construct::net_of;
use super::regions::hints::Hints;
use super::regions::setting::Setting;
use super::search::Problems;
use super::shrink::{Effort, shrink};
use crate::budget::{Budget, Outcome};
use crate::model::{Mode, Net, Notation, Spec};
use crate::semantics::replay;

#[derive(Clone, Debug)]
pub struct Realisation {
    /// Its transitions are numbered like the spec's actions, and its place names are unique, so
    /// either notation suits it. It has the spec's name.
    pub net: Net,
    pub is_proved_minimal: bool,
}

impl Realisation {
    /// What is known about the number of places of the result in this notation, as a sentence.
    pub fn minimality(&self, notation: Notation) -> String {
        let places = self.net.places.len();
        let known = match self.is_proved_minimal {
            // Only such a net may have a transition without an input, and the search makes none.
            true if (notation, self.net.mode) == (Notation::Net, Mode::Seq) => {
                "proved minimal among nets in which every transition has an input"
            }
            true => "proved minimal",
            false => "the best found within the budget, and not proved minimal",
        };
        format!("{places} place{}: {known}.", if places == 1 { "" } else { "s" })
    }
}

/// The net, or the decision against the spec. A net is replayed, and depends on the spec alone.
pub fn realise(
    spec: &Spec,
    effort: Effort,
    budget: &Budget,
) -> Outcome<Result<Realisation, Decision>> {
    let setting = Setting::new(spec, budget)?;
    let (found, borders) = match solve(&setting, &Hints::default(), budget)? {
        Ok(solved) => solved,
        Err(refusal) => return Ok(Err(refusal)),
    };
    let problems = Problems::everything(&setting, borders);
    let shrunk = shrink(&setting, problems, found, effort, budget)?;
    let net = net_of(&setting, &shrunk.regions, &shrunk.guarded);
    drop(setting);
    replay(&net, spec, budget)?;
    Ok(Ok(Realisation { net, is_proved_minimal: shrunk.is_proved_minimal }))
}

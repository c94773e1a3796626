//! A small net for a spec.

use super::decide::{Decision, solve};
use super::net::construct::net_of;
use super::regions::Unfolding;
use super::regions::hints::Hints;
use super::regions::setting::Setting;
use super::search::closure::Until;
use super::search::tight::tighten;
use super::search::{Problems, search};
use super::shrink::{Effort, shrink};
use crate::budget::{Budget, Outcome, Stop};
use crate::model::{Mode, Net, Notation, Spec};
use crate::semantics::replay;

#[derive(Clone, Debug)]
pub struct Realisation {
    /// Its transitions are numbered like the spec's actions, and its place names are unique, so
    /// either notation suits it. It has the spec's name.
    pub net: Net,
    pub is_proved_minimal: bool,
    /// It was made to do as little as it can at some states, which a smaller net need not.
    is_tight: bool,
}

/// How much a result may do at the states that only runs pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// As little as any system can.
    Tight,
    /// Whatever the spec does not rule out.
    Loose,
}

impl Realisation {
    /// What is known about the number of places of the result in this notation, as a sentence.
    pub fn minimality(&self, notation: Notation) -> String {
        let places = self.net.places.len();
        // Only such a net may have a transition without an input, and the search makes none.
        let may_idle = (notation, self.net.mode) == (Notation::Net, Mode::Seq);
        let known = match (self.is_proved_minimal, may_idle, self.is_tight) {
            (false, ..) => "the best found within the budget, and not proved minimal",
            (_, false, false) => "proved minimal",
            (_, false, true) => "proved minimal among tight results",
            (_, true, false) => "proved minimal among nets in which every transition has an input",
            (_, true, true) => {
                "proved minimal among tight nets in which every transition has an input"
            }
        };
        format!("{places} place{}: {known}.", if places == 1 { "" } else { "s" })
    }
}

/// The net, or the decision against the spec. A net is replayed, and depends on the spec alone.
pub fn realise(
    spec: &Spec,
    fit: Fit,
    effort: Effort,
    budget: &Budget,
) -> Outcome<Result<Realisation, Decision>> {
    let unfolding = Unfolding::of(spec, budget)?;
    let setting = Setting::new(&unfolding.spec, budget)?;
    let (mut found, mut borders) = match solve(&setting, &Hints::default(), budget)? {
        Ok(solved) => solved,
        Err(refusal) => return Ok(Err(refusal.folded(&unfolding))),
    };
    let is_tight = fit == Fit::Tight && spec.runs.tight.contains(&true);
    if is_tight {
        let known = tighten(&setting, &mut borders, found.take_regions(), budget)?;
        let (alike, until) = (setting.undivided(), Until::FirstFailure);
        found = search(&setting, &borders, alike, known, spec.allow, until, budget)?;
        if !found.is_complete()? {
            return Err(Stop::Internal("a step that was blocked has no region".into()));
        }
    }
    let shrunk = shrink(&setting, Problems::everything(&setting, borders), found, effort, budget)?;
    let net = net_of(&setting, &shrunk.regions, &shrunk.guarded);
    drop(setting);
    replay(&net, &unfolding.spec, budget)?;
    Ok(Ok(Realisation { net, is_proved_minimal: shrunk.is_proved_minimal, is_tight }))
}

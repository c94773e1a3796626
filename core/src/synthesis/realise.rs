//! A small net for a spec.

use super::clusters::with_extras;
use super::decide::{Decision, solve};
use super::net::construct::net_of;
use super::regions::Unfolding;
use super::regions::hints::Hints;
use super::regions::setting::Setting;
use super::regions::ties::Ties;
use super::search::closure::Until;
use super::search::tight::tighten;
use super::search::{Found, Problems, search};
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
    let mut setting = Setting::new(&unfolding.spec, budget)?;
    let (mut found, borders) = match solve(&mut setting, &Hints::default(), budget)? {
        Ok(solved) => solved,
        Err(refusal) => return Ok(Err(refusal.folded(&unfolding))),
    };
    let is_tight = fit == Fit::Tight && spec.runs.tight.contains(&true);
    let (mut problems, mut is_whole) = (Problems::everything(&setting, borders), true);
    if spec.require.ties_places() {
        is_whole = extend_tied(&mut setting, &mut problems, &mut found, is_tight, budget)?;
    } else if is_tight {
        let known = tighten(&setting, &mut problems.borders, found.take_regions(), budget)?;
        let (alike, until) = (setting.undivided(), Until::FirstFailure);
        found = search(&setting, &problems.borders, alike, known, spec.allow, until, budget)?;
        if !found.is_complete()? {
            return Err(Stop::Internal("a step that was blocked has no region".into()));
        }
    }
    let shrunk = shrink(&setting, problems, found, effort, budget)?;
    let net = net_of(&setting, &shrunk.regions, &shrunk.guarded);
    drop(setting);
    replay(&net, &unfolding.spec, budget)?;
    Ok(Ok(Realisation { net, is_proved_minimal: shrunk.is_proved_minimal && is_whole, is_tight }))
}

/// Under a class that ties places together, each place is a choice. So inputs that the mode does not
/// call for, and tightness, are had only as far as they fit. Returns whether all of that does.
fn extend_tied(
    setting: &mut Setting,
    problems: &mut Problems,
    found: &mut Found,
    is_tight: bool,
    budget: &Budget,
) -> Outcome<bool> {
    let mut wanted = problems.clone();
    problems.idle.retain(|&action| found.regions.iter().any(|it| it.takes.get(action) > 0));
    if is_tight {
        tighten(setting, &mut wanted.borders, found.regions.clone(), budget)?;
    }
    let is_whole = (!is_tight && wanted.idle == problems.idle)
        || with_extras(setting, problems, found, wanted, budget)?;
    setting.space.ties = Some(Ties::of(setting.spec, setting.graph()));
    Ok(is_whole)
}

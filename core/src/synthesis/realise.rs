//! A small net for a spec.

use super::construct::net_of;
use super::regions::Region;
use super::search::{Needs, meet};
use super::setting::Setting;
use super::shrink::{Effort, shrink};
use crate::budget::{Budget, Outcome, Stop};
use crate::model::{Id, Net, Spec};
use crate::semantics::replay;

#[derive(Clone, Debug)]
pub struct Realisation {
    /// Its transitions are numbered like the spec's actions, and its place names are unique, so
    /// either notation suits it. It has the spec's name.
    pub net: Net,
    pub is_proved_minimal: bool,
}

impl Realisation {
    /// What is known about the number of places, as a sentence.
    pub fn minimality(&self) -> String {
        let places = self.net.places.len();
        let known = match self.is_proved_minimal {
            true => "proved minimal",
            false => "the best found within the budget, and not proved minimal",
        };
        format!("{places} place{}: {known}.", if places == 1 { "" } else { "s" })
    }
}

/// `None` if the spec is not realisable. The result is replayed, and depends on the spec alone.
pub fn realise(spec: &Spec, effort: Effort, budget: &Budget) -> Outcome<Option<Realisation>> {
    let setting = Setting::new(spec, budget)?;
    let shape = setting.shape(budget)?;
    if !shape.faults.is_empty() {
        return Ok(None);
    }
    let needs = Needs::everything(&setting, shape.goals);
    let Some(found) = meet(&setting, &needs, budget)? else { return Ok(None) };
    let shrunk = shrink(&setting, needs, &found.guarded, found.regions, effort, budget)?;
    let mut net =
        net_of(&setting, &shrunk.regions.iter().collect::<Vec<&Region>>(), &found.guarded);
    let is_proved_minimal = shrunk.is_proved_minimal;
    drop(shrunk);
    drop(setting);
    if !found.guarded.is_empty() {
        drop_superseded(&mut net, 0, spec, budget)?;
    }
    replay(&net, spec, budget)?;
    Ok(Some(Realisation { net, is_proved_minimal }))
}

/// A guard also blocks its action in states that plain places were chosen for, which can leave
/// those with nothing to do. The places before `first` stay.
pub(super) fn drop_superseded(
    net: &mut Net,
    first: usize,
    spec: &Spec,
    budget: &Budget,
) -> Outcome<()> {
    let idle = |net: &Net| net.transitions.iter().filter(|it| it.takes().is_empty()).count();
    for spare in (first..net.places.len()).rev() {
        let mut smaller = net.clone();
        smaller.retain_places(|place| place.index() != spare);
        if idle(&smaller) == idle(net) {
            match replay(&smaller, spec, budget) {
                Ok(()) => *net = smaller,
                Err(stop @ (Stop::Cancelled | Stop::Work)) => return Err(stop),
                Err(_) => {}
            }
        }
    }
    Ok(())
}

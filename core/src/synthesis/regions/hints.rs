//! Regions carried from one version of a spec to the next.

use rustc_hash::FxHashMap;

use super::region::Region;
use super::setting::Setting;
use super::trace::{Tracer, Weights};
use crate::budget::{Budget, Outcome, optional};
use crate::model::{ActionId, MembraneId, Semantics, Spec, Step, indexed};

/// Regions of an earlier version of a spec, by name. Most of them survive an edit.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    actions: Vec<String>,
    places: Vec<(String, Weights)>,
}

impl Hints {
    pub(in crate::synthesis) fn of(spec: &Spec, regions: &[Region]) -> Self {
        let hint = |region: &Region| {
            let (takes, gives) = (region.takes.clone(), region.gives.clone());
            (
                spec.membranes.name(region.home).to_owned(),
                Weights { initial: region.tokens.at(spec.initial), takes, gives },
            )
        };
        Self {
            actions: spec.actions.iter().map(|it| it.name.clone()).collect(),
            places: regions.iter().map(hint).collect(),
        }
    }

    /// For a spec each of whose actions does what one of the old ones did.
    pub(in crate::synthesis) fn inherited(&self, spec: &Spec, origins: &[ActionId]) -> Self {
        let mut heirs = vec![Vec::new(); self.actions.len()];
        indexed::<ActionId, _>(origins).for_each(|(heir, &origin)| heirs[origin].push(heir));
        let side = |side: &Step| -> Step {
            side.iter()
                .flat_map(|(old, count)| heirs[old].iter().map(move |&it| (it, count)))
                .collect()
        };
        let place = |(home, old): &(String, Weights)| {
            (
                home.clone(),
                Weights { initial: old.initial, takes: side(&old.takes), gives: side(&old.gives) },
            )
        };
        Self {
            actions: spec.actions.iter().map(|it| it.name.clone()).collect(),
            places: self.places.iter().map(place).collect(),
        }
    }

    /// Those that are still compatible regions.
    pub(in crate::synthesis) fn regions(
        &self,
        setting: &Setting,
        budget: &Budget,
    ) -> Outcome<Vec<Region>> {
        let spec = setting.spec;
        if self.places.is_empty() {
            return Ok(Vec::new());
        }
        let ids: FxHashMap<&str, ActionId> =
            setting.actions().map(|id| (spec.actions[id].name.as_str(), id)).collect();
        let now: Vec<_> = self.actions.iter().map(|name| ids.get(name.as_str())).collect();
        let rename = |side: &Step| -> Step {
            side.iter().filter_map(|(old, count)| Some((*now[old]?, count))).collect()
        };
        let homes: FxHashMap<&str, MembraneId> =
            spec.membranes.ids().map(|id| (spec.membranes.name(id), id)).collect();
        let (mut regions, mut tracer) = (Vec::new(), Tracer::new(&setting.space));
        for (home, old) in &self.places {
            let Some(&home) = homes.get(home.as_str()) else { continue };
            let place = Weights {
                initial: old.initial,
                takes: rename(&old.takes),
                gives: rename(&old.gives),
            };
            let is_compatible = place.takes.keys().all(|it| spec.home(it) == home)
                && place.gives.keys().all(|it| spec.membranes.are_near(spec.home(it), home));
            let is_boolean = place.initial <= 1
                && place.takes.iter().chain(place.gives.iter()).all(|it| it.1 == 1);
            if is_compatible
                && (is_boolean || spec.semantics == Semantics::Multiset)
                && let Some(Some(tokens)) = optional(tracer.tokens(&place, budget))?
                && spec.require.admits(&place.takes, &place.gives, || tokens.peak())
            {
                regions.push(Region { home, tokens, gives: place.gives, takes: place.takes });
            }
        }
        Ok(regions)
    }
}

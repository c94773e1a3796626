//! From regions to places: guards, locations and names.

use super::blueprint::Blueprint;
use super::naming::name_place;
use crate::model::{
    Action, ActionId, MembraneId, Names, Net, Notation, Place, Side, Spec, Step, Transition,
};
use crate::synthesis::regions::Region;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::states::StateSet;
use crate::synthesis::search::goals::{Blocker, Gathered, Goal, Inputs};

/// Adds the guards that `guarded` calls for, and no more.
pub fn blueprints(setting: &Setting, regions: &[Region], guarded: &[Goal]) -> Vec<Blueprint> {
    let spec = setting.spec;
    let plain = |region: &Region| Blueprint {
        home: region.home,
        initial: region.tokens.at(spec.initial),
        sides: [region.takes.clone(), region.gives.clone(), Step::default(), Step::default()],
        condition: None,
    };
    let mut places: Vec<Blueprint> = regions.iter().map(plain).collect();
    let inputs = Inputs::new(regions.iter().map(|region| (&region.tokens, &region.takes)));
    let mut unblocked = Gathered::default();
    guarded.iter().for_each(|it| unblocked.add(&it.step, it.unblocked(&inputs.blockers(&it.step))));
    for goal in unblocked.into_goals() {
        for (place, guard) in guards(setting, regions, goal.action(), &goal.states) {
            let side = if guard.is_inhibitor { Side::Inhibitors } else { Side::Promoters };
            places[place].sides[side as usize].set(goal.action(), guard.threshold);
        }
    }
    let is_guard = |side: Side| matches!(side, Side::Promoters | Side::Inhibitors);
    let has_guards = (places.iter().flat_map(|it| Side::ALL.into_iter().zip(&it.sides)))
        .any(|(side, weights)| is_guard(side) && !weights.is_empty());
    for (place, region) in places.iter_mut().zip(regions) {
        if has_guards && region.tokens.total() == 1 && region.takes != region.gives {
            place.condition = setting
                .graph()
                .ranking
                .members(region.tokens.support())
                .find(|&it| spec.runs.is_named(it));
        }
        let is_read = |side: Side| side != Side::Gives && !place.sides[side as usize].is_empty();
        if !Side::ALL.into_iter().any(is_read) {
            let givers: Vec<MembraneId> =
                place.sides[Side::Gives as usize].keys().map(|it| spec.home(it)).collect();
            place.home = spec.membranes.highest_near(&givers).unwrap_or(place.home);
        }
    }
    places
}

/// A greedy choice of guards that block an action at the `wanted` states, without any that the others
/// make needless. Each comes with the position of its region.
fn guards<'r>(
    setting: &Setting,
    regions: &'r [Region],
    action: ActionId,
    wanted: &StateSet,
) -> Vec<(usize, Blocker<'r>)> {
    let spec = setting.spec;
    let mut options = Vec::new();
    for (at, region) in regions.iter().enumerate().filter(|it| it.1.home == spec.home(action)) {
        let range = setting.range(region, action);
        options.extend(Blocker::guards(&region.tokens, range, spec.allow).map(|it| (at, it)));
    }
    let (mut left, mut chosen) = (wanted.clone(), Vec::new());
    loop {
        let gain = |guard: &Blocker| -> u32 {
            left.iter().map(|(word, bits)| (bits & !guard.passes(word)).count_ones()).sum()
        };
        let best = options.iter().rev().max_by_key(|it| gain(&it.1)).filter(|it| gain(&it.1) > 0);
        let Some(&best) = best else { break };
        left.keep(|word| best.1.passes(word));
        chosen.push(best);
    }
    for at in (0..chosen.len()).rev() {
        let guard = chosen.remove(at);
        let passes =
            |(word, bits)| chosen.iter().fold(bits, |bits, it| bits & it.1.passes(word)) != 0;
        if wanted.iter().any(passes) {
            chosen.insert(at, guard);
        }
    }
    chosen
}

/// The spec's actions as transitions, with no place yet.
pub fn bare_net(spec: &Spec) -> Net {
    let transition = |action: &Action| Transition {
        name: action.name.clone(),
        home: action.home.unwrap_or_default(),
        ..Transition::default()
    };
    Net {
        name: spec.name.clone(),
        notation: Notation::Net,
        realises: Some(spec.name.clone()),
        mode: spec.mode,
        semantics: spec.semantics,
        membranes: spec.membranes.clone(),
        places: Vec::new(),
        transitions: spec.actions.iter().map(transition).collect(),
        ..Net::default()
    }
}

/// Adds places to a net whose transitions and membranes are numbered like the spec's.
pub fn add_places(net: &mut Net, spec: &Spec, mut places: Vec<Blueprint>) {
    let first = |side: &Step| side.keys().next().unwrap_or(ActionId(u32::MAX));
    places.sort_by_cached_key(|place| {
        (place.home, first(&place.sides[0]), first(&place.sides[1]), place.sides.clone())
    });
    let mut names: Names = net.places.iter().map(|place| &place.name).collect();
    for place in places {
        let name = name_place(spec, &place, &mut names);
        let id = net.add_place(Place {
            name,
            home: place.home,
            tokens: place.initial,
            is_outside: false,
        });
        for (side, weights) in Side::ALL.into_iter().zip(&place.sides) {
            weights.iter().for_each(|(action, weight)| {
                net.transitions[action].side_mut(side).set(id, weight)
            });
        }
    }
}

pub fn net_of(setting: &Setting, regions: &[Region], guarded: &[Goal]) -> Net {
    let mut net = bare_net(setting.spec);
    add_places(&mut net, setting.spec, blueprints(setting, regions, guarded));
    net
}

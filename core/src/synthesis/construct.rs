//! From regions to places: guards, locations and names.

use super::goals::Goal;
use super::naming::name_place;
use super::regions::Region;
use super::setting::Setting;
use crate::model::{
    Action, ActionId, Count, MembraneId, Names, Net, Notation, Place, Side, Spec, StateId, Step,
    Transition,
};

/// A region with all four of its sides, in the order of [`Side::ALL`].
#[derive(Clone, Debug)]
pub struct Blueprint {
    pub home: MembraneId,
    pub initial: Count,
    pub sides: [Step; 4],
}

/// Adds the guards that `guarded` calls for, and no more.
pub fn blueprints(setting: &Setting, regions: &[&Region], guarded: &[Goal]) -> Vec<Blueprint> {
    let spec = setting.spec;
    let plain = |region: &&Region| Blueprint {
        home: region.home,
        initial: region.tokens[spec.initial],
        sides: [region.takes.clone(), region.gives.clone(), Step::default(), Step::default()],
    };
    let mut places: Vec<Blueprint> = regions.iter().map(plain).collect();
    for goal in guarded {
        for guard in guards(setting, regions, goal) {
            places[guard.region].sides[guard.side as usize].set(goal.action(), guard.threshold);
        }
    }
    for place in &mut places {
        let is_read = |side: Side| side != Side::Gives && !place.sides[side as usize].is_empty();
        if !Side::ALL.into_iter().any(is_read) {
            let givers: Vec<MembraneId> =
                place.sides[Side::Gives as usize].keys().map(|it| spec.home(it)).collect();
            place.home = spec.membranes.highest_near(&givers).unwrap_or(place.home);
        }
    }
    places
}

#[derive(Clone, Copy)]
struct Guard {
    region: usize,
    side: Side,
    threshold: Count,
}

/// A greedy choice of guards for one action, without any that the others make needless.
fn guards(setting: &Setting, regions: &[&Region], goal: &Goal) -> Vec<Guard> {
    let (spec, action) = (setting.spec, goal.action());
    let mut options = Vec::new();
    for (index, region) in
        regions.iter().enumerate().filter(|(_, region)| region.home == spec.home(action))
    {
        let Some((low, high)) = region.range(setting.graph(), action) else { continue };
        options.extend(spec.allow.promoters.then_some(Guard {
            region: index,
            side: Side::Promoters,
            threshold: low,
        }));
        let inhibitor = Guard { region: index, side: Side::Inhibitors, threshold: high + 1 };
        options.extend(spec.allow.inhibitors.then_some(inhibitor));
    }
    let blocks = |guard: &Guard, state: StateId| {
        (regions[guard.region].tokens[state] < guard.threshold) == (guard.side == Side::Promoters)
    };
    let mut wanted = goal.states.clone();
    wanted.retain(|&state| !regions.iter().any(|region| region.blocks(state, &goal.step)));
    let (mut left, mut chosen) = (wanted.clone(), Vec::new());
    loop {
        let gain = |guard: &Guard| left.iter().filter(|&&state| blocks(guard, state)).count();
        let Some(&best) =
            options.iter().rev().max_by_key(|guard| gain(guard)).filter(|guard| gain(guard) > 0)
        else {
            break;
        };
        left.retain(|&state| !blocks(&best, state));
        chosen.push(best);
    }
    for at in (0..chosen.len()).rev() {
        let guard = chosen.remove(at);
        if wanted.iter().any(|&state| !chosen.iter().any(|other| blocks(other, state))) {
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
        let id = net.add_place(Place { name, home: place.home, tokens: place.initial });
        for (side, weights) in Side::ALL.into_iter().zip(&place.sides) {
            weights.iter().for_each(|(action, weight)| {
                net.transitions[action].side_mut(side).set(id, weight)
            });
        }
    }
}

pub fn net_of(setting: &Setting, regions: &[&Region], guarded: &[Goal]) -> Net {
    let mut net = bare_net(setting.spec);
    add_places(&mut net, setting.spec, blueprints(setting, regions, guarded));
    net
}

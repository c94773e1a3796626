//! Whether one given step can fire, by the definitions and without listing the others.

use crate::model::{ActionId, Count, Mode, Net, PlaceId, Semantics, Side, Step, ids};

/// Why the tokens do not let a step fire, in any mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hindrance {
    Lacks { place: PlaceId, has: Count, needs: Count },
    Guard { place: PlaceId, has: Count, action: ActionId, side: Side },
}

pub fn hindrance(net: &Net, marking: &[Count], step: &Step) -> Option<Hindrance> {
    let most = if net.semantics == Semantics::Set { 1 } else { Count::MAX };
    let lack = |(place, needs): (PlaceId, Count)| {
        let (has, needs) = (marking[place], needs.min(most));
        (has < needs).then_some(Hindrance::Lacks { place, has, needs })
    };
    let guard = |action: ActionId| {
        net.transitions[action].flows().find_map(|(side, place, threshold)| {
            let has = marking[place];
            let fails = (side == Side::Promoters && has < threshold)
                || (side == Side::Inhibitors && has >= threshold);
            fails.then_some(Hindrance::Guard { place, has, action, side })
        })
    };
    net.side_of_step(step, Side::Takes)
        .iter()
        .find_map(lack)
        .or_else(|| step.keys().find_map(guard))
}

/// An action that the mode would have join the step, which can fire.
pub fn extension(net: &Net, marking: &[Count], step: &Step) -> Option<ActionId> {
    extension_among(net, marking, step, ids(net.transitions.len()))
}

pub fn extension_among(
    net: &Net,
    marking: &[Count],
    step: &Step,
    actions: impl Iterator<Item = ActionId>,
) -> Option<ActionId> {
    let is_active = |home| step.keys().any(|it| net.transitions[it].home == home);
    let must_join = |&action: &ActionId| match net.mode {
        Mode::Max => true,
        Mode::Lmax => is_active(net.transitions[action].home),
        Mode::Free | Mode::Seq => false,
    };
    let can_join = |&action: &ActionId| {
        (net.semantics == Semantics::Multiset || step.get(action) == 0)
            && net.transitions[action]
                .takes()
                .iter()
                .all(|(place, weight)| marking[place] >= weight)
            && hindrance(net, marking, &step.adjusted(action, 1)).is_none()
    };
    actions.filter(must_join).find(can_join)
}

/// What can fire of a step that is forbidden. The empty step forbids every action.
pub fn offence(net: &Net, marking: &[Count], forbidden: &Step) -> Option<Step> {
    let can_fire = |step: &Step| {
        (net.mode != Mode::Seq || step.size() == 1) && hindrance(net, marking, step).is_none()
    };
    match forbidden.is_empty() {
        true => ids(net.transitions.len()).map(Step::single).find(can_fire),
        false => Some(forbidden.clone()).filter(can_fire),
    }
}

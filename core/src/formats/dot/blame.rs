//! The membranes of a spec, with the arcs that a fault needs and they forbid.

use super::picture::{FAULT, Picture, enclosing, marked};
use super::scene::Part;
use crate::formats::captions::Captions;
use crate::model::{ActionId, Forbidden, Side, Spec, indexed};

const MOST_ARCS: usize = 4;
/// Beside the actions at fault, those in the place's membrane are shown up to this number.
const MOST_OTHERS: usize = 2;

pub(super) fn draw(
    picture: &mut Picture,
    spec: &Spec,
    forbidden: &[Forbidden],
    actions: &Captions,
) {
    let forbidden = &forbidden[..forbidden.len().min(MOST_ARCS)];
    let Some(home) = forbidden.first().map(|it| it.membrane) else { return };
    let mut shown: Vec<ActionId> = forbidden.iter().map(|it| it.action).collect();
    shown.extend(
        indexed::<ActionId, _>(&spec.actions)
            .filter(|it| it.1.home == Some(home))
            .map(|it| it.0)
            .take(MOST_OTHERS),
    );
    shown.sort_unstable();
    shown.dedup();
    let membranes = enclosing(&spec.membranes, shown.iter().map(|&it| spec.home(it)).chain([home]));
    picture.line("newrank=true;");
    picture.membranes(&spec.membranes, &membranes, &[], &mut |picture, membrane| {
        for &action in shown.iter().filter(|&&it| spec.home(it) == membrane) {
            let id = picture.part(Part::Transition(action));
            let label = picture.label(&id, &spec.actions[action].name, actions, 0);
            picture.line(format!(r#"{id} [id="{id}", class="transition", label={label}, style=filled];"#));
        }
        if membrane == home {
            picture.line(r#"needed [class="place", label="", shape=circle, style="filled,dashed", width=0.4];"#);
        }
    });
    for arc in forbidden {
        let action = Part::Transition(arc.action).id();
        let (from, to) =
            if arc.side == Side::Gives { (&*action, "needed") } else { ("needed", &*action) };
        picture.line(format!(
            r#"{from} -> {to} [label=" forbidden ", style=dashed{}];"#,
            marked("forbidden fault", FAULT)
        ));
    }
}

//! Turns a layout into the membranes of a spec.

use super::classes::Classes;
use super::layout::Layout;
use crate::model::{Id, Membrane, MembraneId, Membranes, Spec};

pub(super) fn structured(spec: &Spec, classes: &Classes, layout: &Layout) -> Spec {
    let mut found = spec.clone();
    let mut membrane_of: Vec<MembraneId> = (0..layout.group.len()).map(MembraneId::new).collect();
    if layout.group.is_empty() {
        found.membranes = Membranes::default();
    } else if classes.given == 0 || spec.membranes.flat {
        found.membranes = Membranes { nodes: Vec::new(), flat: false, declared: true };
        let mut stack = vec![(root(layout), None)];
        while let Some((group, above)) = stack.pop() {
            let nodes = &mut found.membranes.nodes;
            membrane_of[group] = MembraneId::new(nodes.len());
            let given = spec.membranes.nodes.get(group).filter(|_| classes.given > 0);
            let name = given.map_or_else(|| (nodes.len() + 1).to_string(), |it| it.name.clone());
            nodes.push(Membrane { name, parent: above.map(|above: usize| membrane_of[above]) });
            let children = layout.neighbours[group].iter().rev().filter(|&&it| Some(it) != above);
            stack.extend(children.map(|&child| (child, Some(group))));
        }
    }
    for (action, &class) in found.actions.iter_mut().zip(&classes.class_of) {
        action.home = Some(membrane_of[layout.group[class]]);
    }
    found
}

/// Any root behaves the same. A hub reads best as the skin, and a chain from its first end.
fn root(layout: &Layout) -> usize {
    let rank = |&group: &usize| match layout.neighbours[group].len() {
        2 => 0,
        degree => degree,
    };
    layout.groups().min_by_key(|group| std::cmp::Reverse(rank(group))).unwrap_or(0)
}

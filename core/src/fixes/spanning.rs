//! Fixes for an arc that the membrane structure forbids.

use super::fixer::Fixer;
use crate::model::{ActionId, MembraneId, Net, Notation, Place, PlaceId, Side, indexed};
use crate::syntax::print;

/// The most membranes offered for a place, and for a transition.
const MOST_HOMES: usize = 3;

impl Fixer<'_> {
    pub(super) fn span_flow(&mut self, transition: ActionId, side: Side, place: PlaceId) {
        let Some(net) = self.block.net() else { return };
        let (rule, object) =
            (print::name(&net.transitions[transition].name), print::name(&net.places[place].name));
        let home = |id| format!("{} {}", net.membranes.word(), print::id(net.membranes.name(id)));
        // A transition's membrane is fixed by its spec, if it has one.
        let may_move = self.block.realises.is_none();
        if net.notation == Notation::System {
            let (from, to) = (net.transitions[transition].home, net.places[place].home);
            let stays_whole = net.transitions[transition]
                .gives()
                .keys()
                .all(|it| it == place || net.places[it].home == from);
            let hop = net
                .membranes
                .ancestry(to)
                .find(|&it| net.membranes.parent(it) == Some(from))
                .or(net.membranes.parent(from));
            if let Some(hop) = hop {
                self.offer_net(
                    format!("Send {object} to {} instead", home(hop)),
                    Some(redirected(net, transition, place, hop)),
                );
            }
            if let Some(parent) = net.membranes.parent(to).filter(|_| may_move && stays_whole) {
                let mut moved = Net::clone(net);
                moved.transitions[transition].home = parent;
                self.offer_net(format!("Move rule {rule} to {}", home(parent)), Some(moved));
            }
        } else {
            let mut options =
                moves(net, (transition, side, place), |net, to| net.places[place].home = to);
            let places = options.len();
            options.extend(
                moves(net, (transition, side, place), |net, to| {
                    net.transitions[transition].home = to
                })
                .into_iter()
                .filter(|_| may_move),
            );
            let mut ranked: Vec<_> = options.into_iter().enumerate().collect();
            ranked.sort_by_key(|(_, (left, ..))| *left);
            for (at, (_, to, moved)) in ranked {
                let what = if at < places {
                    format!("place {object}")
                } else {
                    format!("transition {rule}")
                };
                self.offer_net(format!("Move {what} to {}", home(to)), Some(moved));
            }
        }
        let mut cut = Net::clone(net);
        cut.transitions[transition].side_mut(side).set(place, 0);
        self.offer_net(format!("Remove {object} from this side of {rule}"), Some(cut));
    }
}

/// The moves that make the flow legal and leave fewer unspanned ones: how many, where to, and the result.
fn moves(
    net: &Net,
    flow: (ActionId, Side, PlaceId),
    shift: impl Fn(&mut Net, MembraneId),
) -> Vec<(usize, MembraneId, Net)> {
    let (before, mut trial) = (net.unspanned().count(), net.clone());
    let ends = [net.transitions[flow.0].home, net.places[flow.2].home];
    let near =
        net.membranes.ids().filter(|&it| ends.iter().any(|&end| net.membranes.are_near(end, it)));
    let mut found = Vec::new();
    for to in near.take(100) {
        shift(&mut trial, to);
        let left = trial.unspanned().count();
        if trial.allows(flow.0, flow.1, flow.2) && left < before && found.len() < MOST_HOMES {
            found.push((left, to, trial.clone()));
        }
    }
    found
}

/// The system with the rule sending its object to another membrane.
fn redirected(net: &Net, rule: ActionId, place: PlaceId, to: MembraneId) -> Net {
    let mut net = net.clone();
    let wanted = Place { home: to, tokens: 0, ..net.places[place].clone() };
    let known = indexed(&net.places)
        .find(|(_, it)| (it.home, &it.name) == (to, &wanted.name) && !it.is_outside)
        .map(|it| it.0);
    let target = known.unwrap_or_else(|| net.add_place(wanted));
    let gives = net.transitions[rule].side_mut(Side::Gives);
    *gives = gives.mapped(|it| if it == place { target } else { it });
    net
}

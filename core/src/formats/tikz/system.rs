//! A system as in the paper: nested rounded membranes, each with its objects and rules.

use super::canvas::Canvas;
use super::text::Typesetter;
use crate::formats::captions::in_reading_order;
use crate::model::{ActionId, Count, MembraneId, Net, PlaceId, Side};
use crate::syntax::print;

/// The items on one line of a multiset.
const LINE: usize = 6;

pub(super) fn system(canvas: &mut Canvas, net: &Net) {
    let objects = Typesetter::of(net.places.iter().map(|it| &it.name));
    let rules = Typesetter::of(net.transitions.iter().map(|it| &it.name));
    let membranes = Typesetter::of(net.membranes.nodes.iter().map(|it| &it.name));
    let multiset = |from: MembraneId, items: &[(PlaceId, Count)]| {
        let item = |&(place, count): &(PlaceId, Count)| {
            let (text, to) =
                (objects.counted(&net.places[place].name, count), net.places[place].home);
            match net.is_out_of(from, place) {
                true => format!("({text}, \\mathit{{out}})"),
                _ if to == from => text,
                _ => format!(
                    "({text}, \\mathit{{in}}_{{{}}})",
                    membranes.small(net.membranes.name(to))
                ),
            }
        };
        let items: Vec<String> = in_reading_order(net, from, items).iter().map(item).collect();
        let lines: Vec<String> = items.chunks(LINE).map(|line| objects.joined(line)).collect();
        if lines.is_empty() { objects.joined(&[]) } else { lines.join("$\\\\$\\qquad ") }
    };
    let (places, transitions) = (net.places_by_membrane(), net.transitions_by_membrane());
    let chains = net.chains_by_membrane();
    canvas.membranes(&net.membranes, &mut |canvas, membrane| {
        let held =
            places[membrane].iter().map(|&it| (it, net.places[it].tokens)).filter(|it| it.1 > 0);
        let mut lines = vec![multiset(membrane, &held.collect::<Vec<_>>())];
        for rule in transitions[membrane].iter().map(|&it| &net.transitions[it]) {
            let side = |side: Side| multiset(membrane, rule.side(side).items());
            let mut line = format!(
                "{}\\colon {} \\to {}",
                rules.name(&rule.name),
                side(Side::Takes),
                side(Side::Gives)
            );
            line += if rule.dissolves { "\\,\\delta" } else { "" };
            for (word, guard) in [("if", Side::Promoters), ("unless", Side::Inhibitors)] {
                if !rule.side(guard).is_empty() {
                    line += &format!(" \\mbox{{ {word} }} {}", side(guard));
                }
            }
            lines.push(line);
        }
        let named = |rule: ActionId| rules.name(&net.transitions[rule].name).to_string();
        lines.extend(chains[membrane].iter().map(|it| print::chain(it, named)));
        canvas.line("\\node[anchor=north west, align=left, inner sep=0pt] at (0.3,-0.5) {");
        canvas.line(format!("  ${}$}};", lines.join("$\\\\\n    $")));
    });
}

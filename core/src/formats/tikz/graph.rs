//! A spec as a state graph, and a net inside its membranes.

use std::collections::BTreeMap;

use super::canvas::Canvas;
use super::layout::{point, rows};
use super::text::Typesetter;
use crate::model::{ActionId, Id, MembraneId, Net, Side, Spec, StateId, Step, indexed};

/// In millimetres: between rows, for a character of a name, and beside the widest name.
const ROW: usize = 16;
const CHARACTER: usize = 2;
const GAP: usize = 14;

pub(super) fn spec(canvas: &mut Canvas, spec: &Spec) {
    let (states, actions) =
        (Typesetter::of(&spec.states), Typesetter::of(spec.actions.iter().map(|it| &it.name)));
    let links: Vec<_> =
        spec.arcs.iter().map(|arc| [arc.source.index(), arc.target.index()]).collect();
    let mut nodes: Vec<usize> = (0..spec.states.len()).collect();
    nodes.sort_by_key(|&it| it != spec.initial.index());
    let widths = spec
        .states
        .iter()
        .enumerate()
        .filter(|it| spec.runs.is_named(Id::new(it.0)))
        .map(|it| states.width(it.1))
        .chain(spec.actions.iter().map(|it| actions.width(&it.name)));
    let column = GAP + CHARACTER * widths.max().unwrap_or(0);
    let step = |step: &Step| {
        actions.joined(
            &step
                .iter()
                .map(|(it, count)| actions.counted(&spec.actions[it].name, count))
                .collect::<Vec<_>>(),
        )
    };
    let mut places = vec![[0; 2]; nodes.len()];
    for (state, [row, halves]) in rows(&nodes, &links) {
        let id = StateId::new(state);
        let looks = if spec.open[state] && !spec.runs.is_tight(id) { ", dashed" } else { "" };
        let name =
            if spec.runs.is_named(id) { states.name(&spec.states[state]) } else { "\\cdot".into() };
        let barred = |it: &Step| {
            if it.is_empty() { "\\neg{*}".into() } else { format!("\\neg({})", step(it)) }
        };
        let barred: Vec<String> = spec.runs.forbidden_at(id).map(barred).collect();
        let looks = match barred.is_empty() {
            true => looks.to_owned(),
            false => format!("{looks}, label={{left:${}$}}", barred.join("\\;")),
        };
        canvas.line(format!(
            "\\node[state{looks}] (s{state}) at {} {{${name}$}};",
            point(halves * column / 2, row * ROW)
        ));
        places[state] = [row, halves];
    }
    if !nodes.is_empty() {
        canvas.line(format!("\\draw[<-] (s{}.north) -- ++(0,0.4);", spec.initial.0));
    }
    let mut bundles: BTreeMap<[usize; 2], Vec<String>> = BTreeMap::new();
    for (arc, &ends) in spec.arcs.iter().zip(&links) {
        bundles.entry(ends).or_default().push(format!("${}$", step(&spec.steps[arc.step])));
    }
    for (&[from, to], steps) in &bundles {
        let way = way(from == to, places[from], places[to], bundles.contains_key(&[to, from]));
        canvas.line(format!(
            "\\draw[->] (s{from}) to{way} node[align=left] {{{}}} (s{to});",
            steps.join("\\\\")
        ));
    }
}

/// An arrow is straight only between neighbouring rows, and only if none comes back.
fn way(is_loop: bool, from: [usize; 2], to: [usize; 2], has_reverse: bool) -> &'static str {
    match (is_loop, from[0].abs_diff(to[0]), has_reverse) {
        (true, ..) => "[loop right]",
        (_, 1, false) => "",
        (_, 1, true) => "[bend left=15]",
        _ => "[bend left=40]",
    }
}

/// Nodes are numbered with the places first, and then the transitions.
pub(super) fn net(canvas: &mut Canvas, net: &Net) {
    let nodes = net.places.iter().map(|it| (&it.name, it.home));
    let nodes: Vec<_> = nodes.chain(net.transitions.iter().map(|it| (&it.name, it.home))).collect();
    let names = Typesetter::of(nodes.iter().map(|it| it.0));
    let flows = indexed::<ActionId, _>(&net.transitions).flat_map(|(id, it)| {
        it.flows().map(move |(side, place, weight)| {
            let ends = [place.index(), net.places.len() + id.index()];
            (if side == Side::Gives { [ends[1], ends[0]] } else { ends }, side, weight)
        })
    });
    let flows: Vec<_> = flows.collect();
    let (links, mut places): (Vec<_>, _) =
        (flows.iter().map(|it| it.0).collect(), vec![[0; 2]; nodes.len()]);
    let mut fill = |canvas: &mut Canvas, membrane: MembraneId| {
        let mut own: Vec<usize> = (0..nodes.len()).filter(|&it| nodes[it].1 == membrane).collect();
        own.sort_by_key(|&it| net.places.get(it).is_none_or(|place| place.tokens == 0));
        let widest = own.iter().map(|&it| names.width(nodes[it].0)).max().unwrap_or(0);
        for (node, [row, halves]) in rows(&own, &links) {
            let at = point(
                5 + CHARACTER * widest / 2 + halves * (GAP + CHARACTER * widest) / 2,
                9 + row * ROW * 3 / 4,
            );
            let name = names.name(nodes[node].0);
            canvas.line(match net.places.get(node).map(|place| place.tokens) {
                None => format!("\\node[transition] (n{node}) at {at} {{${name}$}};"),
                Some(tokens) => {
                    let tokens = if tokens <= 2 { "{\\bullet}".repeat(tokens as usize) } else { tokens.to_string() };
                    format!("\\node[place, label={{right:${name}$}}] (n{node}) at {at} {{${{{tokens}}}$}};")
                }
            });
            places[node] = [row, halves];
        }
    };
    match net.membranes.declared {
        true => canvas.membranes(&net.membranes, &mut fill),
        false => fill(canvas, MembraneId(0)),
    }
    for ([from, to], side, weight) in flows {
        let shares_ends =
            links.contains(&[to, from]) || matches!(side, Side::Promoters | Side::Inhibitors);
        let way = way(false, places[from], places[to], shares_ends);
        let label = if weight > 1 { format!(" node {{${weight}$}}") } else { String::new() };
        let (head, end) = match side {
            Side::Promoters => ("", " node[guard, fill] {}"),
            Side::Inhibitors => ("", " node[guard, fill=white] {}"),
            Side::Takes | Side::Gives => ("[->]", ""),
        };
        canvas.line(format!("\\draw{head} (n{from}) to{way}{label}{end} (n{to});"));
    }
}

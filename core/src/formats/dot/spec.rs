//! A spec as a state graph, with its failures marked.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{CAUSE, FAULT, LIT, Part, Picture, Scene, html, neighbourhood, quoted};
use crate::model::{ActionId, ArcId, Count, Id, Spec, StateId, Step, indexed};
use crate::synthesis::{Failure, Fault, Misshape};
use crate::text::excerpt;

const ARCS_PER_STATE: usize = 3;
/// Of a graph that is too large, this much is still easy to read.
const NEAR_STATES: usize = 16;
const NEAR_ARCS: usize = 45;

pub(super) fn draw(picture: &mut Picture, spec: &Spec, scene: &Scene) {
    if spec.states.is_empty() {
        return;
    }
    let (shown, arcs) = selection(picture, spec, scene);
    let failures: Vec<&Failure> =
        scene.failures.iter().filter(|it| it.states.iter().any(|&state| shown[state])).collect();
    let causes: FxHashSet<ArcId> =
        failures.iter().flat_map(|it| &it.explanation).flat_map(|it| &it.arcs).copied().collect();
    let failing: FxHashSet<StateId> = failures.iter().flat_map(|it| &it.states).copied().collect();
    let overfull = |failure: &&Failure| {
        if let Fault::Misshapen(Misshape::NotMaximal(arc, _)) = failure.fault {
            Some(arc)
        } else {
            None
        }
    };
    let not_maximal: FxHashSet<ArcId> = failures.iter().filter_map(overfull).collect();

    picture.line("nodesep=0.35; ranksep=0.4;");
    picture.line(r#"node [shape=box, style="rounded,filled", fillcolor=white, width=0.5, height=0.34, margin="0.12,0.05"];"#);
    for (id, name) in indexed::<StateId, _>(&spec.states).filter(|entry| shown[entry.0]) {
        let (mut class, mut looks) = ("state".to_owned(), String::new());
        let marks = [
            (spec.open[id], "open", r#"style="rounded,filled,dashed""#.to_owned()),
            (failing.contains(&id), "fault", format!(r#"color="{FAULT}", penwidth=2.2"#)),
            (scene.current == Some(id), "current", format!(r#"fillcolor="{LIT}""#)),
        ];
        for (_, name, look) in marks.into_iter().filter(|mark| mark.0) {
            (class, looks) = (format!("{class} {name}"), format!("{looks}, {look}"));
        }
        let part = picture.part(Part::State(id));
        picture.line(format!(
            r#"{part} [id="{part}", class="{class}", label={}{looks}];"#,
            quoted(&excerpt(name))
        ));
    }
    if shown[spec.initial] {
        picture.line(r#"start [class="start", shape=point, width=0.09, fillcolor=black];"#);
        picture.line(format!("start -> {};", Part::State(spec.initial).id()));
    }

    // Arcs between the same two states share one arrow, unless they are marked differently.
    let mut bundles: BTreeMap<(StateId, StateId, u8), Vec<ArcId>> = BTreeMap::new();
    for id in arcs {
        let mark = if not_maximal.contains(&id) { 2 } else { u8::from(causes.contains(&id)) };
        bundles.entry((spec.arcs[id].source, spec.arcs[id].target, mark)).or_default().push(id);
    }
    for ((source, target, mark), ids) in bundles {
        let remark = if mark == 2 { " (not maximal)" } else { "" };
        let lines: Vec<String> =
            ids.iter().map(|&id| format!("{}{remark}", label(spec, spec.step_of(id)))).collect();
        let look = [String::new(), marked("cause", CAUSE), marked("fault", FAULT)];
        let (part, [source, target]) =
            (picture.part(Part::Arc(ids[0])), [source, target].map(|it| Part::State(it).id()));
        picture.line(format!(
            r#"{source} -> {target} [id="{part}", label=" {} "{}];"#,
            lines.join(" \\n "),
            look[usize::from(mark)]
        ));
    }
    for (number, failure) in failures.into_iter().enumerate() {
        mark_failure(picture, spec, failure, number, &shown);
    }
}

fn marked(class: &str, colour: &str) -> String {
    format!(r#", class="{class}", color="{colour}", fontcolor="{colour}", penwidth=1.8"#)
}

fn label(spec: &Spec, step: &Step) -> String {
    let item = |(action, count): (ActionId, Count)| {
        let name = excerpt(&spec.actions[action].name);
        if count == 1 { name.into_owned() } else { format!("{count}*{name}") }
    };
    let text = step.iter().map(item).collect::<Vec<_>>().join(", ");
    html(&if step.only().is_some() { text } else { format!("{{{text}}}") })
}

fn mark_failure(
    picture: &mut Picture,
    spec: &Spec,
    failure: &Failure,
    number: usize,
    shown: &[bool],
) {
    let states: Vec<String> =
        failure.states.iter().filter(|&&it| shown[it]).map(|&it| Part::State(it).id()).collect();
    let look = marked("fault", FAULT);
    let remark = match failure.fault {
        Fault::Misshapen(Misshape::NotMaximal(..)) => return,
        Fault::Misshapen(_) => "missing",
        Fault::Unblockable(_) => "cannot be blocked",
        Fault::Inseparable => {
            for pair in states.windows(2) {
                picture.line(format!(r#"{} -> {} [label=" same marking ", dir=none, style=dotted, constraint=false{look}];"#, pair[0], pair[1]));
            }
            return;
        }
    };
    let step = failure.fault.step(spec).unwrap_or_default();
    picture.line(format!(r#"lacks{number} [shape=plaintext, style="", label="{remark}", height=0.2, margin=0.02{look}];"#));
    picture.line(format!(
        r#"{} -> lacks{number} [label=" {} ", style=dashed{look}];"#,
        states[0],
        label(spec, &step)
    ));
}

/// The states and arcs to draw.
fn selection(picture: &mut Picture, spec: &Spec, scene: &Scene) -> (Vec<bool>, Vec<ArcId>) {
    let all = || (0..spec.arcs.len()).map(ArcId::new);
    if scene
        .cap
        .is_none_or(|cap| spec.states.len() <= cap && spec.arcs.len() <= ARCS_PER_STATE * cap)
    {
        return (vec![true; spec.states.len()], all().collect());
    }
    let pointed = match scene.focus {
        Some(Part::State(state)) => Some(vec![state]),
        Some(Part::Arc(arc)) => Some(vec![spec.arcs[arc].source, spec.arcs[arc].target]),
        _ => None,
    };
    let mut seeds = (scene.current.filter(|&it| it != spec.initial).map(|it| vec![it]).or(pointed))
        .or_else(|| Some(scene.failures.first()?.states.iter().take(4).copied().collect()))
        .unwrap_or(vec![spec.initial]);
    let centre = seeds[0];
    let explained = scene
        .failures
        .iter()
        .filter(|it| it.states.contains(&centre))
        .flat_map(|it| &it.explanation);
    let causes: Vec<ArcId> = explained.flat_map(|it| &it.arcs).copied().take(NEAR_ARCS).collect();
    seeds.extend(causes.iter().flat_map(|&arc| [spec.arcs[arc].source, spec.arcs[arc].target]));
    let links = spec.arcs.iter().map(|arc| (arc.source.index(), arc.target.index()));
    let shown = neighbourhood(
        spec.states.len(),
        links,
        &seeds.iter().map(|it| it.index()).collect::<Vec<_>>(),
        NEAR_STATES,
    );
    let mut arcs: Vec<ArcId> =
        all().filter(|&id| shown[spec.arcs[id].source] && shown[spec.arcs[id].target]).collect();
    arcs.sort_by_cached_key(|&id| {
        let is_wanted = scene.focus == Some(Part::Arc(id)) || causes.contains(&id);
        (!is_wanted, spec.arcs[id].source != centre && spec.arcs[id].target != centre)
    });
    arcs.truncate(NEAR_ARCS);
    let mut linked = vec![false; shown.len()];
    linked[centre] = true;
    arcs.iter().for_each(|&id| {
        (linked[spec.arcs[id].source], linked[spec.arcs[id].target]) = (true, true)
    });
    picture.note = Some(format!(
        "Too large to draw whole: showing {} of {} states and {} of {} arcs, around {}.",
        linked.iter().filter(|&&it| it).count(),
        spec.states.len(),
        arcs.len(),
        spec.arcs.len(),
        excerpt(&spec.states[centre])
    ));
    (linked, arcs)
}

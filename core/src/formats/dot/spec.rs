//! A spec as a state graph, with its faults marked.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::blame;
use super::picture::{ADDED, CAUSE, FAULT, LIT, Picture, html, marked};
use super::scene::{Accent, Extent, Mark, Part, Scene, Sign};
use super::vicinity::{Vicinity, Wish};
use crate::formats::captions::Captions;
use crate::headline::abridged;
use crate::model::{ArcId, Id, Spec, StateId, Step, indexed};
use crate::syntax::print;
use crate::text::excerpt;

/// A spec is drawn whole with up to so many arcs for each state allowed.
const ARCS_PER_STATE: usize = 3;
/// On a screen, an arrow lists so many steps, each in about so many characters. Its tip lists more.
const STEPS_SHOWN: usize = 2;
const STEP_LENGTH: usize = 18;
const STEPS_IN_TIP: usize = 12;
/// The states of a fault that are shown when the cursor is elsewhere.
const FAULT_STATES: usize = 2;
/// The lines of a configuration that a state shows, and the characters of each.
const CAPTION_LINES: usize = 4;
const CAPTION_LENGTH: usize = 30;

pub(super) fn draw(picture: &mut Picture, spec: &Spec, scene: &Scene) {
    if spec.states.is_empty() {
        return;
    }
    let vicinity = vicinity(picture, spec, scene);
    let is_shown = |state: &StateId| vicinity.is_shown[*state];
    let mut marks: Vec<&Mark> =
        scene.marks.iter().filter(|it| it.states.iter().any(is_shown)).collect();
    let actions =
        Captions::of(spec.actions.iter().map(|it| it.name.as_str()), scene.extent.name_length());
    let mut drawer = Drawer { picture, spec, scene, vicinity: &vicinity, actions };

    drawer.picture.line("nodesep=0.3; ranksep=0.35;");
    drawer.picture.line(r#"node [shape=box, style="rounded,filled", fillcolor=white, width=0.5, height=0.34, margin="0.12,0.05"];"#);
    drawer.states(&marks);
    drawer.arcs(&marks);
    drawer.forbidden();
    marks.iter().enumerate().for_each(|(number, mark)| drawer.sign(mark, number));
    marks
        .sort_by_key(|mark| pointed(spec, scene).is_none_or(|state| !mark.states.contains(&state)));
    if let Some(mark) = marks.iter().find(|mark| !mark.forbidden.is_empty()) {
        blame::draw(drawer.picture, spec, &mark.forbidden, &drawer.actions);
    }
}

fn pointed(spec: &Spec, scene: &Scene) -> Option<StateId> {
    match scene.focus? {
        Part::State(state) => Some(state),
        Part::Arc(arc) => Some(spec.arcs[arc].source),
        _ => None,
    }
}

fn vicinity(picture: &mut Picture, spec: &Spec, scene: &Scene) -> Vicinity {
    let (states, arcs) = (spec.states.len(), spec.arcs.len());
    let Some(size) = scene.extent.size(|cap| states <= cap && arcs <= ARCS_PER_STATE * cap) else {
        return Vicinity::whole(states, arcs);
    };
    let mut centres: Vec<StateId> = pointed(spec, scene)
        .into_iter()
        .chain(scene.current.filter(|_| scene.is_running))
        .collect();
    centres.dedup();
    // The fault at a centre is shown with its causes. Failing that, the first one is shown.
    let here = scene.marks.iter().find(|mark| centres.iter().any(|it| mark.states.contains(it)));
    let mark = here.or(scene.marks.first());
    let is_central = here.is_some() || centres.is_empty();
    if centres.is_empty() {
        let changed = scene.accents.and_then(|it| {
            let merged = it.states.iter().find(|it| it.1 == Accent::Merged).map(|it| it.0);
            it.added_arcs.first().map(|&arc| spec.arcs[arc].source).or(merged)
        });
        centres.push(mark.map(|it| it.states[0]).or(changed).unwrap_or(spec.initial));
    }
    let own_arc =
        |mark: &Mark| if let Sign::NotMaximal(arc) = mark.sign { Some(arc) } else { None };
    let pointed_arc = if let Some(Part::Arc(arc)) = scene.focus { Some(arc) } else { None };
    let causes = mark.filter(|_| is_central).into_iter().flat_map(|it| it.causes.iter().copied());
    let widened = scene
        .widened
        .iter()
        .filter_map(|it| if let Part::State(state) = it { Some(state.index()) } else { None });
    let wish = Wish {
        centres: centres.iter().map(|it| it.index()).collect(),
        others: mark
            .iter()
            .flat_map(|it| it.states.iter().take(FAULT_STATES))
            .map(|it| it.index())
            .collect(),
        links: pointed_arc
            .into_iter()
            .chain(mark.and_then(own_arc))
            .chain(causes)
            .map(Id::index)
            .collect(),
        widened: widened.collect(),
        size,
    };
    let links: Vec<_> =
        spec.arcs.iter().map(|arc| [arc.source.index(), arc.target.index()]).collect();
    let vicinity = Vicinity::of(states, &links, &wish);
    let around: Vec<_> = centres.iter().map(|&it| excerpt(&spec.states[it])).collect();
    let (nodes, links) = (vicinity.nodes(), vicinity.links.len());
    picture.note = (nodes < states || links < arcs).then(|| {
        format!(
            "Showing {nodes} of {states} states and {links} of {arcs} arcs, around {}.",
            around.join(" and ")
        )
    });
    vicinity
}

struct Drawer<'a> {
    picture: &'a mut Picture,
    spec: &'a Spec,
    scene: &'a Scene<'a>,
    vicinity: &'a Vicinity,
    actions: Captions<'a>,
}

impl Drawer<'_> {
    fn states(&mut self, marks: &[&Mark]) {
        let (spec, is_shown) = (self.spec, &self.vicinity.is_shown);
        let shown = indexed::<StateId, _>(&spec.states).filter(|entry| is_shown[entry.0]);
        let captions = Captions::of(
            shown.clone().filter(|it| spec.runs.is_named(it.0)).map(|it| it.1.as_str()),
            self.scene.extent.name_length(),
        );
        let failing: FxHashSet<StateId> =
            marks.iter().flat_map(|it| &it.states).copied().filter(|&it| is_shown[it]).collect();
        let accents =
            self.scene.accents.iter().flat_map(|it| &it.states).filter(|it| is_shown[it.0]);
        let accents: FxHashMap<StateId, Accent> = accents.copied().collect();
        for (id, name) in shown {
            let has = |accent: Accent| accents.get(&id) == Some(&accent);
            let (mut class, mut looks) = ("state".to_owned(), String::new());
            let kinds = [
                (
                    spec.open[id] && !spec.runs.is_tight(id),
                    "open",
                    r#"style="rounded,filled,dashed""#.to_owned(),
                ),
                (failing.contains(&id), "fault", format!(r#"color="{FAULT}", penwidth=2.2"#)),
                (
                    has(Accent::Added),
                    "added",
                    format!(r#"color="{ADDED}", fontcolor="{ADDED}", penwidth=2.2"#),
                ),
                (has(Accent::Merged), "merged", format!(r#"color="{CAUSE}", penwidth=2.2"#)),
                (has(Accent::Halting), "halting", "peripheries=2".to_owned()),
                (self.scene.current == Some(id), "current", format!(r#"fillcolor="{LIT}""#)),
            ];
            for (_, name, look) in kinds.into_iter().filter(|kind| kind.0) {
                (class, looks) = (format!("{class} {name}"), format!("{looks}, {look}"));
            }
            let part = self.picture.part(Part::State(id));
            let hidden = self.vicinity.hidden_at(id.index());
            let label = if let Some(lines) =
                self.scene.accents.and_then(|it| it.captions.get(id.index()))
            {
                let mut short: Vec<String> = lines
                    .iter()
                    .take(CAPTION_LINES)
                    .map(|it| abridged(it, CAPTION_LENGTH))
                    .collect();
                short.extend((lines.len() > CAPTION_LINES).then(|| "…".into()));
                self.picture
                    .tips
                    .extend((short != *lines).then(|| (part.clone(), lines.join("\n"))));
                Picture::chipped(&part, &short, hidden)
            } else if spec.runs.is_named(id) {
                self.picture.label(&part, name, &captions, hidden)
            } else {
                self.picture.tips.push((part.clone(), print::at(spec, id)));
                looks += ", shape=circle, width=0.2, height=0.2, margin=0";
                if hidden == 0 { "\"\"".into() } else { format!("\"+{hidden}\"") }
            };
            self.picture
                .line(format!(r#"{part} [id="{part}", class="{class}", label={label}{looks}];"#));
        }
        if is_shown[spec.initial] {
            self.picture
                .line(r#"start [class="start", shape=point, width=0.09, fillcolor=black];"#);
            self.picture.line(format!("start -> {};", Part::State(spec.initial).id()));
        }
    }

    /// Arcs between the same two states share one arrow, unless they are marked differently.
    fn arcs(&mut self, marks: &[&Mark]) {
        let causes: FxHashSet<ArcId> = marks.iter().flat_map(|it| &it.causes).copied().collect();
        let overfull =
            |mark: &&Mark| if let Sign::NotMaximal(arc) = mark.sign { Some(arc) } else { None };
        let not_maximal: FxHashSet<ArcId> = marks.iter().filter_map(overfull).collect();
        let added: FxHashSet<ArcId> =
            self.scene.accents.iter().flat_map(|it| &it.added_arcs).copied().collect();
        let mut bundles: BTreeMap<(StateId, StateId, u8), Vec<ArcId>> = BTreeMap::new();
        for id in self.vicinity.links.iter().map(|&it| ArcId::new(it)) {
            let kinds = [&causes, &not_maximal, &added];
            let (arc, mark) = (
                self.spec.arcs[id],
                kinds.iter().rposition(|it| it.contains(&id)).map_or(0, |it| it as u8 + 1),
            );
            bundles.entry((arc.source, arc.target, mark)).or_default().push(id);
        }
        for ((source, target, mark), mut ids) in bundles {
            // The arrow answers to the arc under the cursor.
            if self.scene.extent != Extent::Everything {
                ids.sort_by_key(|&id| self.scene.focus != Some(Part::Arc(id)));
            }
            let part = self.picture.part(Part::Arc(ids[0]));
            let steps: Vec<&Step> = ids.iter().map(|&id| self.spec.step_of(id)).collect();
            let label = self.steps(&part, &steps) + if mark == 2 { " (not maximal)" } else { "" };
            let look = [
                String::new(),
                marked("cause", CAUSE),
                marked("fault", FAULT),
                marked("added", ADDED),
            ];
            let [source, target] = [source, target].map(|it| Part::State(it).id());
            self.picture.line(format!(
                r#"{source} -> {target} [id="{part}", label=" {label} "{}];"#,
                look[usize::from(mark)]
            ));
        }
    }

    /// One step on each line. What a screen has no room for goes into the tip of `id`.
    fn steps(&mut self, id: &str, steps: &[&Step]) -> String {
        let (spec, is_screen) = (self.spec, self.scene.extent != Extent::Everything);
        let count = if is_screen && steps.len() > STEPS_SHOWN { 1 } else { steps.len() };
        let (mut lines, mut is_cut) = (Vec::new(), count < steps.len());
        for step in &steps[..count] {
            let mut line = String::from(if step.is_empty() { "λ" } else { "" });
            for (at, (action, count)) in step.iter().enumerate() {
                let (name, gap) =
                    (&spec.actions[action].name, if at == 0 { "" } else { self.actions.gap() });
                let item = self.actions.counted(name, count);
                if is_screen && at > 0 && line.chars().count() + item.chars().count() > STEP_LENGTH
                {
                    (line, is_cut) = (line + " …", true);
                    break;
                }
                (line, is_cut) = (line + gap + &item, is_cut || self.actions.is_altered(name));
            }
            lines.push(html(&line));
        }
        lines.extend((count < steps.len()).then(|| format!("or {} more", steps.len() - count)));
        if is_cut {
            let mut tip: Vec<String> =
                steps.iter().take(STEPS_IN_TIP).map(|it| print::step(spec, it)).collect();
            tip.extend(
                (steps.len() > STEPS_IN_TIP)
                    .then(|| format!("and {} more", steps.len() - STEPS_IN_TIP)),
            );
            self.picture.tips.push((id.to_owned(), tip.join("\n")));
        }
        lines.join(" \\n ")
    }

    /// One barred arrow at each state for all that a `!` forbids there.
    fn forbidden(&mut self) {
        for forbidden in self.spec.runs.forbidden.chunk_by(|a, b| a.0 == b.0) {
            let (state, first) = &forbidden[0];
            if self.vicinity.is_shown[*state] {
                let (id, steps) = (format!("n{}", state.0), forbidden.iter().map(|it| &it.1));
                let label = if first.is_empty() {
                    "anything".into()
                } else {
                    self.steps(&id, &steps.collect::<Vec<_>>())
                };
                self.picture.line(format!(
                    r#"end{id} [shape=point, style=invis, width=0.01, height=0.01];"#
                ));
                self.picture.line(format!(
                    r#"{} -> end{id} [id="{id}", class="barred", label=" not {label} ", style=dotted, arrowhead=tee];"#,
                    Part::State(*state).id()
                ));
            }
        }
    }

    fn sign(&mut self, mark: &Mark, number: usize) {
        let shown = mark.states.iter().filter(|&&it| self.vicinity.is_shown[it]);
        let (states, look): (Vec<String>, _) =
            (shown.map(|&it| Part::State(it).id()).collect(), marked("fault", FAULT));
        let (remark, step) = match &mark.sign {
            Sign::NotMaximal(_) => return,
            Sign::Missing(step) => ("missing", step.clone()),
            Sign::Unblockable(step) => ("cannot be blocked", step.clone()),
            Sign::Unfed(action) => ("has nothing to consume", Step::single(*action)),
            Sign::Alike => {
                for pair in states.windows(2) {
                    self.picture.line(format!(r#"{} -> {} [label=" same marking ", dir=none, style=dotted, constraint=false{look}];"#, pair[0], pair[1]));
                }
                return;
            }
        };
        let label = self.steps(&format!("f{number}"), &[&step]);
        self.picture.line(format!(r#"lacks{number} [shape=plaintext, style="", label="{remark}", height=0.2, margin=0.02{look}];"#));
        self.picture.line(format!(
            r#"{} -> lacks{number} [id="f{number}", label=" {label} ", style=dashed{look}];"#,
            states[0]
        ));
    }
}

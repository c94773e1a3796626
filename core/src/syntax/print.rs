//! Blocks and their parts as `.msyn` text.

use std::borrow::Cow;
use std::fmt::Write;

use rustc_hash::FxHashMap;
use unicode_ident::is_xid_continue;

use super::lexer::starts_name;
use super::textbook::{DISSOLUTION_SYMBOL, EMPTY_SYMBOLS};
use crate::model::{
    ActionId, Chain, Count, Equivalence, MembraneId, Membranes, Mode, Multiset, Net, Notation,
    PlaceId, Point, Semantics, Side, Spec, SpecArc, StateId, Step, ids, indexed,
};

/// Lists go on to another line after this many bytes.
const WIDTH: usize = 90;
const INDENT: &str = "  ";

/// The name, in quotes if it needs them, or would be taken for a symbol of the papers.
pub fn name(text: &str) -> Cow<'_, str> {
    let is_inner = |it: char| match it.is_ascii() {
        true => it.is_ascii_alphanumeric() || it == '_' || it == '\'',
        false => it.is_alphanumeric() && is_xid_continue(it),
    };
    let is_symbol =
        !text.is_ascii() && (EMPTY_SYMBOLS.contains(&text) || text == DISSOLUTION_SYMBOL);
    if text.starts_with(starts_name) && text.chars().all(is_inner) && !is_symbol {
        return text.into();
    }
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")).into()
}

/// The name of a state or membrane, which may be a number.
pub fn id(text: &str) -> Cow<'_, str> {
    if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
        text.into()
    } else {
        name(text)
    }
}

pub fn counted(count: Count, text: &str) -> String {
    let mut item = String::new();
    push_counted(&mut item, count, text);
    item
}

fn push_counted(out: &mut String, count: Count, text: &str) {
    if count != 1 {
        let _ = write!(out, "{count}*");
    }
    *out += &name(text);
}

fn joined(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

/// `{a, 2*b}`, with the actions named by `named`.
pub fn step_with<'a>(step: &Step, named: impl Fn(ActionId) -> &'a str) -> String {
    let mut text = String::with_capacity(16 * step.items().len());
    for (action, count) in step.iter() {
        text += if text.is_empty() { "{" } else { ", " };
        push_counted(&mut text, count, named(action));
    }
    if text.is_empty() { "{}".into() } else { text + "}" }
}

pub fn step(spec: &Spec, step: &Step) -> String {
    step_with(step, |action| &spec.actions[action].name)
}

/// A step as a run has it: without braces if it has one action.
pub fn bare_step(spec: &Spec, multiset: &Step) -> String {
    bare_step_with(multiset, |action| &spec.actions[action].name)
}

pub fn bare_step_with<'a>(multiset: &Step, named: impl Fn(ActionId) -> &'a str) -> String {
    match *multiset.items() {
        [(action, count)] => counted(count, named(action)),
        _ => step_with(multiset, named),
    }
}

/// One point of a run; `step_of` says what its step is.
pub fn point<'a, S: Copy>(
    spec: &'a Spec,
    point: &Point<S>,
    step_of: impl Fn(S) -> &'a Step,
) -> String {
    match point {
        Point::Step(it) => bare_step(spec, step_of(*it)),
        Point::Forbid(step) if step.is_empty() => "!*".into(),
        Point::Forbid(step) => format!("!{}", bare_step(spec, step)),
        Point::Name(it) => format!("@{}", state(spec, *it)),
    }
}

pub fn run<'a, S: Copy>(
    spec: &'a Spec,
    points: &[Point<S>],
    step_of: impl Fn(S) -> &'a Step,
) -> String {
    points.iter().fold("run".into(), |text, it| text + " " + &point(spec, it, &step_of))
}

/// A state without a name goes by the steps that lead to it, which no file can say.
pub fn state(spec: &Spec, state: StateId) -> Cow<'_, str> {
    if spec.runs.is_named(state) {
        id(&spec.states[state])
    } else {
        spec.states[state].as_str().into()
    }
}

/// "at q", "at the start", "after load work".
pub fn at(spec: &Spec, id: StateId) -> String {
    match (spec.runs.is_named(id), id == spec.initial) {
        (true, _) => format!("at {}", state(spec, id)),
        (false, true) => "at the start".into(),
        (false, false) => format!("after {}", state(spec, id)),
    }
}

/// As a statement if both ends have names, and else as "work after load".
pub fn arc(spec: &Spec, arc: &SpecArc) -> String {
    let multiset = &spec.steps[arc.step];
    match spec.runs.is_named(arc.source) && spec.runs.is_named(arc.target) {
        true => format!(
            "{} -{}-> {}",
            state(spec, arc.source),
            step(spec, multiset),
            state(spec, arc.target)
        ),
        false => format!("{} {}", bare_step(spec, multiset), at(spec, arc.source)),
    }
}

/// Names for a net's places that need no context. An object's own does not say where it is.
pub struct Objects<'a> {
    net: &'a Net,
    counts: FxHashMap<&'a str, usize>,
}

impl<'a> Objects<'a> {
    pub fn of(net: &'a Net) -> Self {
        let mut counts = FxHashMap::default();
        net.places.iter().for_each(|it| *counts.entry(it.name.as_str()).or_default() += 1);
        Self { net, counts }
    }

    pub fn is_shared(&self, place: PlaceId) -> bool {
        self.counts[self.net.places[place].name.as_str()] > 1
    }

    /// `a`, `a in cell` or `a outside`.
    pub fn name(&self, id: PlaceId) -> String {
        let place = &self.net.places[id];
        match (self.is_shared(id), place.is_outside) {
            (false, _) => name(&place.name).into_owned(),
            (_, true) => format!("{} outside", name(&place.name)),
            _ => format!(
                "{} in {}",
                name(&place.name),
                self::id(self.net.membranes.name(place.home))
            ),
        }
    }
}

/// An item of a side of a transition in the membrane `from`.
pub fn item(net: &Net, from: MembraneId, place: PlaceId, count: Count) -> String {
    let (text, to) = (counted(count, &net.places[place].name), net.places[place].home);
    match net.notation {
        Notation::System if net.is_out_of(from, place) => text + " out",
        Notation::System if from != to => format!("{text} in {}", id(net.membranes.name(to))),
        _ => text,
    }
}

pub fn side(net: &Net, from: MembraneId, side: &Multiset<PlaceId>) -> String {
    if side.is_empty() {
        "{}".into()
    } else {
        joined(side.iter().map(|(place, count)| item(net, from, place, count)))
    }
}

/// `r: a -> b if c`, without the keyword.
pub fn rule(net: &Net, id: ActionId) -> String {
    let it = &net.transitions[id];
    let mut text = format!(
        "{}: {} -> {}",
        name(&it.name),
        side(net, it.home, it.takes()),
        side(net, it.home, it.gives())
    );
    text += if it.dissolves { " dissolves" } else { "" };
    for (word, guard) in [("if", it.side(Side::Promoters)), ("unless", it.side(Side::Inhibitors))] {
        if !guard.is_empty() {
            text += &format!(" {word} {}", side(net, it.home, guard));
        }
    }
    text
}

pub fn transition(net: &Net, id: ActionId) -> String {
    format!("{} {}", net.notation.transition_word(), rule(net, id))
}

/// `a, b > c`, with the rules named by `named`.
pub fn chain(chain: &Chain, named: impl Fn(ActionId) -> String) -> String {
    let levels: Vec<String> =
        chain.iter().map(|level| joined(level.iter().map(|&it| named(it)))).collect();
    levels.join(" > ")
}

/// A place as an item of a `place` or `objects` statement; `None` for an object that is absent.
pub fn holding(net: &Net, place: PlaceId) -> Option<String> {
    let place = &net.places[place];
    match (net.notation, place.tokens) {
        (Notation::Net, 0) => Some(name(&place.name).into_owned()),
        (Notation::Net, tokens) => Some(format!("{} = {tokens}", name(&place.name))),
        (Notation::System, tokens) => (tokens > 0).then(|| counted(tokens, &place.name)),
    }
}

/// A keyword with a list, over as many lines as it takes. An empty list gives none.
pub fn list(keyword: &str, items: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        let item = item.as_ref();
        match lines.last_mut() {
            None => lines.push(format!("{keyword} {item}")),
            Some(line) if line.len() + item.len() < WIDTH => line.extend([", ", item]),
            Some(line) => {
                line.push(',');
                lines.push(format!("{INDENT}{item}"));
            }
        }
    }
    lines
}

/// The membranes around their contents. The one membrane of a block that declares none is left out.
pub fn membranes(
    membranes: &Membranes,
    mut contents: impl FnMut(MembraneId) -> Vec<String>,
) -> Vec<String> {
    if !membranes.declared {
        return contents(MembraneId(0));
    }
    subtrees(membranes, &membranes.children(), &membranes.roots().collect::<Vec<_>>(), contents)
}

/// The same from these membranes down.
pub fn subtrees(
    membranes: &Membranes,
    children: &[Vec<MembraneId>],
    tops: &[MembraneId],
    mut contents: impl FnMut(MembraneId) -> Vec<String>,
) -> Vec<String> {
    let mut lines = Vec::new();
    let mut stack: Vec<(Option<MembraneId>, usize)> =
        tops.iter().rev().map(|&top| (Some(top), 0)).collect();
    while let Some((membrane, depth)) = stack.pop() {
        let pad = INDENT.repeat(depth);
        let Some(membrane) = membrane else {
            lines.push(pad + "}");
            continue;
        };
        let (header, inner) = (
            format!("{pad}{} {} {{", membranes.word(), id(membranes.name(membrane))),
            contents(membrane),
        );
        if inner.is_empty() && children[membrane].is_empty() {
            lines.push(header + "}");
            continue;
        }
        lines.push(header);
        lines.extend(inner.iter().map(|line| format!("{pad}{INDENT}{line}")));
        stack.push((None, depth));
        stack.extend(children[membrane].iter().rev().map(|&child| (Some(child), depth + 1)));
    }
    lines
}

/// A spec's membranes with their actions.
pub fn structure(spec: &Spec) -> Vec<String> {
    let located = spec.actions_by_membrane();
    membranes(&spec.membranes, |membrane| {
        list("actions", located[membrane].iter().map(|&it| name(&spec.actions[it].name)))
    })
}

fn settings(mode: Mode, semantics: Semantics) -> Vec<String> {
    let mut lines = vec![format!("mode {}", mode.name())];
    lines.extend((semantics == Semantics::Set).then(|| "semantics set".into()));
    lines
}

fn opened(header: String, lines: Vec<String>) -> String {
    lines.iter().fold(header + " {\n", |text, line| text + INDENT + line + "\n")
}

/// A state that is on no arc or run, not open and not initial is lost.
pub fn spec(spec: &Spec) -> String {
    let mut lines = settings(spec.mode, spec.semantics);
    lines.extend(list("allow", spec.allow.names()));
    lines.extend(list("require", spec.require.names()));
    lines
        .extend((spec.equivalence == Equivalence::Language).then(|| "equivalence language".into()));
    if spec.membranes.declared || spec.used_actions().contains(&false) {
        lines.extend(structure(spec));
    }
    let states: Vec<Cow<str>> = spec.states.iter().map(|state| id(state)).collect();
    let is_named = spec.runs.is_named(spec.initial);
    lines.extend(list("initial", states.get(spec.initial.0 as usize).filter(|_| is_named)));
    let open = ids(states.len()).filter(|&it: &StateId| spec.open[it] && !spec.runs.is_tight(it));
    lines.extend(list("open", open.map(|it| &states[it])));
    let mut text = opened(format!("spec {}", name(&spec.name)), lines);
    let steps: Vec<String> = spec.steps.iter().map(|it| step(spec, it)).collect();
    let mut is_loose = vec![!spec.runs.list.is_empty(); states.len()];
    for (_, arc) in indexed(&spec.arcs).filter(|it| spec.runs.is_stated(it.0)) {
        (is_loose[arc.source], is_loose[arc.target]) = (false, false);
        text.extend([
            INDENT,
            &states[arc.source],
            " -",
            &steps[arc.step],
            "-> ",
            &states[arc.target],
            "\n",
        ]);
    }
    // Beside runs, a state is closed only if an arc statement names it.
    for state in ids(states.len()).filter(|&it: &StateId| is_loose[it] && !spec.open[it]) {
        text += &format!("{INDENT}{0} -{{}}-> {0}\n", states[state]);
    }
    let runs = spec.runs.list.iter().map(|it| run(spec, &it.points, |arc| spec.step_of(arc)));
    runs.fold(text, |text, run| text + INDENT + &run + "\n") + "}\n"
}

/// The lines between a net's braces.
pub fn net_body(net: &Net) -> Vec<String> {
    let (places, transitions) = (net.places_by_membrane(), net.transitions_by_membrane());
    let (mut lines, chains) = (settings(net.mode, net.semantics), net.chains_by_membrane());
    lines.extend(net.priorities.is_weak.then(|| "priorities weak".into()));
    lines.extend(net.has_environment.then(|| "environment".into()));
    let named = |rule: ActionId| name(&net.transitions[rule].name).into_owned();
    lines.extend(membranes(&net.membranes, |membrane| {
        let held = places[membrane].iter().filter_map(|&place| holding(net, place));
        let mut lines = list(net.notation.pick("place", "objects"), held);
        lines.extend(transitions[membrane].iter().map(|&id| transition(net, id)));
        lines.extend(chains[membrane].iter().map(|it| format!("priority {}", chain(it, named))));
        lines
    }));
    lines
}

pub fn net(net: &Net) -> String {
    let realises =
        net.realises.as_ref().map(|spec| format!(" realises {}", name(spec))).unwrap_or_default();
    opened(format!("{} {}{realises}", net.notation.word(), name(&net.name)), net_body(net)) + "}\n"
}

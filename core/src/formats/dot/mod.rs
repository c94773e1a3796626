//! Pictures of blocks in Graphviz's language, for the command line and the preview alike.
//!
//! Elements carry an `id` (see [`Part`]) and a `class`. The colours suit a white page; the preview
//! restyles the classes to follow the editor's theme.

mod net;
mod spec;
mod system;

use std::collections::VecDeque;

use crate::document::Model;
use crate::model::{ActionId, ArcId, Count, MembraneId, Membranes, Notation, PlaceId, StateId};
use crate::synthesis::Failure;

const FAULT: &str = "#d1242f";
const CAUSE: &str = "#bc6c00";
const LIT: &str = "#cfe8ff";

/// Something in a picture that can be pointed at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    State(StateId),
    Arc(ArcId),
    Place(PlaceId),
    Transition(ActionId),
    Membrane(MembraneId),
    /// The line that lists a membrane's objects.
    Objects(MembraneId),
}

impl Part {
    pub fn id(self) -> String {
        match self {
            Part::State(id) => format!("s{}", id.0),
            Part::Arc(id) => format!("e{}", id.0),
            Part::Place(id) => format!("p{}", id.0),
            Part::Transition(id) => format!("t{}", id.0),
            Part::Membrane(id) => format!("m{}", id.0),
            Part::Objects(id) => format!("o{}", id.0),
        }
    }
}

/// What to show besides the block itself.
#[derive(Clone, Debug, Default)]
pub struct Scene<'a> {
    pub failures: &'a [Failure],
    /// The spec's state in a run.
    pub current: Option<StateId>,
    /// In place of the initial marking.
    pub marking: Option<&'a [Count]>,
    /// The transitions that are in some enabled step.
    pub enabled: Vec<ActionId>,
    /// Beyond about so many states, nodes or rules, only those around `focus` are drawn, or else
    /// those around the first fault.
    pub cap: Option<usize>,
    pub focus: Option<Part>,
}

#[derive(Clone, Debug, Default)]
pub struct Picture {
    pub dot: String,
    pub parts: Vec<Part>,
    /// Says what was left out, if anything was.
    pub note: Option<String>,
}

impl Picture {
    fn line(&mut self, line: impl AsRef<str>) {
        self.dot.extend(["  ", line.as_ref(), "\n"]);
    }

    /// Records the part, and returns its id.
    fn part(&mut self, part: Part) -> String {
        self.parts.push(part);
        part.id()
    }

    /// Nested rounded boxes around what `fill` draws in each of the `shown` membranes.
    fn membranes(
        &mut self,
        membranes: &Membranes,
        shown: &[bool],
        fill: &mut dyn FnMut(&mut Self, MembraneId),
    ) {
        let children = membranes.children();
        let mut stack: Vec<_> = membranes.roots().map(|root| Some((root, 0))).collect();
        stack.reverse();
        while let Some(entry) = stack.pop() {
            let Some((id, depth)) = entry else {
                self.line("}");
                continue;
            };
            if !shown[id] {
                continue;
            }
            let (part, shade) = (self.part(Part::Membrane(id)), ["#f6f8fa", "#e6ebf1"][depth % 2]);
            let style = if membranes.flat { "rounded,filled,dashed" } else { "rounded,filled" };
            self.line(format!("subgraph cluster_{part} {{"));
            self.line(format!(
                r##"id="{part}"; class="membrane"; label=<<b>{}</b>>; labeljust=r; style="{style}"; fillcolor="{shade}"; color="#8c959f"; penwidth=1.5; margin=14;"##,
                html(membranes.name(id))
            ));
            fill(self, id);
            stack.push(None);
            stack.extend(children[id].iter().rev().map(|&child| Some((child, depth + 1))));
        }
    }
}

pub fn draw(model: &Model, scene: &Scene) -> Picture {
    let mut picture =
        Picture { dot: format!("digraph {} {{\n", quoted(model.name())), ..Picture::default() };
    picture.line(r#"graph [fontname="Helvetica", fontsize=13, pad=0.15, tooltip=" "];"#);
    picture.line(r#"node [fontname="Helvetica", fontsize=13];"#);
    picture.line(r#"edge [fontname="Helvetica", fontsize=12, arrowsize=0.8];"#);
    match model {
        Model::Spec(it) => spec::draw(&mut picture, it, scene),
        Model::Net(it) if it.notation == Notation::Net => net::draw(&mut picture, it, scene),
        Model::Net(it) => system::draw(&mut picture, it, scene),
    }
    picture.dot += "}\n";
    picture
}

/// Text for an HTML-like label. Graphviz would expand `\N` even there.
fn html(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\\' => escaped += "\\\\",
            '\u{FFFE}' | '\u{FFFF}' => escaped.push('\u{FFFD}'),
            _ => escaped.push(if character.is_control() { '\u{FFFD}' } else { character }),
        }
    }
    if escaped.trim().is_empty() { "&nbsp;".into() } else { escaped }
}

/// A quoted string, where Graphviz reads the same escapes.
fn quoted(text: &str) -> String {
    format!("\"{}\"", html(text))
}

/// Which of `count` nodes are among the `most` nearest to the seeds, along links in either direction.
fn neighbourhood(
    count: usize,
    links: impl Iterator<Item = (usize, usize)>,
    seeds: &[usize],
    most: usize,
) -> Vec<bool> {
    if count <= most {
        return vec![true; count];
    }
    let mut neighbours = vec![Vec::new(); count];
    for (a, b) in links {
        for (from, to) in [(a, b), (b, a)] {
            if neighbours[from].len() < most {
                neighbours[from].push(to);
            }
        }
    }
    let (mut shown, mut left) = (vec![false; count], most);
    let mut queue: VecDeque<usize> = seeds.iter().copied().filter(|&seed| seed < count).collect();
    while let Some(node) = queue.pop_front().filter(|_| left > 0) {
        if !std::mem::replace(&mut shown[node], true) {
            left -= 1;
            queue.extend(&neighbours[node]);
        }
    }
    shown
}

/// The membranes of `homes`, with all those around them.
fn enclosing(membranes: &Membranes, homes: impl Iterator<Item = MembraneId>) -> Vec<bool> {
    let mut shown = vec![false; membranes.count()];
    homes.flat_map(|home| membranes.ancestry(home)).for_each(|id| shown[id] = true);
    shown
}

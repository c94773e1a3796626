//! A picture as it is written, and what all kinds of it share.

use super::scene::Part;
use crate::formats::captions::Captions;
use crate::model::{MembraneId, Membranes};

pub(super) const FAULT: &str = "#d1242f";
pub(super) const CAUSE: &str = "#bc6c00";
pub(super) const ADDED: &str = "#1a7f37";
pub(super) const LIT: &str = "#cfe8ff";
const SHADES: [&str; 2] = ["#f6f8fa", "#e6ebf1"];
/// The characters of a membrane's name that are shown.
const MEMBRANE_LENGTH: usize = 30;

#[derive(Clone, Debug, Default)]
pub struct Picture {
    pub dot: String,
    pub parts: Vec<Part>,
    /// By id: the whole of each label that is cut short.
    pub tips: Vec<(String, String)>,
    /// Says what was left out, if anything was.
    pub note: Option<String>,
}

impl Picture {
    pub(super) fn styled(name: &str) -> Self {
        let mut picture = Self { dot: format!("digraph {} {{\n", quoted(name)), ..Self::default() };
        picture.line(r#"graph [fontname="Helvetica", fontsize=13, pad=0.15, tooltip=" "];"#);
        picture.line(r#"node [fontname="Helvetica", fontsize=13];"#);
        picture.line(r#"edge [fontname="Helvetica", fontsize=12, arrowsize=0.8];"#);
        picture
    }

    pub(super) fn line(&mut self, line: impl AsRef<str>) {
        self.dot.extend(["  ", line.as_ref(), "\n"]);
    }

    /// Records the part, and returns its id.
    pub(super) fn part(&mut self, part: Part) -> String {
        self.parts.push(part);
        part.id()
    }

    /// A node's name as a label, beside a chip that counts its `hidden` arcs. The chip's id is `x`
    /// and the node's.
    pub(super) fn label(
        &mut self,
        id: &str,
        name: &str,
        captions: &Captions,
        hidden: usize,
    ) -> String {
        self.tips.extend(captions.is_altered(name).then(|| (id.to_owned(), name.to_owned())));
        Self::chipped(id, &[captions.get(name)], hidden)
    }

    /// The same for some lines of text.
    pub(super) fn chipped(id: &str, lines: &[impl AsRef<str>], hidden: usize) -> String {
        let lines: Vec<String> = lines.iter().map(|it| html(it.as_ref())).collect();
        if hidden == 0 {
            return format!("\"{}\"", lines.join("\\n"));
        }
        let (caption, shade) = (lines.join("<br/>"), SHADES[1]);
        format!(
            r#"<<table border="0" cellspacing="0" cellpadding="2"><tr><td>{caption}&nbsp;</td><td id="x{id}" tooltip=" " bgcolor="{shade}"><font point-size="12">+{hidden}</font></td></tr></table>>"#
        )
    }

    /// Nested rounded boxes around what `fill` draws in each of the `shown` membranes.
    pub(super) fn membranes(
        &mut self,
        membranes: &Membranes,
        shown: &[bool],
        gone: &[MembraneId],
        fill: &mut dyn FnMut(&mut Self, MembraneId),
    ) {
        let (children, captions) = (membranes.children(), membrane_captions(membranes));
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
            // What has dissolved is one with its surroundings.
            let depth = depth - usize::from(gone.contains(&id));
            let (part, shade) = (self.part(Part::Membrane(id)), SHADES[depth % 2]);
            let style = if membranes.flat || gone.contains(&id) {
                "rounded,filled,dashed"
            } else {
                "rounded,filled"
            };
            self.line(format!("subgraph cluster_{part} {{"));
            self.line(format!(
                r##"id="{part}"; class="membrane"; label=<<b>{}</b>>; labeljust=r; style="{style}"; fillcolor="{shade}"; color="#8c959f"; penwidth=1.5; margin=14;"##,
                html(captions.get(membranes.name(id)))
            ));
            fill(self, id);
            stack.push(None);
            stack.extend(children[id].iter().rev().map(|&child| Some((child, depth + 1))));
        }
    }
}

pub(super) fn membrane_captions(membranes: &Membranes) -> Captions<'_> {
    Captions::of(membranes.ids().map(|id| membranes.name(id)), MEMBRANE_LENGTH)
}

/// The attributes of a line in this class and colour.
pub(super) fn marked(class: &str, colour: &str) -> String {
    format!(r#", class="{class}", color="{colour}", fontcolor="{colour}", penwidth=1.8"#)
}

/// Text for an HTML-like label. Graphviz would expand `\N` even there.
pub(super) fn html(text: &str) -> String {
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
pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", html(text))
}

/// The membranes of `homes`, with all those around them.
pub(super) fn enclosing(
    membranes: &Membranes,
    homes: impl Iterator<Item = MembraneId>,
) -> Vec<bool> {
    let mut shown = vec![false; membranes.count()];
    homes.flat_map(|home| membranes.ancestry(home)).for_each(|id| shown[id] = true);
    shown
}

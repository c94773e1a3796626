//! The picture as it is written, and membranes around what they hold.

use super::text::Typesetter;
use crate::model::{MembraneId, Membranes};

const STYLES: &str = "  >=stealth, auto, font=\\small,
  state/.style={draw, rounded corners, minimum size=6mm},
  place/.style={draw, circle, minimum size=6mm, inner sep=0pt},
  transition/.style={draw, minimum size=6mm},
  guard/.style={draw, circle, inner sep=1.5pt, pos=1, auto=false},
  membrane/.style={draw, thick, rounded corners=3mm}";
/// The membranes without children that stand side by side.
const ABREAST: usize = 3;

#[derive(Default)]
pub(super) struct Canvas {
    body: String,
}

impl Canvas {
    pub fn line(&mut self, line: impl AsRef<str>) {
        self.body.extend(["  ", line.as_ref(), "\n"]);
    }

    pub fn finish(self) -> String {
        format!(
            "% Problems \\usepackage{{tikz}}.\n\\begin{{tikzpicture}}[\n{STYLES}]\n{}\\end{{tikzpicture}}\n",
            self.body
        )
    }

    /// `fill` draws a membrane's own contents to the right of the origin and below it. TeX measures
    /// them, so each box is placed by the corners of those before it.
    pub fn membranes(
        &mut self,
        membranes: &Membranes,
        fill: &mut dyn FnMut(&mut Self, MembraneId),
    ) {
        let names = Typesetter::of(membranes.nodes.iter().map(|it| &it.name));
        let mut nest =
            Nest { canvas: self, membranes, children: membranes.children(), names, fill };
        nest.siblings(&membranes.roots().collect::<Vec<_>>(), "(0,0)".into());
    }
}

struct Nest<'a> {
    canvas: &'a mut Canvas,
    membranes: &'a Membranes,
    children: Vec<Vec<MembraneId>>,
    names: Typesetter<'a>,
    fill: &'a mut dyn FnMut(&mut Canvas, MembraneId),
}

impl Nest<'_> {
    /// In rows, from a point down.
    fn siblings(&mut self, siblings: &[MembraneId], mut start: String) {
        let are_leaves = siblings.iter().all(|&it| self.children[it].is_empty());
        for row in siblings.chunks(if are_leaves { ABREAST } else { 1 }) {
            for &membrane in row {
                self.membrane(membrane, &start);
                start = format!("([shift={{(0.7,-0.3)}}]m{}.north east)", membrane.0);
            }
            self.enclose(format!("row{}", row[0].0), row.iter().map(|it| format!("m{}", it.0)));
            start = format!("([shift={{(0.3,-0.6)}}]row{}.south west)", row[0].0);
        }
    }

    fn membrane(&mut self, id: MembraneId, start: &str) {
        let (number, name) = (id.0, self.names.name(self.membranes.name(id)));
        self.canvas
            .line(format!("\\begin{{scope}}[shift={{{start}}}, local bounding box=own{number}]"));
        self.canvas
            .line(format!("\\node[anchor=north west, inner sep=0pt] at (0,0) {{${name}$}};"));
        (self.fill)(self.canvas, id);
        self.canvas.line("\\end{scope}");
        let children = self.children[id].clone();
        self.siblings(&children, format!("([shift={{(0.3,-0.6)}}]own{number}.south west)"));
        let boxes = children.iter().map(|it| format!("m{}", it.0)).chain([format!("own{number}")]);
        self.enclose(format!("in{number}"), boxes);
        let dashed = if self.membranes.flat { ", dashed" } else { "" };
        self.canvas.line(format!(
            "\\scoped[local bounding box=m{number}] \\draw[membrane{dashed}] ([shift={{(-0.3,0.3)}}]in{number}.north west) rectangle ([shift={{(0.3,-0.3)}}]in{number}.south east);"
        ));
    }

    /// Names the box around some others. Nested scopes would do, but TeX runs out of them.
    fn enclose(&mut self, name: String, boxes: impl Iterator<Item = String>) {
        let corners: String =
            boxes.map(|it| format!(" ({it}.north west) ({it}.south east)")).collect();
        self.canvas.line(format!("\\scoped[local bounding box={name}] \\path{corners};"));
    }
}

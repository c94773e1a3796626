//! A net's nodes and arcs from all its pages, with WoPeD's subprocesses flattened.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialects;
use super::xml::Element;
use crate::formats::reading::Read;
use crate::formats::scanner::unsupported;

#[derive(Default)]
pub(super) struct Nodes<'a> {
    pub places: Vec<&'a Element>,
    pub transitions: Vec<&'a Element>,
    pub references: Vec<&'a Element>,
    pub arcs: Vec<&'a Element>,
    /// By place: the id of its page.
    pages: Vec<&'a str>,
    /// The pages that hold a transition.
    active: FxHashSet<&'a str>,
}

impl<'a> Nodes<'a> {
    pub fn of(net: &'a Element, is_plain: bool) -> Read<Self> {
        let mut nodes = Self::default();
        nodes.gather(net, "", is_plain)?;
        nodes.flatten()?;
        Ok(nodes)
    }

    fn gather(&mut self, element: &'a Element, page: &'a str, is_plain: bool) -> Read<()> {
        for child in &element.children {
            let list = match &*child.name {
                "place" => {
                    self.pages.push(page);
                    &mut self.places
                }
                "transition" => {
                    self.active.insert(page);
                    &mut self.transitions
                }
                "referencePlace" | "referenceTransition" => &mut self.references,
                "arc" | "inputArc" | "outputArc" | "inhibitorArc" => &mut self.arcs,
                "transportArc" => return Err(unsupported(child.span, "transport arcs")),
                "resetArc" => return Err(unsupported(child.span, "reset arcs")),
                name @ ("page" | "net") => {
                    let own = child.attribute("id").filter(|_| name == "page");
                    self.gather(child, own.unwrap_or(page), is_plain)?;
                    continue;
                }
                // The survey has seen to the rest.
                _ => continue,
            };
            dialects::check_node(child, is_plain)?;
            list.push(child);
        }
        Ok(())
    }

    /// A subprocess is a transition with a page of the same id. The page repeats the places around
    /// the transition, and takes its place unless it has no transition of its own.
    fn flatten(&mut self) -> Read<()> {
        let id = |element: &'a Element| element.attribute("id").unwrap_or_default();
        let subprocesses = self.transitions.iter().filter(|it| is_subprocess(it));
        let mut borders: FxHashMap<&str, FxHashSet<&str>> =
            subprocesses.map(|it| (id(it), FxHashSet::default())).collect();
        let mut kept = Vec::new();
        for &arc in &self.arcs {
            let [source, target] =
                ["source", "target"].map(|it| arc.attribute(it).unwrap_or_default());
            let mut is_replaced = false;
            for (transition, place) in [(source, target), (target, source)] {
                if let Some(border) = borders.get_mut(transition) {
                    border.insert(place);
                    is_replaced |= self.active.contains(transition);
                }
            }
            if !is_replaced {
                kept.push(arc);
            } else if dialects::arc(arc)? != (None, 1) {
                return Err(unsupported(arc.span, "weights or guards around a subprocess"));
            }
        }
        self.arcs = kept;
        self.transitions
            .retain(|&it| !(borders.contains_key(id(it)) && self.active.contains(id(it))));
        let mut pages = self.pages.iter();
        self.places.retain(|&place| {
            !pages
                .next()
                .and_then(|page| borders.get(page))
                .is_some_and(|it| it.contains(id(place)))
        });
        Ok(())
    }
}

fn is_subprocess(transition: &Element) -> bool {
    let mut data =
        transition.all("toolspecific").filter(|it| it.attribute("tool") == Some("WoPeD"));
    data.any(|it| it.label("subprocess").is_some_and(|it| it.0 == "true"))
}

//! What may stand where. Whatever is neither read nor known to be harmless is named in a warning, or
//! refused if the behaviour is sure to depend on it.

use std::collections::BTreeSet;

use super::xml::Element;
use crate::diagnostic::{Code, Diagnostic};
use crate::formats::reading::Read;
use crate::formats::scanner::{lossy, syntax, unsupported};
use crate::text::excerpt;

/// Graphics, tool data and documentation, anywhere and with anything in them.
const HARMLESS: &str = "name graphics toolspecific toolSpecific description documentation comment \
    comments note notes labels position arcpath orientation tagged";
const HARMLESS_ATTRIBUTES: &str = "id name xmlns version x y positionX positionY nameOffsetX \
    nameOffsetY markingOffsetX markingOffsetY displayName angle infiniteServer invisible player";
/// The labels that are read, each as one value.
const LABELS: &str = "initialMarking marking inscription weight capacity invariant urgent priority \
    timed type arctype";
const NODES: &str = "place transition referencePlace referenceTransition arc inputArc outputArc \
    inhibitorArc transportArc resetArc";
/// TAPAAL writes these in plain nets too.
const HIGH_LEVEL: &str = "declaration type hlinitialMarking hlinscription condition";

fn is_in(list: &str, name: &str) -> bool {
    list.split_whitespace().any(|it| it == name)
}

/// What an element may have besides the harmless: children that are looked into, others that have
/// been dealt with or mean nothing for the graph, and attributes.
fn allowed(name: &str) -> (&'static str, &'static str, &'static str) {
    match name {
        "pnml" => ("net", "feature query k-bound constant shared-place shared-transition", ""),
        "net" | "page" => ("page net", "finalmarkings token tokenclass stategroup", "type active"),
        "place" => {
            ("initialMarking marking capacity invariant", "", "initialMarking invariant capacity")
        }
        "transition" => ("priority timed urgent", "rate infiniteServer", "priority timed urgent"),
        "referencePlace" | "referenceTransition" => ("", "", "ref"),
        _ if is_in(NODES, name) => {
            ("inscription weight type arctype", "", "source target type inscription weight")
        }
        _ => ("text value token", "", "value"),
    }
}

#[derive(Default)]
pub(super) struct Survey {
    pub warnings: Vec<Diagnostic>,
    reported: BTreeSet<String>,
}

impl Survey {
    /// Looks at the element and all in it but the nets of the root.
    pub fn visit(&mut self, element: &Element, is_plain: bool) -> Read<()> {
        let own = &*element.name;
        let (inner, settled, attributes) = allowed(own);
        self.attributes(element, attributes)?;
        if element.has_text() && (is_in(NODES, own) || is_in("pnml net page", own)) {
            self.warn(element, format!("the text in `<{own}>` is left out"));
        }
        let mut labels = BTreeSet::new();
        for child in &element.children {
            match &*child.name {
                "net" if own == "pnml" => {}
                name if is_in(NODES, name) && is_in("net page", own) => {
                    self.visit(child, is_plain)?
                }
                name if is_in(inner, name) => {
                    let is_single = is_in(LABELS, name) || is_in("text value", name);
                    if is_single && !labels.insert(name) {
                        return Err(syntax(child.span, format!("`<{name}>` is given twice")));
                    }
                    self.visit(child, is_plain)?;
                }
                name if is_in(HARMLESS, name) || is_in(settled, name) => {}
                name if is_plain && is_in(HIGH_LEVEL, name) => {}
                _ => self.unknown(child, own)?,
            }
        }
        Ok(())
    }

    fn attributes(&mut self, element: &Element, allowed: &str) -> Read<()> {
        for name in element.attribute_names() {
            let value = element.attribute(name).unwrap_or_default();
            match name {
                "guard" | "condition" if is_true(value) => {}
                "guard" | "condition" => return Err(unsupported(element.span, GUARDS)),
                "active" if value == "false" => {
                    self.warn(element, "this net is switched off in its tool".into())
                }
                _ if is_in(allowed, name) || is_in(HARMLESS_ATTRIBUTES, name) => {}
                _ if ["xmlns:", "xml:", "xsi:"].iter().any(|it| name.starts_with(it)) => {}
                _ => self.warn(
                    element,
                    format!("the attribute `{}` is not understood, and is left out", excerpt(name)),
                ),
            }
        }
        Ok(())
    }

    fn unknown(&mut self, element: &Element, around: &str) -> Read<()> {
        let (name, span) = (excerpt(&element.name), element.span);
        let is_empty = element.children.is_empty() && element.attribute_names().next().is_none();
        let message = match &*element.name {
            _ if has_nodes(element) => {
                let message = match is_in(NODES, &name) {
                    true => format!("`<{name}>` cannot stand in `<{around}>`"),
                    false => format!("`<{name}>` is not understood, and part of the net is in it"),
                };
                let hint = "places, transitions and arcs stand in a `<net>` or a `<page>`";
                return Err(Diagnostic::new(Code::Unsupported, span, message).hint(hint).into());
            }
            "guard"
                if is_true(
                    element.child("expression").unwrap_or(element).value().unwrap_or("?"),
                ) =>
            {
                return Ok(());
            }
            "guard" | "variables" if is_empty && !element.has_text() => return Ok(()),
            "guard" => return Err(unsupported(span, GUARDS)),
            "variables" | "variable" | "readVariable" | "writeVariable" => {
                "data variables are left out".into()
            }
            "finalMarking" => "final markings are left out".into(),
            _ => format!("`<{name}>` is not understood in `<{around}>`, and is left out"),
        };
        self.warn(element, message);
        Ok(())
    }

    /// Each message is given once, at its first place.
    fn warn(&mut self, element: &Element, message: String) {
        if self.reported.insert(message.clone()) {
            self.warnings.push(lossy(element.span, message));
        }
    }
}

const GUARDS: &str = "guards on transitions";

fn is_true(guard: &str) -> bool {
    guard.trim().is_empty() || guard.trim().eq_ignore_ascii_case("true")
}

fn has_nodes(element: &Element) -> bool {
    is_in(NODES, &element.name) || element.children.iter().any(has_nodes)
}

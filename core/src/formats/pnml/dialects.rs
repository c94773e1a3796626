//! How each tool writes counts and kinds of arc, and which of their features we must refuse.

use super::xml::Element;
use crate::formats::reading::Read;
use crate::formats::scanner::{count, unsupported};
use crate::model::{Count, Side};
use crate::text::{Span, excerpt};

const COLOURED: &str = "coloured nets";
const TIMED: &str = "timed nets";

/// `1`, or PIPE's `Default,1` with one pair for each class of token.
pub(super) fn number((text, span): (&str, Span)) -> Read<Count> {
    let parts: Vec<&str> = text.split(',').map(str::trim).collect();
    if !parts.len().is_multiple_of(2) || parts[0].bytes().all(|it| it.is_ascii_digit()) {
        return signed(text, span);
    }
    let mut plain = 0;
    for pair in parts.chunks(2) {
        match (pair[0], signed(pair[1], span)?) {
            ("Default", tokens) => plain = tokens,
            (_, 0) => {}
            _ => {
                return Err(unsupported(
                    span,
                    "coloured nets (tokens of a class other than `Default`)",
                ));
            }
        }
    }
    Ok(plain)
}

/// XML Schema lets a number that is not negative have a sign.
fn signed(text: &str, span: Span) -> Read<Count> {
    let zero = text.strip_prefix('-').filter(|digits| digits.bytes().all(|it| it == b'0'));
    count(zero.or(text.strip_prefix('+')).unwrap_or(text), span)
}

/// Returns whether high-level annotations are to be ignored: TAPAAL writes them in plain nets too.
pub(super) fn check_net(root: &Element, net: &Element) -> Read<bool> {
    let kind = net.attribute("type").unwrap_or("").to_lowercase();
    let feature = |name| root.child("feature").and_then(|it| it.attribute(name));
    if ["symmetric", "highlevel", "hlpn", "colo"].iter().any(|it| kind.contains(it))
        || feature("isColored") == Some("true")
    {
        return Err(unsupported(net.span, COLOURED));
    }
    match root.child("shared-place").or(root.child("shared-transition")) {
        Some(shared) if root.all("net").count() > 1 => {
            Err(unsupported(shared.span, "nodes that several nets share"))
        }
        _ => Ok(feature("isColored") == Some("false")),
    }
}

pub(super) fn check_node(node: &Element, is_plain: bool) -> Read<()> {
    let high_level = ["hlinitialMarking", "hlinscription", "condition"]
        .into_iter()
        .find_map(|it| node.child(it));
    if let Some(annotation) = high_level.filter(|_| !is_plain) {
        return Err(unsupported(annotation.span, COLOURED));
    }
    for label in
        ["initialMarking", "marking", "inscription"].into_iter().filter_map(|name| node.child(name))
    {
        let mut contents =
            label.children.iter().filter(|it| !["graphics", "toolspecific"].contains(&&*it.name));
        let is_known =
            contents.next().is_none_or(|it| ["text", "value", "token"].contains(&&*it.name));
        if !is_known || label.all("token").count() > 1 {
            return Err(unsupported(label.span, "markings or weights other than one number"));
        }
    }
    if let Some((_, span)) = node.label("capacity").filter(|it| it.0 != "0") {
        return Err(unsupported(span, "capacities of places"));
    }
    let is_bounded = |name, free: &str| {
        node.label(name).is_some_and(|it| it.0.replace(char::is_whitespace, "") != free)
    };
    if is_bounded("invariant", "<inf")
        || is_bounded("urgent", "false")
        || node.child("delay").is_some()
    {
        return Err(unsupported(node.span, TIMED));
    }
    Ok(())
}

/// A property of a transition in the stochastic nets of ProM and pm4py.
fn property<'a>(transition: &'a Element, key: &str) -> Option<&'a str> {
    let data = transition
        .all("toolspecific")
        .find(|it| it.attribute("tool") == Some("StochasticPetriNet"))?;
    data.all("property").find(|it| it.attribute("key") == Some(key))?.value()
}

/// Whether the transition is timed rather than immediate, if the file says.
pub(super) fn is_timed(transition: &Element) -> Option<bool> {
    transition
        .label("timed")
        .map(|it| it.0 == "true")
        .or_else(|| Some(property(transition, "distributionType")? != "IMMEDIATE"))
}

/// Immediate transitions come before timed ones, so a mix of them is a priority too.
pub(super) fn check_priorities(transitions: &[&Element]) -> Read<()> {
    let ranks = transitions.iter().map(|it| {
        (
            (
                it.label("priority").map(|it| it.0).or_else(|| property(it, "priority")),
                is_timed(it),
            ),
            it.span,
        )
    });
    let mut stated = ranks.filter(|it| it.0 != (None, None));
    let first = stated.next().map(|it| it.0);
    stated
        .find(|it| Some(it.0) != first)
        .map_or(Ok(()), |(_, span)| Err(unsupported(span, "priorities")))
}

/// The guard that an arc stands for, if it is not an ordinary one, and its weight.
pub(super) fn arc(arc: &Element) -> Read<(Option<Side>, Count)> {
    let mut guard = (&*arc.name == "inhibitorArc").then_some(Side::Inhibitors);
    let own = arc.attribute("type").map(|it| (it, arc.span));
    let stated = ["type", "arctype"]
        .into_iter()
        .filter_map(|name| arc.child(name))
        .filter_map(|it| Some((it.value()?, it.span)));
    for (kind, span) in stated.chain(own) {
        match kind.to_lowercase().as_str() {
            "normal" | "timed" | "" => {}
            "inhibitor" | "tapninhibitor" => guard = Some(Side::Inhibitors),
            "test" | "read" => guard = Some(Side::Promoters),
            other => return Err(unsupported(span, &format!("{} arcs", excerpt(other)))),
        }
    }
    // TAPAAL's inscription may be an interval of ages, with the weight beside it.
    let (interval, inscription) = match arc.label("inscription") {
        Some(text) if text.0.starts_with(['[', '(']) => (Some(text), None),
        other => (None, other),
    };
    if let Some((_, span)) =
        interval.filter(|it| it.0.replace(char::is_whitespace, "") != "[0,inf)")
    {
        return Err(unsupported(span, TIMED));
    }
    let weight = arc.label("weight").or(inscription).map_or(Ok(1), number)?;
    // PIPE gives its inhibitor arcs no weight, or zero.
    Ok((guard, if guard == Some(Side::Inhibitors) { weight.max(1) } else { weight }))
}

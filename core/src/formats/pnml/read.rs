//! From PNML elements to nets.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::dialects;
use super::nodes::Nodes;
use super::vocabulary::Survey;
use super::xml::{self, Element};
use crate::diagnostic::{Code, Diagnostic, quote};
use crate::document::{Block, Frame, NetBuilder};
use crate::formats::labels::names_of;
use crate::formats::reading::{Read, ReadOptions};
use crate::formats::scanner::{clean_name, frame, lossy, syntax};
use crate::limits;
use crate::model::{ActionId, MembraneId, Mode, Names, Notation, PlaceId, Semantics, Side};

pub fn read(text: &str, options: ReadOptions) -> Read<Vec<Block>> {
    let root = xml::parse(text)?;
    if &*root.name != "pnml" || root.child("net").is_none() {
        return Err(syntax(root.span, "expected a `<pnml>` element with a `<net>` in it"));
    }
    let (mut names, mut survey) = (Names::default(), Survey::default());
    let mut is_first = true;
    let block = |element: &Element| {
        let stated = element
            .label("name")
            .map(|it| it.0)
            .or(element.attribute("id"))
            .filter(|it| !it.trim().is_empty());
        let name = names.fresh(&clean_name(stated.unwrap_or(options.name)));
        let mut frame = frame(ReadOptions { name: &name, ..options }, element.span, Mode::Seq);
        ours(element).map_or(Ok(()), |data| settings(data, &mut frame, options))?;
        let is_plain = dialects::check_net(&root, element)?;
        let nodes = Nodes::of(element, is_plain)?;
        if std::mem::take(&mut is_first) {
            survey.visit(&root, is_plain)?;
        }
        survey.visit(element, is_plain)?;
        frame.diagnostics.append(&mut survey.warnings);
        net(element, &nodes, frame)
    };
    root.all("net").map(block).collect()
}

fn ours(element: &Element) -> Option<&Element> {
    element.all("toolspecific").find(|it| it.attribute("tool") == Some("memsyn"))
}

fn required<'a>(element: &'a Element, name: &str) -> Read<&'a str> {
    element.attribute(name).ok_or_else(|| {
        syntax(element.span, format!("`<{}>` needs the attribute `{name}`", element.name))
    })
}

fn settings(data: &Element, frame: &mut Frame, options: ReadOptions) -> Read<()> {
    let mut depths: Vec<usize> = Vec::new();
    for child in &data.children {
        let unknown = || syntax(child.span, format!("memsyn knows no such `<{}>`", child.name));
        match &*child.name {
            "mode" => {
                frame.mode =
                    options.mode.or(Some(child.value().and_then(Mode::named).ok_or_else(unknown)?))
            }
            "semantics" => {
                frame.semantics =
                    Some(child.value().and_then(Semantics::named).ok_or_else(unknown)?)
            }
            "membrane" | "locality" => {
                let earlier = |name| {
                    frame.find_membrane(&clean_name(name)).filter(|_| frame.membranes.declared)
                };
                let missing = || syntax(child.span, "a membrane's parent must come before it");
                let parent = child
                    .attribute("parent")
                    .map(|it| earlier(it).ok_or_else(missing))
                    .transpose()?;
                depths.push(parent.map_or(1, |it| depths[it] + 1));
                if depths.last() > Some(&limits::MEMBRANE_DEPTH) {
                    return Err(Diagnostic::too_deep(
                        "membranes",
                        limits::MEMBRANE_DEPTH,
                        child.span,
                    )
                    .into());
                }
                frame.membrane(
                    &clean_name(required(child, "name")?),
                    child.span,
                    parent,
                    &*child.name == "locality",
                );
            }
            _ => return Err(unknown()),
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
enum Node<'a> {
    Place(PlaceId),
    Transition(ActionId),
    Reference(&'a str),
}

fn net(element: &Element, nodes: &Nodes, frame: Frame) -> Read<Block> {
    dialects::check_priorities(&nodes.transitions)?;
    let mut builder = NetBuilder::new(frame, Notation::Net);
    if let Some(markings) = element
        .child("finalmarkings")
        .filter(|it| it.children.iter().any(|it| !it.children.is_empty()))
    {
        builder.frame.diagnostics.push(lossy(markings.span, "final markings are left out"));
    }
    if let Some(timed) = nodes.transitions.iter().find(|it| dialects::is_timed(it) == Some(true)) {
        builder.frame.diagnostics.push(lossy(timed.span, "firing rates are left out"));
    }
    let mut ids = FxHashMap::default();
    let mut register = |element, node| match ids.insert(required(element, "id")?, node) {
        Some(_) => Err(Diagnostic::new(
            Code::DuplicateName,
            element.span,
            "another node has this id already",
        )
        .into()),
        None => Read::Ok(()),
    };
    for (&element, name) in nodes.places.iter().zip(place_names(&nodes.places, &mut builder.frame)?)
    {
        let home = home(element, &mut builder);
        let place = builder.place(&name, element.span, home);
        if let Some(marking) = element.label("initialMarking").or_else(|| element.label("marking"))
        {
            builder.hold(place, dialects::number(marking)?, marking.1);
        }
        register(element, Node::Place(place))?;
    }
    for (&element, name) in nodes.transitions.iter().zip(transition_names(&nodes.transitions)?) {
        let home = home(element, &mut builder);
        register(element, Node::Transition(builder.transition(&name, element.span, home)))?;
    }
    for &element in &nodes.references {
        register(element, Node::Reference(required(element, "ref")?))?;
    }

    let mut guards = BTreeMap::new();
    for &arc in &nodes.arcs {
        let (guard, weight) = dialects::arc(arc)?;
        let ends = (resolve(&mut ids, arc, "source")?, resolve(&mut ids, arc, "target")?);
        let (transition, side, place) = match ends {
            (Node::Place(place), Node::Transition(transition)) => (transition, Side::Takes, place),
            (Node::Transition(transition), Node::Place(place)) => (transition, Side::Gives, place),
            _ => return Err(syntax(arc.span, "an arc joins a place and a transition")),
        };
        let Some(guard) = guard else {
            builder.flow(transition, side, place, weight, arc.span);
            continue;
        };
        // Two guards of a kind on one place do not add up: the stricter one counts.
        let (known, ..) =
            guards.entry((transition, guard as usize, place)).or_insert((weight, guard, arc.span));
        *known = if guard == Side::Promoters { weight.max(*known) } else { weight.min(*known) };
    }
    for ((transition, _, place), (threshold, side, span)) in guards {
        builder.flow(transition, side, place, threshold, span);
    }
    Ok(builder.finish())
}

fn home(node: &Element, builder: &mut NetBuilder) -> MembraneId {
    let stated = ours(node)
        .and_then(|data| data.child("in"))
        .and_then(|it| Some((it.attribute("membrane")?, it.span)));
    match stated {
        Some((name, span)) => {
            builder.frame.known_membrane(&clean_name(name), span).unwrap_or_default()
        }
        None => builder.home(None, node.span),
    }
}

/// A node's name, or its id if it has none.
fn label(node: &Element) -> Read<Cow<'_, str>> {
    Ok(clean_name(node.label("name").map_or(required(node, "id")?, |it| it.0)))
}

/// Editors let names repeat, and we do not.
fn place_names(places: &[&Element], frame: &mut Frame) -> Read<Vec<String>> {
    let (mut taken, mut has_warned) = (Names::default(), false);
    let mut name = |place: &&Element| {
        let wanted = label(place)?;
        let name = taken.fresh(&wanted);
        if name != wanted && !std::mem::replace(&mut has_warned, true) {
            let (old, new) = (quote(&wanted), quote(&name));
            let message = format!("several places are named {old}, so this one becomes {new}");
            frame.diagnostics.push(lossy(place.span, message));
        }
        Ok(name)
    };
    places.iter().map(&mut name).collect()
}

fn transition_names(transitions: &[&Element]) -> Read<Vec<String>> {
    let labelled = |&it| {
        let copy = ours(it).and_then(|data| data.child("copy")?.value());
        Ok((label(it)?, copy.map(clean_name)))
    };
    let labels: Vec<_> = transitions.iter().map(labelled).collect::<Read<_>>()?;
    Ok(names_of(&labels.iter().map(|it| (&*it.0, it.1.as_deref())).collect::<Vec<_>>()))
}

/// The place or transition at one end of an arc, through any references.
fn resolve<'a>(
    ids: &mut FxHashMap<&'a str, Node<'a>>,
    arc: &'a Element,
    end: &str,
) -> Read<Node<'a>> {
    let mut chain = vec![required(arc, end)?];
    while chain.len() <= ids.len() + 1 {
        let id = chain[chain.len() - 1];
        match ids.get(id).copied() {
            None => {
                return Err(Diagnostic::new(
                    Code::UnknownName,
                    arc.span,
                    format!("no node has the id {}", quote(id)),
                )
                .into());
            }
            Some(Node::Reference(next)) => chain.push(next),
            Some(node) => {
                ids.extend(chain.into_iter().map(|id| (id, node)));
                return Ok(node);
            }
        }
    }
    Err(syntax(arc.span, format!("the references from this arc's {end} go round in a circle")))
}

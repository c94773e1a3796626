//! From the statements of a net or system to its block.

use super::block::Block;
use super::frame::Frame;
use super::net_builder::NetBuilder;
use super::supplies::unsupplied_objects;
use crate::diagnostic::{Code, Diagnostic, Subject};
use crate::model::{Id, MembraneId, Notation, PlaceId};
use crate::syntax::textbook::{DISSOLUTION_SYMBOL, EMPTY_SYMBOLS, without_empty_symbols};
use crate::syntax::{BlockOutline, Item, Kind, Role, Tree, items, print, sides};
use crate::text::{Edit, Span};

pub(super) fn lower_net(
    tree: &Tree,
    block: &BlockOutline,
    frame: Frame,
    notation: Notation,
) -> Block {
    let mut builder = NetBuilder::new(frame, notation);
    let home = |builder: &mut NetBuilder, at: usize| {
        builder.home(block.membrane_of(at).map(MembraneId::new), tree.statements[at].span)
    };
    // Order is free, so all places come before any transition.
    for at in block.statements.clone() {
        match (tree.statements[at].kind, notation) {
            (Kind::Place, Notation::Net) => {
                let home = home(&mut builder, at);
                for item in items(tree, tree.words_of(at), Role::Name) {
                    let place = builder.place(&tree.name(item.name), item.name.span, home);
                    builder.hold(place, item.count.unwrap_or(0), item.span);
                }
            }
            (Kind::Objects, Notation::System) => {
                let home = home(&mut builder, at);
                for item in items(tree, tree.words_of(at), Role::Element) {
                    let place = builder.object(&tree.name(item.name), item.name.span, home);
                    builder.hold(place, item.count.unwrap_or(1), item.span);
                }
            }
            _ => {}
        }
    }
    for at in block
        .statements
        .clone()
        .filter(|&at| tree.statements[at].kind == Kind::Transition(notation))
    {
        let Some(name) = tree.word_with(at, Role::Name) else { continue };
        let home = home(&mut builder, at);
        let transition = builder.transition(&tree.name(name), name.span, home);
        if tree.statements[at].is_broken {
            builder.doubt(transition);
            continue;
        }
        for side in sides(tree.words_of(at)) {
            for item in items(tree, side.words, Role::Element).filter(|item| item.count != Some(0))
            {
                match resolve(&mut builder, tree, item, home, notation) {
                    Some(place) => builder.flow(
                        transition,
                        side.side,
                        place,
                        item.count.unwrap_or(1),
                        item.span,
                    ),
                    None => builder.doubt(transition),
                }
            }
        }
    }
    let mut lowered = builder.finish();
    if notation == Notation::System {
        lowered.diagnostics.extend(block.statements.clone().flat_map(|at| symbols(tree, at)));
        let name_in = |item: Span| {
            let words =
                &tree.words[tree.words.partition_point(|word| word.span.start < item.start)..];
            words.iter().find(|word| word.role == Role::Element).map_or(item, |word| word.span)
        };
        lowered.diagnostics.extend(unsupplied_objects(&lowered, name_in));
    }
    lowered
}

/// Warns of each unquoted `λ`, `ε` or `δ`, which is only an object's name here.
fn symbols(tree: &Tree, at: usize) -> impl Iterator<Item = Diagnostic> {
    let objects = tree.words_of(at).iter().filter(|word| word.role == Role::Element);
    objects.filter_map(move |word| {
        let symbol = tree.slice(word.span);
        let (meant, hint) = match symbol {
            DISSOLUTION_SYMBOL => {
                ("dissolves no membrane", "basic membrane systems have no dissolution")
            }
            _ if EMPTY_SYMBOLS.contains(&symbol) => {
                ("is not the empty multiset", "write `{}` for nothing")
            }
            _ => return None,
        };
        let message = format!("`{symbol}` names an object here, and {meant}");
        let mut warning = Diagnostic::new(Code::SymbolAsObject, word.span, message).hint(hint);
        if let Some(edit) = without_empty_symbols(tree, at)
            .into_iter()
            .find(|it| it.span.contains(word.span) && symbol != DISSOLUTION_SYMBOL)
        {
            let is_alone = edit.text.is_empty() || edit.text == "{}";
            let title =
                if is_alone { "Change to `{}`".into() } else { format!("Remove `{symbol}`") };
            warning = warning.about(Subject::Edit(title, edit));
        }
        let quoted = Edit::new(word.span, print::name(symbol));
        Some(warning.about(Subject::Edit("Keep the object, in quotes".into(), quoted)))
    })
}

fn resolve(
    builder: &mut NetBuilder,
    tree: &Tree,
    item: Item,
    home: MembraneId,
    notation: Notation,
) -> Option<PlaceId> {
    let name = tree.name(item.name);
    let Some(word) = item.target else {
        return match notation {
            Notation::Net => builder.declared(&name, item.name.span),
            Notation::System => Some(builder.object(&name, item.name.span, home)),
        };
    };
    let parent = builder.frame.membranes.parent(home);
    let target = match word.role {
        Role::Out => parent,
        _ => Some(builder.frame.known_membrane(&tree.name(word), word.span)?),
    };
    // A net could not show these three faults, so they are reported here.
    let suffix = Span { start: item.span.start + item_head(tree, item), end: item.span.end };
    let (message, title, text) = match (word.role, target) {
        (Role::Out, None) => (
            "the outermost membrane has no membrane to send out to",
            "Keep it in this membrane",
            "",
        ),
        (Role::Target, Some(target)) if target == home => {
            ("`in` names a child, not the rule's own membrane", "Keep it in this membrane", "")
        }
        (Role::Target, _) if target == parent => {
            ("`in` names a child, and this is the parent", "Change to `out`", " out")
        }
        _ => return Some(builder.object(&name, item.name.span, target?)),
    };
    let fix = Subject::Edit(title.into(), Edit::new(suffix, text));
    builder
        .frame
        .diagnostics
        .push(Diagnostic::new(Code::UnspannedArc, item.span, message).about(fix));
    None
}

/// The length of an item without its target.
fn item_head(tree: &Tree, item: Item) -> u32 {
    let first = tree.words.partition_point(|word| word.span.start < item.span.start);
    let head =
        tree.words[first..].iter().take_while(|word| !matches!(word.role, Role::In | Role::Out));
    head.last().map_or(0, |word| word.span.end - item.span.start)
}

//! From the statements of a net or system to its block.

use super::block::Block;
use super::frame::Frame;
use super::net_builder::NetBuilder;
use super::supplies::unsupplied_objects;
use crate::diagnostic::{Code, Diagnostic, Subject};
use crate::model::{Id, MembraneId, Notation, PlaceId};
use crate::syntax::textbook::{
    DISSOLUTION_SYMBOL, EMPTY_SYMBOLS, with_dissolution, without_empty_symbols,
};
use crate::syntax::{BlockKind, BlockOutline, Item, Kind, Role, Tree, Word, items, print, sides};
use crate::text::{Edit, Span, line_start, newline_of};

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
            (Kind::Environment, Notation::System) => builder.allow_environment(),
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
        if let Some(word) = tree.word_with(at, Role::Dissolves) {
            builder.dissolve(transition, word.span);
        }
        for side in sides(tree.words_of(at)) {
            for item in items(tree, side.words, Role::Element).filter(|item| item.count != Some(0))
            {
                match resolve(&mut builder, tree, block, item, home) {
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
    for at in block
        .statements
        .clone()
        .filter(|&at| tree.statements[at].kind == Kind::Priority && notation == Notation::System)
    {
        let (home, is_placed) =
            (home(&mut builder, at), block.membrane_of(at).is_some() || block.membranes.is_empty());
        let level = |words: &[Word]| {
            let names = words.iter().filter(|it| it.role == Role::Action && is_placed);
            names.filter_map(|it| builder.ranked(&tree.name(it), it.span, home)).collect()
        };
        let chain = tree.words_of(at).split(|it| it.role == Role::Above).map(level).collect();
        builder.order(chain);
    }
    if builder.frame.map.priorities.is_some_and(|it| tree.slice(it) == "weak") {
        builder.weaken_priorities();
    }
    let mut lowered = builder.finish();
    if notation == Notation::System {
        lowered
            .diagnostics
            .extend(block.statements.clone().flat_map(|at| symbols(tree, block, at)));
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
fn symbols(tree: &Tree, block: &BlockOutline, at: usize) -> impl Iterator<Item = Diagnostic> {
    let objects = tree.words_of(at).iter().filter(|word| word.role == Role::Element);
    objects.filter_map(move |word| {
        let symbol = tree.slice(word.span);
        let (meant, hint) = match symbol {
            DISSOLUTION_SYMBOL => {
                ("dissolves no membrane", "an inner membrane's rule can end in `dissolves`")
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
        if let Some(edit) = with_dissolution(tree, block, at)
            .filter(|it| it.span.contains(word.span) && symbol == DISSOLUTION_SYMBOL)
        {
            warning = warning.about(Subject::Edit("Change to `dissolves`".into(), edit));
        }
        let quoted = Edit::new(word.span, print::name(symbol));
        Some(warning.about(Subject::Edit("Keep the object, in quotes".into(), quoted)))
    })
}

fn resolve(
    builder: &mut NetBuilder,
    tree: &Tree,
    block: &BlockOutline,
    item: Item,
    home: MembraneId,
) -> Option<PlaceId> {
    let name = tree.name(item.name);
    let Some(word) = item.target else {
        return match block.kind {
            BlockKind::Net(Notation::System) => Some(builder.object(&name, item.name.span, home)),
            _ => builder.declared(&name, item.name.span),
        };
    };
    let parent = builder.frame.membranes.parent(home);
    let target = match word.role {
        Role::Out => parent,
        _ => Some(builder.frame.known_membrane(&tree.name(word), word.span)?),
    };
    if let Some(place) = target.is_none().then(|| builder.outside(&name, item.name.span)).flatten()
    {
        return Some(place);
    }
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
    let mut fault = Diagnostic::new(Code::UnspannedArc, item.span, message);
    if target.is_none() {
        fault = fault.hint("with `environment`, objects can leave the system");
        fault.subjects.extend(
            environment(tree, block).map(|it| Subject::Edit("Add `environment`".into(), it)),
        );
    }
    builder
        .frame
        .diagnostics
        .push(fault.about(Subject::Edit(title.into(), Edit::new(suffix, text))));
    None
}

/// The statement goes before the block's first.
fn environment(tree: &Tree, block: &BlockOutline) -> Option<Edit> {
    let start = tree.statements.get(block.body.begin? + 1)?.span.start as usize;
    let before = &tree.text[line_start(&tree.text, start)..start];
    let separator = if before.trim().is_empty() {
        [newline_of(&tree.text), before].concat()
    } else {
        "; ".into()
    };
    Some(Edit::new(Span::at(start), format!("environment{separator}")))
}

/// The length of an item without its target.
fn item_head(tree: &Tree, item: Item) -> u32 {
    let first = tree.words.partition_point(|word| word.span.start < item.span.start);
    let head =
        tree.words[first..].iter().take_while(|word| !matches!(word.role, Role::In | Role::Out));
    head.last().map_or(0, |word| word.span.end - item.span.start)
}

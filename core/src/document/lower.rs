//! From statements to blocks.

use std::sync::Arc;

use super::block::Block;
use super::file::{Document, Source};
use super::frame::Frame;
use super::lower_net::lower_net;
use super::lower_spec::lower_spec;
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::model::{Id, MembraneId, Mode, Semantics, nearest};
use crate::syntax::{BlockKind, BlockOutline, Kind, Outline, Role, Tree, textbook};
use crate::text::{Span, excerpt};

/// With more broken text than this in a block, any missing name is taken to be in it.
const MOST_BROKEN_BYTES: usize = 10_000;

/// `mode` overrides the mode of every block.
pub fn lower(tree: Arc<Tree>, mode: Option<Mode>) -> Document {
    let outline = Outline::of(&tree);
    let mut frames: Vec<Frame> = outline.blocks.iter().map(|block| frame(&tree, block)).collect();
    let mut loose = Vec::new();
    for error in &textbook::errors(&tree, &outline) {
        let owner = outline.block_at(error.span.start as usize);
        owner.map_or(&mut loose, |at| &mut frames[at].diagnostics).push(error.into());
    }
    let mut first_named = rustc_hash::FxHashMap::default();
    for (at, frame) in
        frames.iter().enumerate().filter(|(_, frame)| !frame.map.name.range().is_empty())
    {
        let first = *first_named.entry(frame.name.clone()).or_insert(at);
        if first != at {
            loose.push(Diagnostic::duplicate(
                "block",
                &frame.name,
                frame.map.name,
                frames[first].map.name,
            ));
        }
    }
    if mode.is_some() {
        frames.iter_mut().for_each(|frame| frame.mode = mode);
    }
    for at in (0..frames.len()).filter(|&at| outline.blocks[at].kind != BlockKind::Spec) {
        let Some((name, span)) = frames[at].realises.clone() else { continue };
        let is_spec = |&index: &usize| outline.blocks[index].kind == BlockKind::Spec;
        match first_named.get(&name).copied().filter(is_spec) {
            Some(spec) => {
                let (mode, semantics) = (
                    frames[spec].mode.unwrap_or_default(),
                    frames[spec].semantics.unwrap_or_default(),
                );
                frames[at].inherit(spec, mode, semantics);
            }
            None => {
                let specs = (0..frames.len().min(1_000))
                    .filter(is_spec)
                    .map(|index| frames[index].name.as_str());
                let missing = Diagnostic::new(
                    Code::MissingSpec,
                    span,
                    format!("there is no spec `{}` in this file", excerpt(&name)),
                )
                .hint("this block is not checked against anything")
                .suggest(nearest(&name, specs), span);
                frames[at].diagnostics.push(missing);
            }
        }
    }
    let lowered = |(frame, block): (Frame, &BlockOutline)| {
        let mut lowered = match block.kind {
            BlockKind::Spec => lower_spec(&tree, block, frame),
            BlockKind::Net(notation) => lower_net(&tree, block, frame, notation),
        };
        silence_echoes(&tree, block, &mut lowered);
        lowered
    };
    let blocks: Vec<Block> = frames.into_iter().zip(&outline.blocks).map(lowered).collect();
    if tree.statements.is_empty() {
        let empty =
            Diagnostic::new(Code::EmptyFile, Span::at(0), "this file holds no spec, net or system");
        loose.push(empty.hint("start with `spec Name { q0 -{a}-> q1 }`"));
    }
    Document { source: Source::Native(tree, outline), blocks, diagnostics: loose }
}

/// What every kind of block has: a name, a mode, a semantics and membranes.
fn frame(tree: &Tree, block: &BlockOutline) -> Frame {
    let header = block.body.header;
    let named = |statement, role| {
        tree.word_with(statement, role).map(|word| (tree.name(word).into_owned(), word.span))
    };
    let (name, name_span) = named(header, Role::Name)
        .unwrap_or_else(|| (String::new(), Span::at(block.span.start as usize)));
    let mut frame = Frame::new(name, name_span);
    frame.map.header = tree.statements[header].span;
    frame.realises = named(header, Role::Spec);
    for membrane in &block.membranes {
        let statement = tree.statements[membrane.header];
        let (name, span) =
            named(membrane.header, Role::Name).unwrap_or((String::new(), statement.span));
        let is_locality = statement.kind == Kind::Locality;
        frame.membrane(&name, span, membrane.parent.map(MembraneId::new), is_locality);
    }
    if let Some(span) = block.too_deep {
        frame.diagnostics.push(Diagnostic::too_deep("membranes", limits::MEMBRANE_DEPTH, span));
    }
    for at in block.statements.clone() {
        let statement = tree.statements[at];
        if let Some(home) =
            statement.kind.belongs_in().filter(|&home| home != block.kind && !statement.is_broken)
        {
            frame.diagnostics.push(misplaced(tree, at, home, block.kind));
        }
        let stated = match statement.kind {
            Kind::Mode => &mut frame.map.mode,
            Kind::Semantics => &mut frame.map.semantics,
            Kind::Equivalence => &mut frame.map.equivalence,
            Kind::Priorities => &mut frame.map.priorities,
            _ => continue,
        };
        let Some(word) = tree.word_with(at, Role::Value) else { continue };
        match *stated {
            Some(first) => frame.diagnostics.push(Diagnostic::repeated(
                tree.slice(tree.words_of(at)[0].span),
                statement.span,
                first,
            )),
            None => {
                *stated = Some(word.span);
                frame.mode = frame.mode.or(Mode::named(tree.slice(word.span)));
                frame.semantics = frame.semantics.or(Semantics::named(tree.slice(word.span)));
            }
        }
    }
    frame
}

fn misplaced(tree: &Tree, at: usize, home: BlockKind, found_in: BlockKind) -> Diagnostic {
    let (statement, first) = (tree.statements[at], tree.words_of(at)[0].span);
    let what = if statement.kind == Kind::Arc {
        "an arc".into()
    } else {
        format!("`{}`", tree.slice(first))
    };
    let message = format!("{what} belongs in a {}, and this is a {}", home.word(), found_in.word());
    let meant = match (statement.kind, found_in) {
        (Kind::Transition(_), BlockKind::Net(notation)) => Some(notation.transition_word()),
        _ => None,
    };
    Diagnostic::new(Code::Syntax, statement.span, message).suggest(meant, first)
}

/// Drops the complaints about something missing that a broken statement may well hold.
fn silence_echoes(tree: &Tree, outline: &BlockOutline, block: &mut Block) {
    if !block.has(Code::Syntax) && outline.too_deep.is_none() {
        return;
    }
    let is_misplaced = |kind: Kind| kind.belongs_in().is_some_and(|home| home != outline.kind);
    let statements = tree.statements[outline.statements.clone()].iter();
    let broken: Vec<&str> = statements
        .filter(|it| it.is_broken || is_misplaced(it.kind))
        .map(|it| tree.slice(it.span))
        .collect();
    let is_lost = broken.iter().map(|text| text.len()).sum::<usize>() > MOST_BROKEN_BYTES;
    let is_misnested =
        outline.body.end.is_none() || outline.too_deep.is_some() || broken.is_empty();
    block.diagnostics.retain(|diagnostic| match diagnostic.code {
        Code::UnreachableState | Code::UnusedAction => false,
        Code::InvalidStructure => !is_misnested && diagnostic.span != block.map.name,
        Code::UnknownName | Code::UnlocatedAction | Code::UnspannedArc => {
            !is_lost
                && !is_misnested
                && !broken.iter().any(|text| text.contains(tree.slice(diagnostic.span)))
        }
        _ => true,
    });
}

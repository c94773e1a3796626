//! Chooses the dialect: the one whose tool takes the file, or else either, if that makes no difference.

use super::ast::Program;
use super::dialect::Dialect;
use super::expand::expand;
use super::parse::parse;
use super::preamble::check_model;
use super::system::build;
use crate::diagnostic::{Code, Diagnostic};
use crate::document::Block;
use crate::formats::reading::{Read, ReadOptions};
use crate::model::{ActionId, PlaceId, ids};
use crate::text::Span;

pub fn read(text: &str, options: ReadOptions) -> Read<Vec<Block>> {
    check_model(text)?;
    let run = |program: Program| build(expand(&program)?, options);
    let mut foreign = Vec::new();
    for dialect in [Dialect::Core, Dialect::Five] {
        match parse(text, dialect) {
            Ok(program) if program.is_native => return Ok(vec![run(program)?]),
            other => foreign.push(other),
        }
    }
    let (five, core) = (foreign.remove(1).and_then(run), foreign.remove(0).and_then(run));
    let block = match (core, five) {
        (Ok(core), Ok(five)) if core.model != five.model => {
            Err(ambiguous(difference(&core, &five)))
        }
        // A reading with a mistake is not what was meant, but one that we cannot follow may be.
        (Err(error), Ok(_)) | (Ok(_), Err(error)) if error.code == Code::Unsupported => Err(error),
        (Ok(block), _) | (_, Ok(block)) => Ok(block),
        (Err(core), Err(five)) => Err(if core.span.start > five.span.start { core } else { five }),
    };
    Ok(vec![block?])
}

fn ambiguous(span: Span) -> Box<Diagnostic> {
    let message = "pLinguaCore and P-Lingua 5 read this differently, and the file suits neither";
    let hint = "for P-Lingua 5, add `@include \"transition_model.pli\"`; for pLinguaCore, write \
                `/* */` comments, `let`, `call` and `-->`";
    let detail = "they differ on `^`, `/`, `//`, the scope of assignments and letter case";
    Diagnostic::new(Code::Unsupported, span, message).detail(detail).hint(hint).into()
}

/// The first object or rule that the two readings do not share.
fn difference(core: &Block, five: &Block) -> Span {
    let (Some(a), Some(b)) = (core.net(), five.net()) else { return core.map.name };
    let place = ids::<PlaceId>(a.places.len())
        .find(|it| a.places.get(it.0 as usize) != b.places.get(it.0 as usize));
    let rule = ids::<ActionId>(a.transitions.len())
        .find(|it| a.transitions.get(it.0 as usize) != b.transitions.get(it.0 as usize));
    let span = place.map(|it| core.map.places[it]).or(rule.map(|it| core.map.actions[it]));
    span.unwrap_or(core.map.name)
}

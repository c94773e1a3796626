//! How the statements nest: blocks, and the membranes in them.

use std::ops::Range;

use super::tree::{BlockKind, Kind, SyntaxError, Tree};
use crate::limits;
use crate::text::{Span, newline_of};

/// A header with its braces, as positions of statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Body {
    pub header: usize,
    pub begin: Option<usize>,
    pub end: Option<usize>,
    /// For a membrane: the one around it, as a position in [`BlockOutline::membranes`].
    pub parent: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct BlockOutline {
    pub kind: BlockKind,
    pub body: Body,
    pub statements: Range<usize>,
    pub span: Span,
    pub membranes: Vec<Body>,
    /// From each of these statements on, this is the innermost membrane.
    changes: Vec<(usize, Option<usize>)>,
    /// Where membranes first nest past the limit. Deeper ones are not listed.
    pub too_deep: Option<Span>,
}

impl BlockOutline {
    /// The innermost membrane around a statement. A membrane's header and braces are inside it.
    pub fn membrane_of(&self, statement: usize) -> Option<usize> {
        self.changes[..self.changes.partition_point(|change| change.0 <= statement)].last()?.1
    }
}

#[derive(Clone, Debug, Default)]
pub struct Outline {
    pub blocks: Vec<BlockOutline>,
    pub errors: Vec<SyntaxError>,
}

/// An open brace: of a membrane, or of something that is broken or too deep.
type Level = Option<usize>;

impl Outline {
    pub fn of(tree: &Tree) -> Self {
        let mut outline = Self::default();
        let (mut at, mut is_astray) = (0, false);
        while let Some(statement) = tree.statements.get(at) {
            if let Kind::Block(kind) = statement.kind {
                let block = outline.block(tree, at, kind);
                (at, is_astray) = (block.statements.end, false);
                outline.blocks.push(block);
                continue;
            }
            // One error stands for a whole run of statements outside any block.
            if !std::mem::replace(&mut is_astray, true) && !statement.is_broken {
                outline.errors.push(match statement.kind {
                    Kind::End => SyntaxError::new(statement.span, "this `}` closes nothing").fix(
                        "Remove it",
                        statement.span,
                        "",
                    ),
                    _ => SyntaxError::new(statement.span, "this statement is in no block").hint(
                        "put it inside `spec Name { … }`, `net Name { … }` or `system Name { … }`",
                    ),
                });
            }
            at += 1;
        }
        outline
    }

    /// The block under a cursor.
    pub fn block_at(&self, offset: usize) -> Option<usize> {
        let after = self.blocks.partition_point(|block| block.span.start as usize <= offset);
        after.checked_sub(1).filter(|&at| {
            self.blocks[at].body.end.is_none() || self.blocks[at].span.touches(offset)
        })
    }

    fn block(&mut self, tree: &Tree, header: usize, kind: BlockKind) -> BlockOutline {
        let body = Body { header, begin: self.brace_after(tree, header), end: None, parent: None };
        let span = tree.statements[header].span;
        let (membranes, changes) = Default::default();
        let mut block = BlockOutline {
            kind,
            body,
            statements: header..header,
            span,
            membranes,
            changes,
            too_deep: None,
        };
        let mut levels: Vec<Level> = Vec::new();
        let mut current = None;
        let mut at = body.begin.unwrap_or(header) + 1;
        while let Some(statement) = tree.statements.get(at) {
            match statement.kind {
                Kind::Block(_) => break,
                Kind::Membrane | Kind::Locality => {
                    let begin = self.brace_after(tree, at);
                    if begin.is_some() && levels.len() >= limits::MEMBRANE_DEPTH {
                        block.too_deep.get_or_insert(statement.span);
                        levels.push(None);
                    } else if begin.is_some() {
                        block.membranes.push(Body {
                            header: at,
                            begin,
                            end: None,
                            parent: current,
                        });
                        current = Some(block.membranes.len() - 1);
                        block.changes.push((at, current));
                        levels.push(current);
                    }
                    at = begin.unwrap_or(at);
                }
                Kind::Begin => {
                    if !tree.statements[at - 1].is_broken && levels.last() != Some(&None) {
                        let error = SyntaxError::new(statement.span, "this `{` belongs to nothing");
                        self.errors.push(
                            error.hint("only a block, a `membrane` or a `locality` has a body"),
                        );
                    }
                    levels.push(None);
                }
                Kind::End => match levels.pop() {
                    None => {
                        block.body.end = Some(at);
                        at += 1;
                        break;
                    }
                    Some(Some(membrane)) => {
                        block.membranes[membrane].end = Some(at);
                        current = block.membranes[membrane].parent;
                        block.changes.push((at + 1, current));
                    }
                    Some(None) => {}
                },
                _ => {}
            }
            at += 1;
        }
        block.statements.end = at;
        block.span = span.to(tree.statements[at - 1].span);
        if body.begin.is_some() && block.body.end.is_none() {
            let closers = format!("{}}}", newline_of(&tree.text)).repeat(levels.len() + 1);
            let end = Span::at(crate::text::line_end(&tree.text, block.span.end as usize));
            let error = SyntaxError::new(span, format!("this {} does not end", kind.word()));
            self.errors.push(error.hint("a `}` is missing").fix("Close it", end, closers));
        }
        block
    }

    fn brace_after(&mut self, tree: &Tree, header: usize) -> Option<usize> {
        if tree.statements.get(header + 1).is_some_and(|next| next.kind == Kind::Begin) {
            return Some(header + 1);
        }
        let statement = tree.statements[header];
        if !statement.is_broken {
            self.errors.push(
                SyntaxError::new(statement.span, "expected `{` after this")
                    .hint("a body in braces follows"),
            );
        }
        None
    }
}

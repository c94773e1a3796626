//! A file's text and blocks.

use std::sync::Arc;

use super::block::Block;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Names, Net, Notation};
use crate::syntax::{Outline, Tree};
use crate::text::Span;

#[derive(Clone, Debug)]
pub enum Source {
    /// Its blocks are in the order of the outline's.
    Native(Arc<Tree>, Outline),
    Foreign(String),
}

#[derive(Clone, Debug)]
pub struct Document {
    pub source: Source,
    pub blocks: Vec<Block>,
    /// Those that belong to no one block.
    pub diagnostics: Vec<Diagnostic>,
}

impl Document {
    pub fn text(&self) -> &str {
        match &self.source {
            Source::Native(tree, _) => &tree.text,
            Source::Foreign(text) => text,
        }
    }

    pub fn syntax(&self) -> Option<(&Tree, &Outline)> {
        match &self.source {
            Source::Native(tree, outline) => Some((tree, outline)),
            Source::Foreign(_) => None,
        }
    }

    /// The errors that may hide or cut short any block, or else the one with this name.
    pub fn unread(&self, only: Option<&str>) -> Vec<Diagnostic> {
        let blocks = self.blocks.iter().filter(|it| only.is_none_or(|name| name == it.name()));
        let syntax = blocks.flat_map(|it| &it.diagnostics).filter(|it| it.code == Code::Syntax);
        self.diagnostics.iter().filter(|it| it.code.is_error()).chain(syntax).cloned().collect()
    }

    /// In a foreign file, a block goes on until the next one starts.
    pub fn span_of(&self, block: usize) -> Span {
        if let Some((_, outline)) = self.syntax() {
            return outline.blocks[block].span;
        }
        let start = |it: &Block| it.map.header.start as usize;
        let own = if block == 0 { 0 } else { start(&self.blocks[block]) };
        Span::new(own, self.blocks.get(block + 1).map_or(self.text().len(), start).max(own))
    }

    /// A synthesised net in this notation, under a name that the file does not use yet.
    pub fn adopt(&self, net: &Net, notation: Notation) -> Net {
        Net { name: self.fresh_name(&net.name_as(notation)), notation, ..net.clone() }
    }

    /// A name for a new block: `wanted`, unless the file uses that.
    pub fn fresh_name(&self, wanted: &str) -> String {
        let realised = self.blocks.iter().filter_map(|block| block.net()?.realises.as_deref());
        self.blocks.iter().map(Block::name).chain(realised).collect::<Names>().fresh(wanted)
    }
}

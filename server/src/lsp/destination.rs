//! A place that the user is taken to.

use memsyn_core::text::Span;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::lsp_types::*;

use super::capabilities::REVEAL;
use super::documents::Snapshot;

/// Where to put the cursor.
#[derive(Serialize, Deserialize)]
pub struct Destination {
    pub uri: Url,
    pub range: Range,
}

impl Destination {
    /// The start of what is added after a block, in the text with that edit.
    pub fn after(snapshot: &Snapshot, block: Span) -> Self {
        let start = Position::new(snapshot.positions.position(block.end as usize).line + 2, 0);
        Self { uri: snapshot.uri.clone(), range: Range::new(start, start) }
    }

    pub fn command(&self, title: String) -> Command {
        Command::new(title, REVEAL.into(), Some(vec![json!(self)]))
    }
}

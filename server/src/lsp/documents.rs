//! The open documents. An edit makes a new snapshot at once; everything else works on snapshots.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Instant;

use dashmap::DashMap;
use memsyn_core::budget::Budget;
use memsyn_core::diagnostic::Diagnostic;
use memsyn_core::document::{Document, lower};
use memsyn_core::limits;
use memsyn_core::report::{Analysis, Cache};
use memsyn_core::syntax::Tree;
use memsyn_core::text::{Span, difference};
use ropey::Rope;
use tokio::sync::watch;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use super::foreign::{self, is_foreign};
use super::positions::{Positions, Unit};
use super::uris::key;

/// How far the work on a snapshot has come.
#[derive(Clone, Default)]
pub enum Stage {
    #[default]
    Running,

    Decided(Arc<Analysis>),
    /// The regions for hovers and hints are there too.
    Prepared(Arc<Analysis>),
    /// A newer version came first, or the document was closed.
    Abandoned,
}

/// What outlives the versions of one document.
#[derive(Default)]
pub struct History {
    /// Locked for a whole analysis, so that analyses of one document take turns.
    pub cache: Mutex<Cache>,
    /// The newest version that has been lowered.
    lowered: Mutex<Option<Arc<Document>>>,
    /// The newest analysis that has the regions of a spec with runs, for completion while one is half typed.
    pub with_runs: Mutex<Option<Arc<Analysis>>>,
    /// Whether the client shows any diagnostic. Locked while publishing, which keeps the order.
    pub is_marked: tokio::sync::Mutex<bool>,
}

pub struct Snapshot {
    pub uri: Url,
    pub version: i32,
    pub positions: Positions,
    /// Empty for a foreign file, which turns off all that works on `.msyn` text.
    pub tree: Arc<Tree>,
    /// Cancelled by the next edit.
    pub budget: Budget,
    pub made: Instant,
    pub stage: watch::Sender<Stage>,
    /// Set by whoever needs the regions now.
    pub hurry: tokio::sync::Notify,
    pub history: Arc<History>,
    document: OnceLock<Arc<Document>>,
}

impl Snapshot {
    /// Lowers the tree if nobody has yet, so it must not be called on the runtime's thread.
    pub fn document(&self) -> Arc<Document> {
        let lowered = self.document.get_or_init(|| {
            let is_too_long = self.positions.rope.len_bytes() > limits::FILE_BYTES;
            let mut document = match is_foreign(&self.uri) && !is_too_long {
                true => foreign::read(&self.uri, self.positions.rope.to_string()),
                false => lower(self.tree.clone(), None),
            };
            if is_too_long {
                document.diagnostics = vec![Diagnostic::too_long()];
            }
            let document = Arc::new(document);
            if !self.is_stale() {
                *self.history.lowered.lock().unwrap_or_else(PoisonError::into_inner) =
                    Some(document.clone());
            }
            document
        });
        lowered.clone()
    }

    pub fn known_document(&self) -> Option<Arc<Document>> {
        self.document.get().cloned()
    }

    /// This version if it has been lowered, or else an earlier one.
    pub fn recent_document(&self) -> Option<Arc<Document>> {
        self.known_document()
            .or_else(|| self.history.lowered.lock().unwrap_or_else(PoisonError::into_inner).clone())
    }

    pub fn is_stale(&self) -> bool {
        self.budget.is_cancelled()
    }

    /// Waits for the verdicts; `None` if a newer version comes first.
    pub async fn analysis(&self) -> Option<Arc<Analysis>> {
        self.reached(|stage| !matches!(stage, Stage::Running)).await
    }

    /// Waits for the regions too.
    pub async fn prepared(&self) -> Option<Arc<Analysis>> {
        self.hurry.notify_one();
        self.reached(|stage| matches!(stage, Stage::Prepared(_) | Stage::Abandoned)).await
    }

    async fn reached(&self, is_enough: impl FnMut(&Stage) -> bool) -> Option<Arc<Analysis>> {
        match &*self.stage.subscribe().wait_for(is_enough).await.ok()? {
            Stage::Decided(analysis) | Stage::Prepared(analysis) => Some(analysis.clone()),
            Stage::Running | Stage::Abandoned => None,
        }
    }

    fn abandon(&self) {
        self.budget.cancel();
        self.stage.send_replace(Stage::Abandoned);
        self.hurry.notify_one();
    }
}

#[derive(Default)]
pub struct Documents(DashMap<String, Arc<Snapshot>>);

impl Documents {
    pub fn get(&self, uri: &Url) -> Option<Arc<Snapshot>> {
        self.0.get(&key(uri)).map(|entry| entry.clone())
    }

    pub fn all(&self) -> Vec<Arc<Snapshot>> {
        self.0.iter().map(|entry| entry.clone()).collect()
    }

    pub fn open(
        &self,
        uri: Url,
        version: i32,
        text: String,
        unit: Unit,
        budget: u64,
    ) -> Arc<Snapshot> {
        let history = self.close(&uri).map(|old| old.history.clone()).unwrap_or_default();
        let positions = Positions { rope: Rope::from_str(&text), unit };
        let tree = if is_foreign(&uri) { Tree::default() } else { parse(text) };
        self.insert(uri, version, positions, tree, history, budget)
    }

    pub fn change(
        &self,
        uri: &Url,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
        budget: u64,
    ) -> Option<Arc<Snapshot>> {
        let old = self.close(uri)?;
        let (mut positions, mut tree) = (old.positions.clone(), Tree::clone(&old.tree));
        let is_foreign = is_foreign(uri);
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            let is_whole = !is_foreign && tree.text.len() == positions.rope.len_bytes();
            let (span, text) = match range {
                Some(range) => (positions.span(range), text.as_str()),
                None if is_whole => difference(&tree.text, &text),
                None => (Span::new(0, positions.rope.len_bytes()), text.as_str()),
            };
            positions.replace(span, text);
            if is_whole && positions.rope.len_bytes() <= limits::FILE_BYTES {
                tree.edit(span.range(), text);
            } else if !is_foreign {
                tree = parse(positions.rope.to_string());
            }
        }
        Some(self.insert(old.uri.clone(), version, positions, tree, old.history.clone(), budget))
    }

    pub fn close(&self, uri: &Url) -> Option<Arc<Snapshot>> {
        let (_, old) = self.0.remove(&key(uri))?;
        old.abandon();
        Some(old)
    }

    fn insert(
        &self,
        uri: Url,
        version: i32,
        positions: Positions,
        tree: Tree,
        history: Arc<History>,
        budget: u64,
    ) -> Arc<Snapshot> {
        let (stage, hurry, document) = Default::default();
        let (tree, budget, made) = (Arc::new(tree), Budget::new(budget), Instant::now());
        let snapshot = Arc::new(Snapshot {
            uri,
            version,
            positions,
            tree,
            budget,
            made,
            stage,
            hurry,
            history,
            document,
        });
        self.0.insert(key(&snapshot.uri), snapshot.clone());
        snapshot
    }
}

/// A text past the size limit is tracked, but not parsed.
fn parse(text: String) -> Tree {
    if text.len() > limits::FILE_BYTES { Tree::default() } else { Tree::parse(text) }
}

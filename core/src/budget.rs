//! Cancellation, a bound on work, and progress.
//!
//! Work is counted, not timed, so the same input stops at the same point on every machine.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use crate::limits;

/// Why a computation ended without an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("the work was cancelled")]
    Cancelled,
    #[error("the work budget ran out")]
    Work,
    #[error("a count grew past {}", limits::COUNT)]
    Count,
    #[error("there are more than {0} {1}")]
    TooMany(usize, &'static str),
    #[error("a solver gave up")]
    GaveUp,
    #[error("the result failed its replay, which is a bug in memsyn: {0}")]
    Replay(String),
}

pub type Outcome<T> = Result<T, Stop>;

#[derive(Debug, Default)]
struct Signals {
    cancelled: AtomicBool,
    parent: Option<Arc<Signals>>,
    stage: Mutex<&'static str>,
    spent: AtomicU64,
}

/// What every long computation polls. Clones share one account.
#[derive(Clone, Debug)]
pub struct Budget {
    signals: Arc<Signals>,
    spent: Arc<AtomicU64>,
    limit: u64,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(limits::WORK)
    }
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Self { signals: Arc::default(), spent: Arc::default(), limit }
    }

    /// A separate account of at most `limit` units, cancelled together with this one.
    pub fn slice(&self, limit: u64) -> Self {
        Self { signals: self.signals.clone(), spent: Arc::default(), limit: limit.min(self.limit) }
    }

    /// A fresh budget that is cancelled with this one, and can also be cancelled alone.
    pub fn child(&self) -> Self {
        Self {
            signals: Arc::new(Signals { parent: Some(self.signals.clone()), ..Signals::default() }),
            ..Self::new(self.limit)
        }
    }

    pub fn spend(&self, units: usize) -> Outcome<()> {
        if self.is_cancelled() {
            return Err(Stop::Cancelled);
        }
        let units = units as u64;
        self.signals.spent.fetch_add(units, Relaxed);
        if self.spent.fetch_add(units, Relaxed).saturating_add(units) > self.limit {
            return Err(Stop::Work);
        }
        Ok(())
    }

    /// Runs something on at most `limit` of this budget. `None` if that was not enough.
    pub fn within<T>(
        &self,
        limit: u64,
        run: impl FnOnce(&Budget) -> Outcome<T>,
    ) -> (Outcome<Option<T>>, u64) {
        let part = self.slice(limit);
        let outcome = match run(&part) {
            Err(Stop::Work) => Ok(None),
            other => other.map(Some),
        };
        let is_over =
            self.spent.fetch_add(part.spent(), Relaxed).saturating_add(part.spent()) > self.limit;
        (if is_over { Err(Stop::Work) } else { outcome }, part.spent())
    }

    pub fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    pub fn limit(&self) -> u64 {
        self.limit
    }

    pub fn cancel(&self) {
        self.signals.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        std::iter::successors(Some(&self.signals), |it| it.parent.as_ref())
            .any(|it| it.cancelled.load(Relaxed))
    }

    /// Names what is being done, for progress displays.
    pub fn enter(&self, stage: &'static str) {
        *self.signals.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage;
    }

    /// The current stage, with the work done on this budget and all its slices.
    pub fn progress(&self) -> String {
        let stage = *self.signals.stage.lock().unwrap_or_else(PoisonError::into_inner);
        let stage = if stage.is_empty() { "preparing" } else { stage };
        format!("{stage}, {} million operations", self.signals.spent.load(Relaxed) / 1_000_000)
    }
}

/// For optional work: reaching a limit gives `None`, and only cancellation is passed on.
pub fn optional<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Err(Stop::Cancelled) => Err(Stop::Cancelled),
        other => Ok(other.ok()),
    }
}

/// Refuses a table that would not fit in memory.
pub fn ensure_table(rows: usize, columns: usize) -> Outcome<()> {
    if rows.saturating_mul(columns) > limits::TABLE_CELLS {
        return Err(Stop::TooMany(limits::TABLE_CELLS, "numbers in one table"));
    }
    Ok(())
}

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
    #[error("the graph is infinite")]
    Infinite,
    #[error("a solver gave up")]
    GaveUp,
    /// An answer failed its check. This is a bug, never a limit.
    #[error("internal error: {0}")]
    Internal(String),
}

impl Stop {
    /// The `limit` in JSON.
    pub fn name(&self) -> &'static str {
        match self {
            Stop::Cancelled => "cancelled",
            Stop::Work => "budget",
            Stop::Count => "count",
            Stop::TooMany(..) => "size",
            Stop::Infinite => "infinite",
            Stop::GaveUp => "solver",
            Stop::Internal(_) => "internal",
        }
    }
}

pub type Outcome<T> = Result<T, Stop>;

#[derive(Debug, Default)]
struct Signals {
    cancelled: Arc<AtomicBool>,
    parent: Option<Arc<Signals>>,
    /// What is being done, and on which account.
    stage: Mutex<Option<(&'static str, Arc<Account>)>>,
}

#[derive(Debug)]
struct Account {
    spent: AtomicU64,
    limit: u64,
    /// It pays for all that this one does.
    parent: Option<Arc<Account>>,
}

impl Account {
    fn open(limit: u64, parent: Option<&Arc<Account>>) -> Arc<Self> {
        Arc::new(Self { spent: AtomicU64::new(0), limit, parent: parent.cloned() })
    }

    fn chain(&self) -> impl Iterator<Item = &Account> {
        std::iter::successors(Some(self), |it| it.parent.as_deref())
    }
}

/// What every long computation polls. Clones share one account.
#[derive(Clone, Debug)]
pub struct Budget {
    signals: Arc<Signals>,
    account: Arc<Account>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(limits::WORK)
    }
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Self { signals: Arc::default(), account: Account::open(limit, None) }
    }

    /// It is cancelled once the flag is set.
    pub fn watching(limit: u64, cancelled: Arc<AtomicBool>) -> Self {
        let signals = Arc::new(Signals { cancelled, ..Signals::default() });
        Self { signals, account: Account::open(limit, None) }
    }

    /// The same limit afresh, for another block or request. It is cancelled together with this one.
    pub fn apart(&self) -> Self {
        Self { signals: self.signals.clone(), account: Account::open(self.limit(), None) }
    }

    /// Like [`Budget::apart`], but it can also be cancelled alone.
    pub fn child(&self) -> Self {
        let signals = Signals { parent: Some(self.signals.clone()), ..Signals::default() };
        Self { signals: Arc::new(signals), ..self.apart() }
    }

    /// At most `limit` units of this budget.
    pub fn capped(&self, limit: u64) -> Self {
        let account = Account::open(limit.min(self.limit()), Some(&self.account));
        Self { signals: self.signals.clone(), account }
    }

    /// For work that can be done without: at most `limit` units, and at most half of what is left.
    /// No other thread may be spending, or the result would depend on its pace.
    pub fn part(&self, limit: u64) -> Self {
        self.capped(limit.min(self.left() / 2))
    }

    pub fn spend(&self, units: usize) -> Outcome<()> {
        if self.is_cancelled() {
            return Err(Stop::Cancelled);
        }
        let (mut units, mut outcome) = (units as u64, Ok(()));
        for account in self.account.chain() {
            let before = account.spent.fetch_add(units, Relaxed);
            if before.saturating_add(units) > account.limit {
                // Work is mostly paid for in advance, so what a part refuses costs the whole nothing.
                (units, outcome) = (account.limit.saturating_sub(before), Err(Stop::Work));
            }
        }
        outcome
    }

    /// Runs something on at most `limit` of this budget, and says what it spent. `None` if that was
    /// not enough.
    pub fn within<T>(
        &self,
        limit: u64,
        run: impl FnOnce(&Budget) -> Outcome<T>,
    ) -> (Outcome<Option<T>>, u64) {
        let part = self.capped(limit);
        let outcome = match run(&part) {
            Err(Stop::Work) if part.spent() > limit => self.spend(0).map(|()| None),
            other => other.map(Some),
        };
        (outcome, part.spent())
    }

    pub fn spent(&self) -> u64 {
        self.account.spent.load(Relaxed)
    }

    pub fn left(&self) -> u64 {
        let left = |it: &Account| it.limit.saturating_sub(it.spent.load(Relaxed));
        self.account.chain().map(left).min().unwrap_or(0)
    }

    pub fn limit(&self) -> u64 {
        self.account.limit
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
        *self.signals.stage.lock().unwrap_or_else(PoisonError::into_inner) =
            Some((stage, self.account.clone()));
    }

    /// The current stage, with the work done so far on its block.
    pub fn progress(&self) -> String {
        let entered = self.signals.stage.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let (stage, account) = entered.unwrap_or_else(|| ("preparing", self.account.clone()));
        let spent = account.chain().last().map_or(0, |it| it.spent.load(Relaxed));
        format!("{stage}, {} million operations", spent / 1_000_000)
    }
}

/// For optional work: reaching a limit gives `None`. Cancellation and internal errors are passed on.
pub fn optional<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Err(stop @ (Stop::Cancelled | Stop::Internal(_))) => Err(stop),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_are_paid_for_by_the_whole_and_never_use_it_up() {
        let whole = Budget::new(1_000);
        for left in [500, 250, 125] {
            assert_eq!(whole.part(u64::MAX).spend(1_000_000), Err(Stop::Work));
            assert_eq!(whole.left(), left);
        }
        assert_eq!(whole.capped(500).spend(126), Err(Stop::Work));
        assert_eq!(whole.spend(0), Err(Stop::Work));
        assert_eq!(whole.apart().spend(1_000), Ok(()));
    }

    #[test]
    fn within_tells_its_own_limit_from_the_whole() {
        let whole = Budget::new(100);
        assert_eq!(whole.within(60, |part| part.spend(70)).0, Ok(None));
        assert_eq!(whole.within(60, |part| part.spend(50)).0, Err(Stop::Work));
    }

    #[test]
    fn optional_work_hides_limits_alone() {
        assert_eq!(optional::<()>(Err(Stop::Count)), Ok(None));
        let bug = Stop::Internal("it differs".into());
        assert_eq!(optional::<()>(Err(bug.clone())), Err(bug));
    }
}

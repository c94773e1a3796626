//! The result for one block, and what is computed from it when first asked for.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::behaviour::{Laws, Survey};
use crate::budget::{Budget, Outcome, Stop};
use crate::model::{Net, Spec};
use crate::semantics::Bounds;
use crate::synthesis::{self, Decision, Effort, Fit, Realisation, Table, Verification};

/// The editor explores a stand-alone block on one part in so many of the budget.
const FINDINGS_SHARE: u64 = 250;

/// A value that is computed when first asked for. A cancelled attempt leaves it unset.
#[derive(Debug)]
pub(super) struct Lazy<T> {
    value: OnceLock<Outcome<T>>,
    /// Held while computing, so that two askers do not both do the work.
    turn: Mutex<()>,
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self { value: OnceLock::new(), turn: Mutex::new(()) }
    }
}

impl<T> Lazy<T> {
    fn get(&self, compute: impl FnOnce() -> Outcome<T>) -> Outcome<&T> {
        let _turn = self.turn.lock().unwrap_or_else(PoisonError::into_inner);
        let value = match self.value.get() {
            Some(value) => value,
            None => match compute() {
                Err(Stop::Cancelled) => return Err(Stop::Cancelled),
                outcome => self.value.get_or_init(|| outcome),
            },
        };
        value.as_ref().map_err(Stop::clone)
    }

    fn peek(&self) -> Option<&T> {
        self.value.get()?.as_ref().ok()
    }
}

#[derive(Debug)]
pub struct SpecCheck {
    pub spec: Arc<Spec>,
    pub decision: Outcome<Decision>,
    pub(super) result: Lazy<Option<(Realisation, Table)>>,
}

impl SpecCheck {
    pub fn is_realisable(&self) -> bool {
        self.decision.as_ref().is_ok_and(|it| it.failures.is_empty())
    }

    /// The synthesised net with its regions; `None` if the spec is not known to be realisable.
    pub fn result(&self, budget: &Budget) -> Outcome<Option<(&Net, &Table)>> {
        let result = self.result.get(|| {
            let budget = budget.apart();
            if !self.is_realisable() {
                return Ok(None);
            }
            let found = synthesis::realise(&self.spec, Fit::Tight, Effort::Readable, &budget)?
                .map_err(|_| Stop::Internal("a spec was both accepted and refused".into()))?;
            Table::of(&self.spec, &found.net, &budget).map(|table| Some((found, table)))
        })?;
        Ok(result.as_ref().map(|(it, table)| (&it.net, table)))
    }

    /// [`SpecCheck::result`], if it has been computed.
    pub fn known_result(&self) -> Option<(&Net, &Table)> {
        self.result.peek()?.as_ref().map(|(it, table)| (&it.net, table))
    }
}

#[derive(Debug)]
pub struct NetCheck {
    pub spec: Arc<Spec>,
    /// See [`synthesis::align`].
    pub aligned: Net,
    pub verification: Outcome<Verification>,
    pub(super) table: Lazy<Table>,
}

impl NetCheck {
    pub fn table(&self, budget: &Budget) -> Outcome<&Table> {
        self.table.get(|| Table::of(&self.spec, &self.aligned, &budget.apart()))
    }

    pub fn known_table(&self) -> Option<&Table> {
        self.table.peek()
    }
}

/// A net or system that is checked against no spec. What it does is only worked out on request.
#[derive(Debug)]
pub struct LoneCheck {
    pub net: Arc<Net>,
    pub(super) findings: Lazy<(Survey, Laws)>,
}

impl LoneCheck {
    /// As much as a small part of the budget shows.
    pub fn findings(&self, budget: &Budget) -> Outcome<&(Survey, Laws)> {
        self.findings.get(|| {
            let small = budget.apart().capped(budget.limit() / FINDINGS_SHARE);
            Ok((Survey::of(&self.net, Bounds::default(), &small)?, Laws::of(&self.net, &small)?))
        })
    }

    pub fn known(&self) -> Option<&(Survey, Laws)> {
        self.findings.peek()
    }
}

#[derive(Clone, Debug)]
pub enum Checked {
    /// The block has errors that come first, or there is nothing to check it against.
    Skipped,
    Spec(Arc<SpecCheck>),
    Net(Arc<NetCheck>),
    Lone(Arc<LoneCheck>),
}

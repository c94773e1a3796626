//! Why there is no answer.

use crate::budget::Stop;

/// What ended a computation before it had an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The [budget](crate::Options::budget) ran out.
    #[error("{}", Stop::Work)]
    Budget,
    /// The [cancel flag](crate::Options::cancel_flag) was set.
    #[error("{}", Stop::Cancelled)]
    Cancelled,
    /// A number of objects, or a weight, grew past 10¹⁸.
    #[error("{}", Stop::Count)]
    Count,
    /// Something had too many parts, such as a graph past [`max_states`](crate::Options::max_states).
    #[error("{}", Stop::TooMany(*most, what))]
    #[non_exhaustive]
    Size {
        /// How many are allowed.
        most: usize,
        /// Their name, such as `states`.
        what: &'static str,
    },
    /// The graph was shown to be infinite, and no [`depth`](crate::Options::depth) cuts it.
    #[error("{}", Stop::Infinite)]
    Infinite,
    /// A solver could neither find a region nor rule one out.
    #[error("{}", Stop::GaveUp)]
    Solver,
    /// An answer failed its check, for this cause. That is a bug in memsyn: please report it.
    #[error("internal error: {0}")]
    Internal(String),
}

impl Limit {
    pub(super) fn of(stop: Stop) -> Self {
        match stop {
            Stop::Work => Limit::Budget,
            Stop::Cancelled => Limit::Cancelled,
            Stop::Count => Limit::Count,
            Stop::TooMany(most, what) => Limit::Size { most, what },
            Stop::Infinite => Limit::Infinite,
            Stop::GaveUp => Limit::Solver,
            Stop::Internal(cause) => Limit::Internal(cause),
        }
    }
}

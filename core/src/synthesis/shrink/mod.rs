//! From any regions that suffice to few and small ones.
//!
//! There can be millions of problems, but few of them decide a cover. So the search works on a
//! sample, and each cover that it means to keep is tested against all problems; any that it misses
//! join the sample.

mod cover;
mod minimal;
mod problems;

use std::rc::Rc;

use super::goals::Goal;
use super::regions::Region;
use super::search::Needs;
use super::setting::Setting;
use crate::budget::{Budget, Outcome};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// A short local search.
    Readable,
    /// Then an exhaustive search for the fewest places, within these units of work.
    Fewest(u64),
}

impl Effort {
    /// The exhaustive search with its usual share of a budget.
    pub fn fewest(budget: &Budget) -> Self {
        Effort::Fewest(budget.limit() / 4)
    }
}

pub struct Shrunk {
    /// None of them is redundant.
    pub regions: Vec<Region>,
    /// No smaller number of regions suffices.
    pub is_proved_minimal: bool,
}

/// `pool` must meet all needs but the idle actions, using guards only for `guarded`.
pub fn shrink(
    setting: &Setting,
    needs: Needs,
    guarded: &[Goal],
    pool: Vec<Region>,
    effort: Effort,
    budget: &Budget,
) -> Outcome<Shrunk> {
    budget.enter("shrinking");
    let mut problems = problems::Problems::new(setting, needs, guarded);
    let mut chosen = cover::small_cover(&mut problems, pool, budget)?;
    let mut is_proved_minimal = false;
    if let Effort::Fewest(work) = effort {
        budget.enter("searching for fewer places");
        is_proved_minimal = minimal::minimise(&mut problems, &mut chosen, &budget.slice(work))?;
    }
    drop(problems);
    let regions =
        chosen.into_iter().map(|candidate| Rc::unwrap_or_clone(candidate).region).collect();
    Ok(Shrunk { regions, is_proved_minimal })
}

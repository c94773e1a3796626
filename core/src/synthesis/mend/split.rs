//! Divides actions into as few copies as can be found to make a spec realisable.

use super::exact::minimise;
use super::greedy::{coarsen, hurry, refine, rework};
use super::obstacle::Obstacle;
use super::trials::Trials;
use super::units::Units;
use crate::budget::{Budget, Outcome, Stop, optional};
use crate::model::{Draft, Equivalence, Mode, Spec};
use crate::synthesis::decide::decide;
use crate::synthesis::regions::hints::Hints;

/// The careful search takes one part in so many of the budget, and so does joining copies.
const GREEDY_SHARE: u64 = 8;
/// Likewise each search for fewer copies, once there is a result.
const EXACT_SHARE: u64 = 80;

#[derive(Clone, Debug)]
pub struct Splitting {
    pub draft: Draft,
    /// What the draft comes to. It has been decided.
    pub spec: Spec,
    /// No way to give each arc one copy needs fewer.
    pub is_proved_least: bool,
}

/// The spec may be nondeterministic.
pub fn split(spec: &Spec, budget: &Budget) -> Outcome<Result<Splitting, Obstacle>> {
    let units = Units::of(spec, budget)?;
    let (mut trials, mut labelling, finest) =
        (Trials::new(&units), units.coarsest(), units.finest());
    let first = trials.test(&labelling, 1, budget)?.faults.first().map(|it| it.state);
    let (mut best, mut is_proved_least) =
        (Some(labelling.clone()), spec.mode == Mode::Seq || units.rivals.is_empty());
    if let Some(state) = first {
        let share = |parts: u64| budget.part(budget.limit() / parts);
        let is_found = optional(refine(&mut trials, &mut labelling, &share(GREEDY_SHARE)))?
            == Some(true)
            || hurry(&mut trials, &mut labelling, budget)?;
        if is_found {
            optional(coarsen(&mut trials, &mut labelling, &share(GREEDY_SHARE)))?;
        }
        best = is_found.then_some(labelling);
        // Whole blocks are few, and mostly enough.
        let blocks = best.iter().fold(units.blocks.and(&units.coarsest()), |all, it| all.and(it));
        if blocks != finest && blocks.and(&finest) == finest {
            optional(minimise(&mut trials, &blocks, &mut best, &share(EXACT_SHARE)))?;
        }
        if best.is_none() {
            // Any result will do, at any cost. It is improved below.
            let outcome = minimise(&mut trials, &finest, &mut best, &budget.part(u64::MAX));
            if best.is_none() {
                return outcome.map(|()| Err(Obstacle::NoSplit(state)));
            }
        }
        let is_through =
            optional(minimise(&mut trials, &finest, &mut best, &share(EXACT_SHARE)))?.is_some();
        if let Some(best) = best.as_mut().filter(|_| !is_through) {
            optional(rework(&mut trials, best, &share(EXACT_SHARE)))?;
        }
        // Elsewhere the units do not cover every way to split.
        let is_general = spec.mode == Mode::Seq && spec.equivalence == Equivalence::Isomorphism;
        is_proved_least =
            (is_through && is_general) || best.as_ref().is_some_and(|it| units.surplus(it) == 1);
    }
    let mut draft = units.draft(&best.unwrap_or(finest)).0;
    let Some((spec, _)) = draft.finish() else { return Ok(Err(Obstacle::Runs)) };
    if !decide(&spec, &Hints::default(), budget)?.failures.is_empty() {
        return Err(Stop::Internal("a split spec is not realisable".into()));
    }
    Ok(Ok(Splitting { draft, spec, is_proved_least }))
}

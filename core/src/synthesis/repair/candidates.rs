//! Tries drafts for one failure, and keeps the best of each kind.

use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, ArcId, Draft, Guards, Id, MembraneId, Mode, Spec, StateId};
use crate::synthesis::decide::{Decision, failures};
use crate::synthesis::failure::{Failure, FailureKind};
use crate::synthesis::regions::hints::Hints;
use crate::synthesis::regions::setting::Setting;

/// What a failure that is left counts for, in the units of [`Repair::weight`].
const FAILURE_WEIGHT: usize = 5;
/// Likewise an arc that is dropped, changed or added, and a new state.
const DROPPED_WEIGHT: usize = 3;
const CHANGED_WEIGHT: usize = 2;
const ADDED_WEIGHT: usize = 1;
const STATE_WEIGHT: usize = 2;
/// Losing over one arc in so many is a last resort, and weighs this much more.
const DRASTIC_SHARE: usize = 5;
const DRASTIC_WEIGHT: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    AddArc(ArcId),
    /// Lists the enabled steps at so many states.
    Complete(usize),
    Relabel(ArcId),
    Retarget(ArcId),
    Drop(ArcId),
    /// So many classes; if it is one, the failure's own.
    Merge(usize),
    Split(ActionId),
    Move(ActionId),
    Nest(MembraneId),
    Mode(Mode),
    Allow(Guards),
    /// A wider class.
    Weaken,
    /// A discovered membrane structure takes the place of the given one.
    Restructure,
    /// A `!` or an `@` goes; by run and position.
    Remove(usize, usize),
    Language,
    /// An implied step becomes a run.
    Accept,
}

#[derive(Clone, Debug)]
pub struct Repair {
    pub change: Change,
    pub draft: Draft,
    /// The failures that are left.
    pub remaining: usize,
    /// How invasive it is: what it changes, plus what it leaves to be changed.
    pub weight: usize,
}

/// Where candidates are tried.
pub(super) struct Candidates<'a> {
    pub setting: &'a Setting<'a>,
    pub decision: &'a Decision,
    pub failure: &'a Failure,
    /// The arcs that force the failure.
    pub arcs: Vec<ArcId>,
    pub found: Vec<Repair>,
    pub budget: Budget,
}

impl<'a> Candidates<'a> {
    pub fn spec(&self) -> &'a Spec {
        self.setting.spec
    }

    pub fn draft(&self) -> Draft {
        Draft::of(self.spec())
    }

    /// The actions that the failure is about.
    pub fn actions(&self) -> Vec<ActionId> {
        let own = self.failure.kind.step(self.spec());
        let mut actions: Vec<ActionId> = own.iter().flat_map(|step| step.keys()).collect();
        for action in self.arcs.iter().flat_map(|&arc| self.spec().step_of(arc).keys()) {
            if !actions.contains(&action) {
                actions.push(action);
            }
        }
        actions
    }

    /// The draft's failures, in the draft's numbering; `None` if it is no valid spec.
    pub fn judge(&self, draft: &mut Draft) -> Outcome<Option<Vec<Failure>>> {
        self.budget.spend(5_000 + 100 * draft.spec.arcs.len())?;
        let Some((spec, states)) = draft.finish() else { return Ok(None) };
        let hints: &Hints = &self.decision.hints;
        let mut left = failures(&spec, hints, &self.budget)?;
        left.iter_mut()
            .flat_map(|failure| &mut failure.states)
            .for_each(|state| *state = states[*state]);
        Ok(Some(left))
    }

    /// Like `judge`, but first joins each new state with the state that it cannot be told from.
    pub fn settle(&self, draft: &mut Draft) -> Outcome<Option<Vec<Failure>>> {
        let Some(left) = self.judge(draft)? else { return Ok(None) };
        let is_new = |state: &StateId| state.index() >= self.spec().states.len();
        let joined = |it: &Failure| {
            let new = it.states[1..].iter().copied().filter(is_new);
            Some(std::iter::once(it.states[0]).chain(new).collect::<Vec<_>>())
                .filter(|class| class.len() > 1)
        };
        let classes: Vec<Vec<StateId>> = left.iter().filter_map(joined).collect();
        if classes.is_empty() {
            return Ok(Some(left));
        }
        draft.merge(classes.iter().map(Vec::as_slice));
        self.judge(draft)
    }

    /// Whether the failure is gone, and there are fewer in all.
    pub fn is_progress(&self, left: &[Failure]) -> bool {
        let is_class = self.failure.kind == FailureKind::Inseparable;
        let persists = |other: &Failure| {
            let shared = other
                .states
                .iter()
                .filter(|state| self.failure.states.binary_search(state).is_ok())
                .count();
            (other.kind == FailureKind::Inseparable) == is_class && shared > usize::from(is_class)
        };
        left.len() < self.decision.failures.len() && !left.iter().any(persists)
    }

    /// Keeps the draft if it makes progress and is the best of its kind so far. Returns the number
    /// of failures that it leaves, if it makes progress.
    pub fn offer(
        &mut self,
        change: Change,
        base: usize,
        mut draft: Draft,
    ) -> Outcome<Option<usize>> {
        let Some(left) = self.settle(&mut draft)?.filter(|left| self.is_progress(left)) else {
            return Ok(None);
        };
        let weight = base + self.damage(&draft) + FAILURE_WEIGHT * left.len();
        let repair = Repair { change, draft, remaining: left.len(), weight };
        match self
            .found
            .iter_mut()
            .find(|it| std::mem::discriminant(&it.change) == std::mem::discriminant(&change))
        {
            Some(rival) if weight < rival.weight => *rival = repair,
            Some(_) => {}
            None => self.found.push(repair),
        }
        Ok(Some(left.len()))
    }

    /// What the draft does to the behaviour. Losing what the user wrote weighs more than adding to it.
    fn damage(&self, draft: &Draft) -> usize {
        let (old, new) = (self.spec(), &draft.spec);
        let dropped = draft.is_dropped[..old.arcs.len()].iter().filter(|&&it| it).count();
        let changed = (0..old.arcs.len())
            .filter(|&at| !draft.is_dropped[at] && old.arcs[at] != new.arcs[at])
            .count();
        let added = draft.is_dropped[old.arcs.len()..].iter().filter(|&&it| !it).count();
        let states = draft.is_kept[old.states.len()..].iter().filter(|&&it| it).count();
        let is_drastic =
            DRASTIC_SHARE * (dropped + changed) > old.arcs.len() && dropped + changed > 1;
        DROPPED_WEIGHT * dropped
            + CHANGED_WEIGHT * changed
            + ADDED_WEIGHT * added
            + STATE_WEIGHT * states
            + DRASTIC_WEIGHT * usize::from(is_drastic)
    }
}

//! What rests on each region, when the regions are given up in a fixed order.
//!
//! At a region's turn all later ones are still there, and the earlier ones are settled. So only the
//! states that neither block need to be looked at. Where hundreds of regions block one step, these
//! are very few.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::selection::Selection;
use crate::budget::{Budget, Outcome};
use crate::model::ActionId;
use crate::synthesis::regions::states::StateSet;
use crate::synthesis::search::goals::Goal;

/// With fewer inputs than this, an action's goals are simply tested whole.
const MANY_INPUTS: usize = 48;

/// For each action with many inputs, one ledger for each of its goals.
#[derive(Default)]
pub struct Duties(BTreeMap<ActionId, Vec<Ledger>>);

struct Ledger {
    /// By region: the states that no later one blocks.
    last: FxHashMap<usize, StateSet>,
    /// The states that no settled region blocks.
    open: StateSet,
}

impl Ledger {
    fn of(
        selection: &Selection,
        goal: &Goal,
        turn: impl Fn(usize) -> usize,
        budget: &Budget,
    ) -> Outcome<Self> {
        let mut ledger = Self { last: FxHashMap::default(), open: goal.unblocked(&[]).collect() };
        let (mut regions, mut left) = (selection.blocking(goal), ledger.open.clone());
        regions.sort_by_key(|&it| Reverse(turn(it)));
        for region in regions {
            budget.spend(100 + 20 * left.words().len())?;
            let passes = selection.passes(goal, region);
            let blocked: StateSet =
                left.iter().map(|(word, bits)| (word, bits & !passes(word))).collect();
            if !blocked.is_empty() {
                left.keep(|word| !blocked.word(word));
                ledger.last.insert(region, blocked);
            }
        }
        Ok(ledger)
    }
}

impl Duties {
    /// `turn` says when a region is up.
    pub fn of(
        selection: &Selection,
        actions: impl Iterator<Item = ActionId>,
        turn: impl Fn(usize) -> usize + Sync,
        budget: &Budget,
    ) -> Outcome<Self> {
        let actions: Vec<_> =
            actions.filter(|&it| selection.inputs[it].len() >= MANY_INPUTS).collect();
        let ledgers = |action: ActionId| {
            let each =
                selection.goals[action].iter().map(|it| Ledger::of(selection, it, &turn, budget));
            Ok((action, each.collect::<Outcome<_>>()?))
        };
        let all: Vec<Outcome<_>> = match actions.len() {
            0 | 1 => actions.into_iter().map(ledgers).collect(),
            _ => actions.into_par_iter().map(ledgers).collect(),
        };
        all.into_iter().collect::<Outcome<_>>().map(Self)
    }

    /// [`Selection::is_served`], after a change to the region whose turn it is.
    pub fn is_served(
        &self,
        selection: &Selection,
        action: ActionId,
        region: usize,
        budget: &Budget,
    ) -> Outcome<bool> {
        let Some(ledgers) = self.0.get(&action) else { return selection.is_served(action, budget) };
        budget.spend(100 * ledgers.len())?;
        let is_met = |(goal, ledger): (_, &Ledger)| {
            let passes = selection.passes(goal, region);
            let mut own = ledger.last.get(&region).into_iter().flat_map(StateSet::iter);
            own.all(|(word, bits)| bits & ledger.open.word(word) & passes(word) == 0)
        };
        Ok(selection.is_fed(action)
            && selection.goals[action].iter().copied().zip(ledgers).all(is_met))
    }

    /// Ends the region's turn.
    pub fn settle(&mut self, selection: &Selection, region: usize, budget: &Budget) -> Outcome<()> {
        for (&action, ledgers) in self.0.iter_mut().filter(|_| selection.is_kept[region]) {
            for (goal, ledger) in selection.goals[action].iter().zip(ledgers) {
                budget.spend(100 + 10 * ledger.open.words().len())?;
                ledger.open.keep(selection.passes(goal, region));
            }
        }
        Ok(())
    }
}

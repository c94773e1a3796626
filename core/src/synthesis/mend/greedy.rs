//! Some realisable labelling with few copies: split where it fails, then join what need not be apart.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::trials::{Fault, Trial, Trials};
use super::units::{Labelling, Units};
use crate::budget::{Budget, Outcome};

/// The failures that one round draws its moves from, and the most moves that it compares.
const FAULTS: usize = 3;
const MOVES: usize = 24;
/// The cuts along regions that are tried for one copy that cannot be blocked.
const CUTS: usize = 3;
/// The failures that a hasty round answers at once, and the most such rounds.
const HASTY_FAULTS: usize = 32;
const HASTY_ROUNDS: usize = 12;

/// Makes the move that leaves the fewest failing states, until none does. Returns whether it got there.
pub(super) fn refine(
    trials: &mut Trials,
    labelling: &mut Labelling,
    budget: &Budget,
) -> Outcome<bool> {
    let (units, finest) = (trials.units, trials.units.finest());
    loop {
        let trial = trials.test(labelling, FAULTS, budget)?;
        if trial.failing == 0 {
            return Ok(true);
        }
        let (mut seen, mut best, before) = (FxHashSet::default(), None, units.surplus(labelling));
        let mut groups = Vec::new();
        for fault in &trial.faults {
            groups.extend(groups_for(units, labelling, &finest, &trial, fault, budget)?);
        }
        groups.retain(|group| seen.insert(group.clone()));
        for group in groups.iter().take(MOVES) {
            // A move to another copy costs nothing, but only progress shows that it leads anywhere.
            let own = units.of_action[units.list[group[0]].action].iter().copied();
            let others = own.filter(|&it| labelling.0[it] == it && it != labelling.0[group[0]]);
            for to in others.take(CUTS).map(Some).chain([None]) {
                let moved = labelling.moved(group, to);
                if !trials.is_deterministic(&moved) {
                    continue;
                }
                let failing = trials.test(&moved, 0, budget)?.failing;
                let rank = (units.surplus(&moved) > before, failing);
                if (rank.0 || failing < trial.failing)
                    && best.as_ref().is_none_or(|(best, _)| rank < *best)
                {
                    best = Some((rank, moved));
                }
            }
        }
        let Some((_, moved)) = best else { return Ok(false) };
        *labelling = moved;
    }
}

/// Parts of copies that, on their own, might end the fault. The likeliest come first.
fn groups_for(
    units: &Units,
    labelling: &Labelling,
    finest: &Labelling,
    trial: &Trial,
    fault: &Fault,
    budget: &Budget,
) -> Outcome<Vec<Vec<usize>>> {
    let mut groups = Vec::new();
    // A region blocks the part of a copy that has more of it than the state has, or less.
    for fellows in fault.unblocked.iter().map(|&it| units.fellows(labelling, it)) {
        budget.spend(40 * fellows.len() * trial.regions.len())?;
        let mut cuts = Vec::new();
        for (region, sign) in trial.regions.iter().flat_map(|it| [(it, 1), (it, -1)]) {
            let level = |state| sign * region.tokens.at(state);
            let is_beyond =
                |&it: &usize| level(units.list[finest.0[it]].state) > level(fault.state);
            cuts.push(fellows.iter().copied().filter(is_beyond).collect::<Vec<_>>());
        }
        cuts.retain(|it| (1..fellows.len()).contains(&it.len()));
        cuts.sort_by_key(|it| Reverse(it.len()));
        cuts.dedup();
        groups.extend(cuts.into_iter().take(CUTS));
    }
    for parts in [&units.blocks, finest] {
        for &unit in fault.causes.iter().take(MOVES) {
            let mut fellows = units.fellows(labelling, unit);
            let all = fellows.len();
            budget.spend(10 * all)?;
            fellows.retain(|&it| parts.0[it] == parts.0[unit] || finest.0[it] == finest.0[unit]);
            groups.extend((fellows.len() < all).then_some(fellows));
        }
    }
    Ok(groups)
}

/// Like [`refine`], but it makes many moves at once and compares none. Its last try is the finest.
pub(super) fn hurry(
    trials: &mut Trials,
    labelling: &mut Labelling,
    budget: &Budget,
) -> Outcome<bool> {
    let (units, finest) = (trials.units, trials.units.finest());
    for _ in 0..HASTY_ROUNDS {
        let trial = trials.test(labelling, HASTY_FAULTS, budget)?;
        if trial.failing == 0 {
            return Ok(true);
        }
        let mut next = labelling.clone();
        for fault in &trial.faults {
            let groups = groups_for(units, labelling, &finest, &trial, fault, budget)?;
            next = groups.first().map_or(next.clone(), |it| next.and(&labelling.moved(it, None)));
        }
        if std::mem::replace(labelling, next) == *labelling {
            break;
        }
    }
    *labelling = labelling.and(&finest);
    Ok(trials.test(labelling, 1, budget)?.failing == 0)
}

/// Joins two copies wherever the labelling stays realisable.
pub(super) fn coarsen(
    trials: &mut Trials,
    labelling: &mut Labelling,
    budget: &Budget,
) -> Outcome<()> {
    let units = trials.units;
    for own in &units.of_action {
        let mut kept: Vec<usize> = Vec::new();
        for copy in own.iter().copied().filter(|&it| labelling.0[it] == it).collect::<Vec<_>>() {
            let fellows = units.fellows(labelling, copy);
            let mut has_joined = false;
            for &other in &kept {
                let joined = labelling.moved(&fellows, Some(other));
                if trials.passes(&joined, budget)? {
                    (*labelling, has_joined) = (joined, true);
                    break;
                }
            }
            kept.extend((!has_joined).then_some(copy));
        }
    }
    Ok(())
}

/// Joins two copies although that fails, and splits afresh from there. Early splits were made when
/// little was known, and often lead away from better ones.
pub(super) fn rework(trials: &mut Trials, best: &mut Labelling, budget: &Budget) -> Outcome<()> {
    let (units, mut seen) = (trials.units, FxHashSet::default());
    loop {
        // The joins that leave the fewest failing states are the likeliest to be mended for free.
        let mut joins = Vec::new();
        for (a, b) in best
            .copies()
            .flat_map(|a| best.copies().take_while(move |&b| b < a).map(move |b| (a, b)))
        {
            budget.spend(10)?;
            if units.list[a].action == units.list[b].action {
                let joined = best.moved(&units.fellows(best, a), Some(b));
                if trials.is_deterministic(&joined) && !seen.contains(&joined) {
                    joins.push((trials.test(&joined, 0, budget)?.failing, joined));
                }
            }
        }
        joins.sort_by_key(|it| it.0);
        let before = best.clone();
        for (_, mut labelling) in joins {
            seen.insert(labelling.clone());
            if refine(trials, &mut labelling, budget)? {
                coarsen(trials, &mut labelling, budget)?;
                if labelling != before && units.surplus(&labelling) <= units.surplus(best) {
                    *best = labelling;
                    break;
                }
            }
        }
        if *best == before {
            return Ok(());
        }
    }
}

//! Drops the regions, and then the self-loops, that nothing needs. It solves nothing, so it serves
//! specs of any size.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::duties::Duties;
use super::selection::Selection;
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Count};
use crate::synthesis::regions::Region;

/// The regions must meet all needs. So do those that stay, except that crowds are not looked at.
pub fn trim(selection: &mut Selection, budget: &Budget) -> Outcome<()> {
    let mut order: Vec<usize> = selection.kept().map(|it| it.0).collect();
    order.sort_by_cached_key(|&at| Reverse(burden(&selection.regions[at])));

    // The regions that block steps nearly always tell the states apart as well. Only if they do not
    // are some taken back, and is each further removal tested for that.
    if drop_regions(selection, &order, budget)? {
        let mut alike = selection.alike(budget)?;
        if !alike.is_discrete() {
            for &at in order.iter().rev() {
                selection.is_kept[at] |= alike.refine(&selection.regions[at].tokens, budget)?;
            }
            drop_separators(selection, &order, budget)?;
        }
    }
    let setting = selection.setting;
    let mut actions = setting
        .actions()
        .filter(|_| setting.space.counts_tokens() && !setting.space.class.takes_alike());
    actions.try_for_each(|action| drop_self_loops(selection, action, budget))
}

/// What a region costs a reader whatever its self-loops, and then how little it can block.
fn burden(region: &Region) -> (Count, usize) {
    let loops = region.takes.keys().map(|it| region.self_loop(it)).fold(0, Count::saturating_add);
    (region.size().saturating_sub(loops.saturating_mul(2)), region.tokens.marked())
}

/// Returns whether any was dropped.
fn drop_regions(selection: &mut Selection, order: &[usize], budget: &Budget) -> Outcome<bool> {
    let (mut has_dropped, mut turns) = (false, vec![0; selection.regions.len()]);
    order.iter().enumerate().for_each(|(turn, &at)| turns[at] = turn);
    let mut duties = Duties::of(selection, selection.setting.actions(), |at| turns[at], budget)?;
    for &at in order {
        if std::mem::take(&mut selection.is_kept[at]) {
            selection.is_kept[at] = is_missed(selection, &duties, at, budget)?;
            duties.settle(selection, at, budget)?;
            has_dropped |= !selection.is_kept[at];
        }
    }
    Ok(has_dropped)
}

/// Like [`drop_regions`], but the states stay told apart.
fn drop_separators(selection: &mut Selection, order: &[usize], budget: &Budget) -> Outcome<()> {
    // A region that is missed now will stay, so what those tell apart is worked out once.
    let (mut settled, mut doubtful) = (selection.problems.alike.clone(), Vec::new());
    for &at in order {
        if std::mem::take(&mut selection.is_kept[at]) {
            match is_missed(selection, &Duties::default(), at, budget)? {
                true => drop(settled.refine(&selection.regions[at].tokens, budget)?),
                false => doubtful.push(at),
            }
            selection.is_kept[at] = true;
        }
    }
    for &at in &doubtful {
        selection.is_kept[at] = false;
        if is_missed(selection, &Duties::default(), at, budget)? {
            selection.is_kept[at] = true;
            continue;
        }
        let mut alike = settled.clone();
        budget.spend(selection.setting.graph().states())?;
        for &other in doubtful.iter().filter(|&&other| selection.is_kept[other]) {
            alike.refine(&selection.regions[other].tokens, budget)?;
        }
        selection.is_kept[at] = !alike.is_discrete();
    }
    Ok(())
}

/// Whether some action needs this region, which is not among the kept ones.
fn is_missed(selection: &Selection, duties: &Duties, at: usize, budget: &Budget) -> Outcome<bool> {
    let region = &selection.regions[at];
    // Those that really consume are the likeliest to need it.
    let (consumers, readers): (Vec<_>, Vec<_>) =
        region.takes.keys().partition(|&it| region.takes.get(it) > region.gives.get(it));
    for action in [consumers, readers, selection.testers(region)].concat() {
        if !duties.is_served(selection, action, at, budget)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Lowers each of the action's self-loops as far as its goals allow, those that block least first.
fn drop_self_loops(selection: &mut Selection, action: ActionId, budget: &Budget) -> Outcome<()> {
    selection.inputs[action].retain(|&at| selection.is_kept[at]);
    let turns: FxHashMap<usize, usize> =
        selection.inputs[action].iter().rev().copied().zip(0..).collect();
    let turn = |at| turns.get(&at).copied().unwrap_or(usize::MAX);
    let mut duties = Duties::of(selection, [action].into_iter(), turn, budget)?;
    for position in (0..selection.inputs[action].len()).rev() {
        let at = selection.inputs[action][position];
        let (mut low, mut high, mut tried) = (0, selection.regions[at].self_loop(action), 0);
        // `high` is enough, and nothing below `low` is. Most loops can go altogether.
        while low < high {
            selection.regions[at].add_self_loop(action, tried - high);
            if duties.is_served(selection, action, at, budget)? {
                high = tried;
            } else {
                selection.regions[at].add_self_loop(action, high - tried);
                low = tried + 1;
            }
            tried = low + (high - low) / 2;
        }
        duties.settle(selection, at, budget)?;
        if selection.regions[at].takes.get(action) == 0 {
            selection.inputs[action].remove(position);
        }
    }
    Ok(())
}

//! What a result should do if the ties let it: feed every action, and block more at tight states.

use super::tie::tie;
use crate::budget::{Budget, Outcome, optional};
use crate::model::{ActionId, Step};
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::states::{Rank, ranks_in};
use crate::synthesis::regions::ties::Ties;
use crate::synthesis::search::goals::{Borders, Gathered};
use crate::synthesis::search::{Found, Problems};

/// The work for trying the extras in parts, once they have failed as a whole.
const WORK: u64 = 400_000_000;
/// No more of them are tried.
const MOST: usize = 100_000;

#[derive(Clone, Copy)]
enum Extra<'a> {
    Feed(ActionId),
    Block(Rank, &'a Step),
}

/// `found` solves the `problems`. Both grow to include the `wanted` ones, or else as many of them as
/// are found to fit. Returns whether all do.
pub fn with_extras(
    setting: &mut Setting,
    problems: &mut Problems,
    found: &mut Found,
    wanted: Problems,
    budget: &Budget,
) -> Outcome<bool> {
    let start = Ties::of(setting.spec, setting.graph());
    let mut fits = |trial: Problems, problems: &mut Problems, budget: &Budget| {
        let tying = optional(tie(setting, &trial, start.clone(), &found.regions, budget))?;
        Ok(tying.and_then(Result::ok).map(|new| (*problems, *found) = (trial, new)).is_some())
    };
    if fits(wanted.clone(), problems, &budget.part(u64::MAX))? {
        return Ok(true);
    }
    let Borders { goals, .. } = &wanted.borders;
    let blocks = goals[problems.borders.goals.len()..].iter().flat_map(|goal| {
        goal.unblocked(&[]).flat_map(ranks_in).map(|rank| Extra::Block(rank, &goal.step))
    });
    let feeds =
        wanted.idle.iter().filter(|it| !problems.idle.contains(it)).map(|&it| Extra::Feed(it));
    let extras: Vec<Extra> = feeds.chain(blocks).take(MOST).collect();
    let (mut stack, part) = (vec![&extras[..]], budget.part(WORK));
    while let Some(some) = stack.pop().filter(|_| part.left() > 0) {
        let (mut trial, mut goals) = (problems.clone(), Gathered::default());
        for &extra in some {
            match extra {
                Extra::Feed(action) => trial.idle.push(action),
                Extra::Block(rank, step) => goals.add_state(step, rank),
            }
        }
        trial.borders.goals.extend(goals.into_goals());
        if !fits(trial, problems, &part)? && some.len() > 1 {
            stack.extend(some.chunks(some.len().div_ceil(2)).rev());
        }
    }
    Ok(false)
}

//! From any regions that suffice to few and small ones.
//!
//! First every action takes all that it can from every region, and what is not needed is trimmed
//! away. Then a local search looks for better regions, for as long as that pays.

mod cover;
mod duties;
mod fold;
mod marking_hashes;
mod minimal;
mod sample;
mod selection;
mod trim;

use std::rc::Rc;

use super::regions::partition::Partition;
use super::regions::setting::Setting;
use super::regions::{Aim, Demand, Region, Tracer, Weights};
use super::search::closure::{CROWD_BATCH, Until};
use super::search::goals::{Borders, Goal, Inputs};
use super::search::pool::{readers, spare};
use super::search::{Found, Problems, search};
use crate::budget::{Budget, Outcome, Stop, optional};
use crate::model::{ActionId, Count, Step};
use sample::Sample;
use selection::Selection;

/// How often trimming starts again with what it has learnt of crowds, before it is only patched up.
const CROWD_ROUNDS: usize = 4;
/// The work spent on self-loops that no goal has asked for: a base, and more for each arc.
const SATURATING_WORK: u64 = 100_000_000;
const SATURATING_WORK_PER_ARC: u64 = 1_000;
/// Likewise on folding places into others.
const FOLDING_WORK: u64 = 2_000_000;
const FOLDING_WORK_PER_ARC: u64 = 300;
/// The exhaustive search takes one part in so many of the budget.
const EXHAUSTIVE_SHARE: u64 = 4;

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
        Effort::Fewest(budget.limit() / EXHAUSTIVE_SHARE)
    }
}

pub struct Shrunk {
    /// None of them is redundant.
    pub regions: Vec<Region>,
    /// The goals that they may need guards for.
    pub guarded: Vec<Goal>,
    /// No smaller number of regions suffices, if every idle action is to consume.
    pub is_proved_minimal: bool,
}

/// `found` must solve all problems but the idle actions.
pub fn shrink(
    setting: &Setting,
    mut problems: Problems,
    found: Found,
    effort: Effort,
    budget: &Budget,
) -> Outcome<Shrunk> {
    let Found { mut regions, guarded, learnt, .. } = found;
    problems.borders.goals.extend(learnt);
    // Each choice has been settled in one way, and another might need fewer places.
    let had_choices = !std::mem::take(&mut problems.borders.choices).is_empty();
    feed_idle(setting, &mut problems.idle, &mut regions, budget)?;
    let regions = trimmed(setting, &mut problems, &guarded, regions, budget)?;

    let work = match effort {
        Effort::Readable => cover::work(setting),
        Effort::Fewest(work) => Some(work / cover::SHARE_OF_EXHAUSTIVE),
    };
    let goals = problems.borders.of_actions(&guarded);
    let Some(work) = work else {
        return Ok(Shrunk { regions, guarded: goals, is_proved_minimal: false });
    };
    budget.enter("shrinking");
    let mut sample = Sample::new(setting, problems, &guarded);
    let mut chosen = regions.into_iter().map(|region| sample.candidate(region)).collect();
    optional(cover::improve(&mut sample, &mut chosen, &budget.part(work)))?;
    let mut shrunk = Shrunk { regions: Vec::new(), guarded: goals, is_proved_minimal: false };
    if let Effort::Fewest(work) = effort {
        budget.enter("searching for fewer places");
        // A guard can save a place even where a plain rule would do.
        shrunk.guarded = sample.guard_all(&mut chosen);
        shrunk.is_proved_minimal =
            minimal::minimise(&mut sample, &mut chosen, &budget.part(work))? && !had_choices;
    }
    drop(sample);
    shrunk.regions = chosen.into_iter().map(|it| Rc::unwrap_or_clone(it).region).collect();
    Ok(shrunk)
}

/// Lets every action take and give back what it can, and finds a region for each that still
/// consumes nothing. One that the class leaves without any is taken off the list.
fn feed_idle(
    setting: &Setting,
    idle: &mut Vec<ActionId>,
    regions: &mut Vec<Region>,
    budget: &Budget,
) -> Outcome<()> {
    let work = SATURATING_WORK + SATURATING_WORK_PER_ARC * setting.spec.arcs.len() as u64;
    let (saturating, mut solvers) = (budget.part(work), setting.solvers(Aim::Emptiest));
    let mut is_fed = vec![false; setting.spec.actions.len()];
    let (mut done, mut left) = (0, idle.clone().into_iter());
    loop {
        for region in &mut regions[done..] {
            optional(saturate(setting, region, &saturating))?;
            region.takes.keys().for_each(|action| is_fed[action] = true);
        }
        done = regions.len();
        let Some(action) = left.find(|&action| !is_fed[action]) else { return Ok(()) };
        if setting.space.is_sample
            && setting.space.is_cone()
            && let Some(region) = catalyst(setting, action, budget)?
        {
            regions.push(region);
            continue;
        }
        let answer =
            solvers.of(setting.spec.home(action)).solve(&[Demand::Consume(action)], budget)?;
        match answer.exact()? {
            Some(region) => regions.push(region),
            None if !setting.spec.must_consume() => idle.retain(|&it| it != action),
            None => return Err(Stop::Internal("an action can take from no region".into())),
        }
    }
}

/// A place that all actions of this one's membrane take from and give back to. Runs have no
/// emptier one that is easy to find.
fn catalyst(setting: &Setting, action: ActionId, budget: &Budget) -> Outcome<Option<Region>> {
    let home = setting.spec.home(action);
    let takes: Step = setting.actions_in(home).iter().map(|&it| (it, 1)).collect();
    let initial = setting.spec.steps.iter().map(|step| step.dot(&takes)).fold(1, Count::max);
    let place = Weights { initial, gives: takes.clone(), takes };
    let tokens = optional(Tracer::new(&setting.space).tokens(&place, budget))?.flatten();
    Ok(tokens.map(|tokens| Region { home, tokens, gives: place.gives, takes: place.takes }))
}

fn saturate(setting: &Setting, region: &mut Region, budget: &Budget) -> Outcome<()> {
    for (action, most) in readers(&setting.space, region, budget)? {
        if most > region.takes.get(action) && setting.spec.home(action) == region.home {
            region.add_self_loop(action, spare(&setting.space, region, action, most, budget)?);
        }
    }
    Ok(())
}

fn reduced(
    setting: &Setting,
    problems: &Problems,
    guarded: &[ActionId],
    regions: Vec<Region>,
    budget: &Budget,
) -> Outcome<Vec<Region>> {
    let mut selection = Selection::new(setting, problems, guarded, regions, budget)?;
    trim::trim(&mut selection, budget)?;
    let work = FOLDING_WORK + FOLDING_WORK_PER_ARC * setting.spec.arcs.len() as u64;
    let may_fold = setting.space.counts_tokens() && !setting.space.class.ties_places();
    if may_fold && fold::fold(&mut selection, work, budget)? {
        trim::trim(&mut selection, budget)?;
    }
    Ok(selection.into_kept())
}

/// Trimming sees only listed goals. What it unblocks in a crowd becomes a goal for the next round.
fn trimmed(
    setting: &Setting,
    problems: &mut Problems,
    guarded: &[ActionId],
    mut regions: Vec<Region>,
    budget: &Budget,
) -> Outcome<Vec<Region>> {
    budget.enter("trimming");
    if problems.borders.crowds.is_empty() {
        return reduced(setting, problems, guarded, regions, budget);
    }
    if setting.space.class.ties_places() {
        return trimmed_within(setting, problems, guarded, regions, budget);
    }
    let crowds = Borders { crowds: problems.borders.crowds.clone(), ..Borders::default() };
    for _ in 0..CROWD_ROUNDS {
        let kept = reduced(setting, problems, guarded, regions, budget)?;
        let (alike, allow) = (Partition::default(), setting.spec.allow);
        let found = search(setting, &crowds, alike, kept, allow, Until::FirstFailure, budget)?;
        if !found.is_complete()? {
            return Err(Stop::Internal("a step that was blocked has no region".into()));
        }
        regions = [found.regions, found.unused].concat();
        if found.learnt.is_empty() {
            break;
        }
        problems.borders.goals.extend(found.learnt);
    }
    Ok(regions)
}

/// Likewise with no new regions, as these might clash with the kept ones.
fn trimmed_within(
    setting: &Setting,
    problems: &mut Problems,
    guarded: &[ActionId],
    regions: Vec<Region>,
    budget: &Budget,
) -> Outcome<Vec<Region>> {
    for _ in 0..CROWD_ROUNDS {
        let kept = reduced(setting, problems, guarded, regions.clone(), budget)?;
        let inputs = Inputs::new(kept.iter().map(|it| (&it.tokens, &it.takes)));
        let missed = inputs.in_crowds(&problems.borders.crowds, CROWD_BATCH, budget)?;
        if missed.is_empty() {
            return Ok(kept);
        }
        problems.borders.goals.extend(missed);
    }
    Ok(regions)
}

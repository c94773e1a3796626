//! A local search for a cheaper cover, which dissolves places into others and makes them lighter.

use std::cmp::Reverse;
use std::rc::Rc;

use super::sample::{Candidate, Cover, Sample, Sampled, Tally};
use super::selection::PLACE_COST;
use crate::budget::{Budget, Outcome};
use crate::model::{Count, MembraneId};
use crate::stack::deeper;
use crate::synthesis::regions::Demand;
use crate::synthesis::regions::setting::Setting;

/// The places that are asked to take over one problem.
const HOSTS: usize = 6;
/// How often the search for one region tries a second way to solve a problem.
const FORKS: usize = 6;
/// That search recurses once for each demand.
const MOST_DEMANDS: usize = 1_000;
/// The search pays where actions are few. It gets this much work with so many actions, and more or
/// less by the third power, between these bounds.
const WORK: u64 = 3_000_000;
const FEW_ACTIONS: u64 = 5;
const MANY_ACTIONS: u64 = 12;
const LEAST_WORK: u64 = 200_000;
const MOST_WORK: u64 = 6_000_000;
const SET_WORK: u64 = 20_000_000;
/// Beside an exhaustive search, it gets one part in so many of that search's work.
pub const SHARE_OF_EXHAUSTIVE: u64 = 50;
/// Rebuilding pairs of places only pays on small specs, which stay below this much work.
const REBUILDING_WORK: u64 = 12_000_000;
/// Past this much work, a kind of move is given up after [`PATIENCE`] failures in a row. The
/// likeliest members come first.
const THOROUGH_WORK: u64 = 4_000_000;
const PATIENCE: usize = 5;

/// The work that [`improve`] may take, unless it would not get anywhere with that.
pub fn work(setting: &Setting) -> Option<u64> {
    let actions = setting.spec.actions.len().max(1) as u64;
    let work = (WORK * FEW_ACTIONS.pow(3) / actions.saturating_pow(3)).min(MOST_WORK);
    // Sets and the narrower classes have no other way to get lighter.
    let is_stuck = !setting.space.allows_loops() && actions <= MANY_ACTIONS;
    let work = if is_stuck || !setting.space.counts_tokens() { SET_WORK } else { work };
    (work >= LEAST_WORK).then_some(work)
}

fn cost(cover: &[Rc<Candidate>]) -> Count {
    cover
        .iter()
        .fold(0, |sum, candidate| sum.saturating_add(candidate.size).saturating_add(PLACE_COST))
}

/// Drops members that solve no sampled problem alone, the largest first.
pub fn prune(sample: &Sample, cover: &mut Cover) {
    loop {
        let tally = Tally::of(sample, cover);
        let spare = (0..cover.len()).filter(|&at| tally.private(sample, &cover[at]).is_empty());
        let Some(at) = spare.max_by_key(|&at| cover[at].size) else { return };
        cover.remove(at);
    }
}

/// `cover` is complete and without a redundant member whenever this stops.
pub fn improve(sample: &mut Sample, cover: &mut Cover, budget: &Budget) -> Outcome<()> {
    loop {
        let before = cost(cover);
        for attempt in [Move::Dissolve, Move::Tighten] {
            let tally = Tally::of(sample, cover);
            let mut order = cover.clone();
            order.sort_by_cached_key(|it| (tally.private(sample, it).len(), Reverse(it.size)));
            try_each(sample, cover, order.into_iter().map(|it| vec![it]), attempt, budget)?;
        }
        let members = cover.clone();
        let pairs = (0..members.len())
            .flat_map(|first| (0..first).map(move |second| [first, second]))
            .map(|pair| pair.map(|at| members[at].clone()).to_vec())
            .take_while(|_| budget.spent() < REBUILDING_WORK);
        try_each(sample, cover, pairs, Move::Rebuild, budget)?;
        if cost(cover) >= before {
            return Ok(());
        }
    }
}

/// What becomes of the problems that a cover misses once some members are gone.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Move {
    /// The other members take them over.
    Dissolve,
    /// One cheapest region solves them all.
    Tighten,
    /// Other members take over what they can, and new regions solve the rest.
    Rebuild,
}

fn try_each(
    sample: &mut Sample,
    cover: &mut Cover,
    choices: impl Iterator<Item = Cover>,
    how: Move,
    budget: &Budget,
) -> Outcome<()> {
    let mut failures = 0;
    for gone in choices {
        let before = (cost(cover), budget.spent());
        try_without(sample, cover, &gone, how, budget)?;
        if cost(cover) < before.0 {
            failures = 0;
        } else if budget.spent() > before.1 {
            failures += 1;
        }
        if failures >= PATIENCE && budget.spent() > THOROUGH_WORK {
            break;
        }
    }
    Ok(())
}

fn try_without(
    sample: &mut Sample,
    cover: &mut Cover,
    gone: &[Rc<Candidate>],
    how: Move,
    budget: &Budget,
) -> Outcome<()> {
    let mut trial = cover.clone();
    trial.retain(|member| !gone.iter().any(|it| Rc::ptr_eq(it, member)));
    let kept = trial.len();
    if kept + gone.len() != cover.len() {
        return Ok(());
    }
    loop {
        budget.spend(200 + trial.len() * (10 + sample.problems.len() / 16))?;
        let tally = Tally::of(sample, &trial);
        let missed = tally.missed(sample);
        let Some(&problem) = missed.first() else {
            let mut pruned = trial.clone();
            prune(sample, &mut pruned);
            if cost(&pruned) >= cost(cover) || sample.clash(&pruned).is_some() {
                return Ok(());
            }
            if sample.confirm(&pruned, budget)? {
                *cover = pruned;
                return Ok(());
            }
            continue;
        };
        if how == Move::Tighten {
            trial.truncate(kept);
            let missed = Tally::of(sample, &trial).missed(sample);
            let Some(new) = cheapest(sample, &missed, budget)? else { return Ok(()) };
            trial.push(new);
        } else if let Some((host, new)) = take_over(sample, &trial, &tally, problem, how, budget)? {
            trial[host] = new;
        } else if how == Move::Rebuild && trial.len() < cover.len() {
            let Some(new) = cheapest(sample, &[problem], budget)? else { return Ok(()) };
            trial.push(new);
        } else {
            return Ok(());
        }
    }
}

/// A member that can be replaced by a region that does its job and solves `problem` too.
fn take_over(
    sample: &mut Sample,
    cover: &[Rc<Candidate>],
    tally: &Tally,
    problem: Sampled,
    how: Move,
    budget: &Budget,
) -> Outcome<Option<(usize, Rc<Candidate>)>> {
    let (home, action) = (sample.home(problem), sample.action(problem));
    let mut hosts: Vec<usize> = (0..cover.len()).rev().collect();
    hosts.sort_by_key(|&at| {
        let region = &cover[at].region;
        (
            home.is_some_and(|home| home != region.home),
            action.is_none_or(|action| region.takes.get(action) == 0),
        )
    });
    let mut best: Option<(Count, usize, Rc<Candidate>)> = None;
    for at in hosts.into_iter().take(HOSTS) {
        let mut job = vec![problem];
        job.extend(tally.private(sample, &cover[at]));
        if let Some(new) = cheapest(sample, &job, budget)? {
            let growth = new.size - cover[at].size;
            if best.as_ref().is_none_or(|best| growth < best.0) {
                best = Some((growth, at, new));
            }
        }
    }
    let is_worth_it = |growth| how == Move::Dissolve || growth <= PLACE_COST;
    Ok(best.filter(|best| is_worth_it(best.0)).map(|(_, at, new)| (at, new)))
}

/// One small region that solves all of `job`, if a short search finds one.
fn cheapest(
    sample: &mut Sample,
    job: &[Sampled],
    budget: &Budget,
) -> Outcome<Option<Rc<Candidate>>> {
    let mut homes: Vec<MembraneId> =
        job.iter().filter_map(|&problem| sample.home(problem)).collect();
    homes.dedup();
    match homes.len() {
        0 => homes.extend(sample.setting.spec.membranes.ids()),
        1 => {}
        _ => return Ok(None),
    }
    let mut best = None;
    for home in homes {
        Fit { sample, job, home, best: &mut best, forks: FORKS }.extend(
            &mut Vec::new(),
            job[0],
            budget,
        )?;
    }
    Ok(best)
}

/// Adds the problems of a job to a program one by one, as long as its optimum misses any.
struct Fit<'a, 'p> {
    sample: &'a mut Sample<'p>,
    job: &'a [Sampled],
    home: MembraneId,
    best: &'a mut Option<Rc<Candidate>>,
    /// How many more times a second way to solve a problem is tried.
    forks: usize,
}

impl Fit<'_, '_> {
    fn extend(
        &mut self,
        demands: &mut Vec<Demand>,
        problem: Sampled,
        budget: &Budget,
    ) -> Outcome<()> {
        for (at, way) in self.sample.ways(problem).into_iter().enumerate() {
            if at > 0 && !demands.is_empty() {
                let Some(forks) = self.forks.checked_sub(1) else { break };
                self.forks = forks;
            }
            demands.push(way);
            let found = self.sample.solve(self.home, demands, budget)?.found();
            let found = found.map(|region| self.sample.candidate(region));
            if let Some(found) =
                found.filter(|it| self.best.as_ref().is_none_or(|best| it.size < best.size))
            {
                budget.spend(10 * self.job.len())?;
                match self.job.iter().find(|&&other| !self.sample.solves(&found, other)) {
                    Some(&next) if demands.len() < MOST_DEMANDS => {
                        deeper(|| self.extend(demands, next, budget))?
                    }
                    Some(_) => {}
                    None => *self.best = Some(found),
                }
            }
            demands.pop();
        }
        Ok(())
    }
}

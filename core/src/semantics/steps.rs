//! The steps enabled at a marking, in each mode.

use super::maximal::multisets;
use crate::budget::{Budget, Outcome, Stop};
use crate::limits;
use crate::model::{ActionId, Count, MembraneId, Mode, Net, Side, Step, Transition, indexed};
use crate::union_find::UnionFind;

/// Steps stored end to end, so that listing them allocates little.
#[derive(Debug, Default)]
pub(super) struct StepList {
    items: Vec<(ActionId, Count)>,
    ends: Vec<usize>,
}

impl StepList {
    pub(super) fn push(&mut self, step: impl Iterator<Item = (ActionId, Count)>) {
        self.items.extend(step);
        self.ends.push(self.items.len());
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    fn get(&self, index: usize) -> &[(ActionId, Count)] {
        &self.items[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }
}

/// Lists the enabled steps of one net, marking after marking.
pub struct Stepper<'a> {
    net: &'a Net,
    /// Transitions that can affect each other's choices: those of one membrane, joined with those
    /// of other membranes where an unspanned net lets them share an input place.
    clusters: Vec<Vec<ActionId>>,
    scratch: Vec<Count>,
    size: usize,
}

impl<'a> Stepper<'a> {
    pub fn new(net: &'a Net) -> Self {
        let mut joined = UnionFind::new(net.membranes.count());
        for transition in &net.transitions {
            for place in transition.takes().keys() {
                joined.union(transition.home.0 as usize, net.places[place].home.0 as usize);
            }
        }
        let homes = indexed(&net.transitions)
            .map(|(id, it)| (MembraneId(joined.find(it.home.0 as usize) as u32), id));
        let mut clusters = net.membranes.group(homes);
        clusters.retain(|cluster| !cluster.is_empty());
        let size = net.transitions.iter().map(|transition| 1 + transition.flows().count()).sum();
        Self { net, clusters, scratch: Vec::new(), size }
    }

    pub fn enabled(&mut self, marking: &[Count], budget: &Budget) -> Outcome<Vec<Step>> {
        let mut steps = Vec::new();
        self.for_each(marking, budget, |step| {
            steps.push(step.iter().copied().collect());
            Ok(())
        })?;
        Ok(steps)
    }

    /// Visits each non-empty enabled step once, as sorted items.
    pub fn for_each(
        &mut self,
        marking: &[Count],
        budget: &Budget,
        mut visit: impl FnMut(&[(ActionId, Count)]) -> Outcome<()>,
    ) -> Outcome<()> {
        let net = self.net;
        budget.spend(self.size + marking.len())?;
        if net.mode == Mode::Seq {
            let mut ready =
                indexed(&net.transitions).filter(|(_, transition)| is_ready(transition, marking));
            return ready.try_for_each(|(id, _)| visit(&[(id, 1)]));
        }
        self.scratch.clear();
        self.scratch.extend_from_slice(marking);
        let mut choices = Vec::new();
        let mut total = 1usize;
        for cluster in &self.clusters {
            let pool: Vec<ActionId> = cluster
                .iter()
                .copied()
                .filter(|&id| is_ready(&net.transitions[id], marking))
                .collect();
            if pool.is_empty() {
                continue;
            }
            let options = match net.mode {
                Mode::Lmax => locally_maximal(net, &pool, &mut self.scratch, budget)?,
                mode => multisets(net, &pool, &mut self.scratch, mode == Mode::Max, budget)?,
            };
            total = total.saturating_mul(options.len());
            if total > limits::STEPS {
                return Err(Stop::TooMany(limits::STEPS, "steps at one marking"));
            }
            choices.push(options);
        }
        let mut step = Vec::new();
        for mut number in (0..total).rev() {
            step.clear();
            for options in &choices {
                step.extend_from_slice(options.get(number % options.len()));
                number /= options.len();
            }
            if !step.is_empty() {
                step.sort_unstable();
                visit(&step)?;
            }
        }
        Ok(())
    }
}

/// Whether the transition is enabled by itself.
fn is_ready(transition: &Transition, marking: &[Count]) -> bool {
    let reaches = |(place, count)| marking[place] >= count;
    transition.takes().iter().all(reaches)
        && transition.side(Side::Promoters).iter().all(reaches)
        && !transition.side(Side::Inhibitors).iter().any(reaches)
}

/// For each set of active membranes, the maximal steps of their transitions in which all are active.
fn locally_maximal(
    net: &Net,
    pool: &[ActionId],
    marking: &mut [Count],
    budget: &Budget,
) -> Outcome<StepList> {
    let home = |id: ActionId| net.transitions[id].home;
    if pool.iter().all(|&id| home(id) == home(pool[0])) {
        let mut steps = multisets(net, pool, marking, true, budget)?;
        steps.push(std::iter::empty());
        return Ok(steps);
    }
    let mut homes: Vec<MembraneId> = pool.iter().map(|&id| home(id)).collect();
    homes.sort_unstable();
    homes.dedup();
    const MOST_RIVALS: usize = 24;
    if homes.len() > MOST_RIVALS {
        return Err(Stop::TooMany(MOST_RIVALS, "membranes that compete for the same tokens"));
    }
    let bit = |id: ActionId| 1u32 << homes.partition_point(|&each| each < home(id));
    let mut steps = StepList::default();
    for active in (0..1u32 << homes.len()).rev() {
        budget.spend(100 * pool.len())?;
        let acting: Vec<ActionId> =
            pool.iter().copied().filter(|&id| active & bit(id) != 0).collect();
        let maximal = multisets(net, &acting, marking, true, budget)?;
        for step in (0..maximal.len()).map(|index| maximal.get(index)) {
            if step.iter().fold(0, |seen, item| seen | bit(item.0)) == active {
                steps.push(step.iter().copied());
            }
        }
    }
    Ok(steps)
}

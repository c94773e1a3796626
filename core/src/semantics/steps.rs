//! The steps enabled at a marking, in each mode.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::maximal::multisets;
use crate::budget::{Budget, Outcome, Stop};
use crate::limits;
use crate::model::{
    ActionId, Count, MembraneId, Mode, Net, PlaceId, Side, Step, Transition, indexed,
};
use crate::union_find::UnionFind;

/// The most steps and counts that a stepper remembers.
const MEMORY: usize = 200_000;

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

/// Transitions that can affect each other's choices: those of one membrane, joined with those of
/// other membranes where an unspanned net lets them share an input place.
struct Cluster {
    transitions: Vec<ActionId>,
    /// The places that decide its choices.
    watched: Vec<PlaceId>,
    /// Its choices, by the tokens on those places. Many markings agree on them.
    known: FxHashMap<Vec<Count>, Option<Rc<StepList>>>,
}

impl Cluster {
    fn new(net: &Net, transitions: Vec<ActionId>) -> Self {
        let flows = transitions.iter().flat_map(|&id| net.transitions[id].flows());
        let mut watched: Vec<PlaceId> =
            flows.filter(|flow| flow.0 != Side::Gives).map(|flow| flow.1).collect();
        watched.sort_unstable();
        watched.dedup();
        Self { transitions, watched, known: FxHashMap::default() }
    }

    /// `None` if no transition is enabled. `marking` is restored on success.
    fn choices(
        &self,
        net: &Net,
        marking: &mut [Count],
        budget: &Budget,
    ) -> Outcome<Option<StepList>> {
        let ready = self.transitions.iter().filter(|&&id| is_ready(&net.transitions[id], marking));
        let pool: Vec<ActionId> = ready.copied().collect();
        match net.mode {
            _ if pool.is_empty() => Ok(None),
            Mode::Lmax => locally_maximal(net, &pool, marking, budget).map(Some),
            mode => multisets(net, &pool, marking, mode == Mode::Max, budget).map(Some),
        }
    }
}

/// Lists the enabled steps of one net, marking after marking.
pub struct Stepper<'a> {
    net: &'a Net,
    clusters: Vec<Cluster>,
    /// What is left of [`MEMORY`].
    room: usize,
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
        let groups = net.membranes.group(homes).into_iter().filter(|group| !group.is_empty());
        let clusters: Vec<Cluster> = groups.map(|group| Cluster::new(net, group)).collect();
        let room = if clusters.len() > 1 { MEMORY } else { 0 };
        let size = net.transitions.iter().map(|transition| 1 + transition.flows().count()).sum();
        Self { net, clusters, room, scratch: Vec::new(), size }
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
        let (mut choices, mut key) = (Vec::with_capacity(self.clusters.len()), Vec::new());
        let mut total = 1usize;
        for cluster in &mut self.clusters {
            key.clear();
            key.extend(cluster.watched.iter().map(|&place| marking[place]));
            let options = match cluster.known.get(&key) {
                Some(options) => options.clone(),
                None => {
                    let options = cluster.choices(net, &mut self.scratch, budget)?.map(Rc::new);
                    let size = 10 + key.len() + options.as_ref().map_or(0, |it| it.items.len());
                    if let Some(room) = self.room.checked_sub(size) {
                        self.room = room;
                        cluster.known.insert(key.clone(), options.clone());
                    }
                    options
                }
            };
            let Some(options) = options else { continue };
            total = total.saturating_mul(options.len());
            if total > limits::STEPS {
                return Err(Stop::TooMany(limits::STEPS, "steps at one marking"));
            }
            choices.push(options);
        }
        let mut step = Vec::with_capacity(2 * choices.len());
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

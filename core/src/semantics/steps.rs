//! The steps enabled at a marking, in each mode.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::machine::Machine;
use super::markings::Difference;
use super::maximal::{StepList, multisets};
use super::order::Order;
use super::readiness::Readiness;
use super::weak::admitted;
use crate::budget::{Budget, Outcome, Stop};
use crate::limits;
use crate::model::{ActionId, Count, Id, MembraneId, Mode, Net, Step, indexed};
use crate::union_find::UnionFind;

/// The most steps and counts that a stepper remembers.
const MEMORY: usize = 200_000;

/// Lists the enabled steps of one net, marking after marking.
pub struct Stepper<'a> {
    net: &'a Net,
    order: &'a Order,
    readiness: Readiness,
    /// The ready transitions that no strong priority holds back.
    eligible: Vec<ActionId>,
    /// By transition. Those of one cluster can affect each other's choices: they share a membrane,
    /// or an unspanned net lets their membranes share an input place.
    clusters: Vec<usize>,
    /// A cluster's choices, by its ready transitions and the tokens on their inputs. Many markings
    /// agree on those.
    known: FxHashMap<Vec<Count>, Rc<StepList>>,
    /// What is left of [`MEMORY`].
    room: usize,
}

impl<'a> Stepper<'a> {
    /// It starts at the initial marking.
    pub fn new(machine: &'a Machine) -> Self {
        let (net, order) = (&*machine.net, &machine.order);
        let mut joined = UnionFind::new(net.membranes.count());
        for transition in &net.transitions {
            for place in transition.takes().keys() {
                joined.union(transition.home.index(), net.places[place].home.index());
            }
        }
        let clusters: Vec<usize> =
            net.transitions.iter().map(|it| joined.find(it.home.index())).collect();
        let room = if clusters.iter().any(|&it| it != clusters[0]) { MEMORY } else { 0 };
        let (known, eligible) = Default::default();
        Self { net, order, readiness: Readiness::new(net), eligible, clusters, known, room }
    }

    pub fn enabled(&mut self, marking: &[Count], budget: &Budget) -> Outcome<Vec<Step>> {
        self.move_to(&indexed(marking).map(|(place, &tokens)| (place, tokens)).collect::<Vec<_>>());
        let mut steps = Vec::new();
        self.for_each(budget, |step| {
            steps.push(step.iter().copied().collect());
            budget.spend(100 + 20 * step.len())
        })?;
        Ok(steps)
    }

    /// Whether some step is enabled. Whatever the priorities, a highest ready rule is in one.
    pub(super) fn can_move(&self) -> bool {
        !self.readiness.ready().is_empty()
    }

    pub(super) fn move_to(&mut self, marking: &Difference) {
        self.readiness.move_to(marking);
    }

    pub(super) fn tokens(&self) -> &[Count] {
        self.readiness.tokens()
    }

    /// Visits each non-empty enabled step once, as sorted items.
    pub(super) fn for_each(
        &mut self,
        budget: &Budget,
        mut visit: impl FnMut(&[(ActionId, Count)]) -> Outcome<()>,
    ) -> Outcome<()> {
        self.eligible.clear();
        self.eligible.extend_from_slice(self.readiness.ready());
        budget.spend(self.readiness.take_work() + self.order.keep_eligible(&mut self.eligible))?;
        if self.net.mode == Mode::Seq {
            return self.eligible.iter().try_for_each(|&id| visit(&[(id, 1)]));
        }
        let choices = self.choices(budget)?;
        let total = choices.iter().fold(1usize, |total, it| total.saturating_mul(it.len()));
        if total > limits::STEPS {
            return Err(Stop::TooMany(limits::STEPS, "steps at one marking"));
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

    /// What each cluster with a ready transition may do.
    fn choices(&mut self, budget: &Budget) -> Outcome<Vec<Rc<StepList>>> {
        let (net, ready) = (self.net, &mut self.eligible);
        ready.sort_by_key(|&id| self.clusters[id]);
        let (mut choices, mut key) = (Vec::new(), Vec::new());
        for pool in ready.chunk_by(|&a, &b| self.clusters[a] == self.clusters[b]) {
            let marking = self.readiness.tokens();
            key.clear();
            for &id in pool {
                key.push(id.0.into());
                key.extend(net.transitions[id].takes().keys().map(|place| marking[place]));
            }
            if let Some(options) = self.known.get(&key) {
                choices.push(options.clone());
                continue;
            }
            let options = Rc::new(match net.mode {
                mode if self.order.is_weak && pool.iter().any(|&it| self.order.has_lower(it)) => {
                    let mut steps =
                        admitted(net, self.order, pool, marking, mode != Mode::Free, budget)?;
                    if mode == Mode::Lmax {
                        steps.push(std::iter::empty());
                    }
                    steps
                }
                Mode::Lmax => locally_maximal(net, pool, marking, budget)?,
                mode => multisets(net, pool, marking, mode == Mode::Max, budget)?,
            });
            if let Some(room) = self.room.checked_sub(10 + key.len() + options.size()) {
                self.room = room;
                self.known.insert(key.clone(), options.clone());
            }
            choices.push(options);
        }
        Ok(choices)
    }
}

/// For each set of active membranes, the maximal steps of their transitions in which all are active.
fn locally_maximal(
    net: &Net,
    pool: &[ActionId],
    marking: &[Count],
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

//! Runs a net against a spec by the definitions alone.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::judge::{extension, hindrance, offence};
use super::machine::Machine;
use super::markings::{Cursor, Markings};
use super::runs::walk;
use super::steps::Stepper;
use crate::budget::{Budget, Outcome, Stop, ensure_table};
use crate::model::{ActionId, ArcId, Count, Id, Net, Spec, StateId, indexed};

/// The arcs that are worth a task of their own.
const ARCS_PER_TASK: usize = 10_000;

/// Succeeds exactly if `net`, whose transitions are in the order of the spec's actions, is spanned
/// and does all that the spec asks, with one marking for each state. Else it stops with [`Stop::Internal`].
pub fn replay(net: &Net, spec: &Spec, budget: &Budget) -> Outcome<()> {
    budget.enter("replaying");
    let same_actions = net.transitions.len() == spec.actions.len()
        && indexed::<ActionId, _>(&net.transitions)
            .all(|(id, it)| it.name == spec.actions[id].name && it.home == spec.home(id));
    require(same_actions && net.is_spanned() && net.is_basic(), || {
        "it is not spanned over the spec's membranes".into()
    })?;
    require((net.mode, net.semantics) == (spec.mode, spec.semantics), || {
        "its mode differs".into()
    })?;
    require(spec.allow.includes(net.guards()), || "it has a guard that is not allowed".into())?;
    // Where a step changes most places, nothing is saved by keeping only what differs.
    let flows: usize =
        net.transitions.iter().map(|it| it.takes().items().len() + it.gives().items().len()).sum();
    if !spec.open.contains(&false) && 4 * flows >= net.places.len() * net.transitions.len() {
        return replay_open(net, spec, budget);
    }
    let (sorted, starts) = spec.adjacency();
    let hashes = spec.steps.iter().map(|step| FxBuildHasher.hash_one(step.items())).collect();
    let (markings, numbers) = Default::default();
    let machine = &Machine::of(net);
    let mut run = Run { net, machine, spec, sorted, starts, hashes, markings, numbers };
    let mut states = run.mark_states(budget)?;
    check_class(net, spec, || run.markings.peaks(net))?;
    let is_asked = |&state: &StateId| !spec.open[state] || !run.arcs(state).is_empty();
    states.retain(|it| is_asked(it) || spec.runs.forbidden_at(*it).next().is_some());
    // Each task sets up its own stepper, which is a pass over the net.
    let tasks = spec.arcs.len() / (ARCS_PER_TASK + 10 * net.transitions.len());
    if tasks < 2 {
        return run.compare(&states, budget);
    }
    let chunks = states.par_chunks(states.len().div_ceil(tasks));
    chunks.map(|chunk| run.compare(chunk, budget)).collect::<Vec<_>>().into_iter().collect()
}

/// With no closed state, it is enough to follow the arcs, and most markings need not be kept.
fn replay_open(net: &Net, spec: &Spec, budget: &Budget) -> Outcome<()> {
    let (mut named, mut peaks, mut reached) = (FxHashSet::default(), net.initial_marking(), 0);
    let visit = |state: StateId, marking: &[Count]| {
        reached += 1;
        if !spec.require.is_any() {
            peaks.iter_mut().zip(marking).for_each(|(peak, &tokens)| *peak = tokens.max(*peak));
        }
        ensure_table(named.len(), marking.len())?;
        require(!spec.runs.is_named(state) || named.insert(marking.to_vec()), || {
            format!("{} shares its marking with another state", spec.states[state])
        })
    };
    require(walk(net, spec, visit, budget)?.is_empty(), || "it differs from the spec".into())?;
    require(reached == spec.states.len(), || "a state is not reached".into())?;
    check_class(net, spec, || peaks)
}

fn check_class(net: &Net, spec: &Spec, peaks: impl FnOnce() -> Vec<Count>) -> Outcome<()> {
    let class = spec.require;
    if class.is_any() {
        return Ok(());
    }
    let mut places = net.columns().into_iter().zip(peaks());
    let is_inside =
        places.all(|(sides, peak)| class.broken_by(&sides[0], &sides[1], || peak).is_none());
    require(is_inside && class.breaches(net).is_empty(), || {
        "it is not in the required class".into()
    })
}

fn require(holds: bool, failure: impl FnOnce() -> String) -> Outcome<()> {
    if holds { Ok(()) } else { Err(failed(&failure())) }
}

fn failed(reason: &str) -> Stop {
    Stop::Internal(format!("a net failed its replay, as {reason}"))
}

struct Run<'a> {
    machine: &'a Machine<'a>,
    net: &'a Net,
    spec: &'a Spec,
    sorted: Vec<ArcId>,
    starts: Vec<usize>,
    /// By step. They only narrow the search for an arc, whose step is then compared in full.
    hashes: Vec<u64>,
    markings: Markings,
    /// By state: the number of its marking.
    numbers: Vec<StateId>,
}

impl Run<'_> {
    fn arcs(&self, state: StateId) -> &[ArcId] {
        &self.sorted[self.starts[state]..self.starts[state.index() + 1]]
    }

    /// Gives each state the marking of the first path to it. No two named states may share one. Whether that
    /// path can fire is left to [`Run::compare`]. Returns the states, breadth first.
    fn mark_states(&mut self, budget: &Budget) -> Outcome<Vec<StateId>> {
        const UNSEEN: StateId = StateId(u32::MAX);
        let (spec, mut cursor) = (self.spec, Cursor::new(self.machine));
        let (mut markings, mut numbers) = (Markings::default(), vec![UNSEEN; spec.states.len()]);
        numbers[spec.initial] = markings.intern(&cursor)?;
        let (mut order, mut done) = (vec![spec.initial], 0);
        let mut is_taken = vec![spec.runs.is_named(spec.initial)];
        while let Some(&state) = order.get(done) {
            let (mut is_loaded, marking) = (false, numbers[state]);
            done += 1;
            for &id in self.arcs(state) {
                let target = spec.arcs[id].target;
                if numbers[target] != UNSEEN {
                    continue;
                }
                if !std::mem::replace(&mut is_loaded, true) {
                    budget.spend(200 + 20 * markings.get(marking).len())?;
                    cursor.load(markings.get(marking));
                }
                numbers[target] =
                    cursor.after(spec.step_of(id).items(), |next| markings.intern(next))?;
                is_taken.resize(markings.count(), false);
                let is_shared = spec.runs.is_named(target)
                    && std::mem::replace(&mut is_taken[numbers[target]], true);
                require(!is_shared, || {
                    format!("{} shares its marking with another state", spec.states[target])
                })?;
                order.push(target);
            }
        }
        (self.markings, self.numbers) = (markings, numbers);
        require(order.len() == spec.states.len(), || "a state is not reached".into())?;
        Ok(order)
    }

    /// At each of `states`, the enabled steps must be the spec's or include them, and lead where the spec says.
    fn compare(&self, states: &[StateId], budget: &Budget) -> Outcome<()> {
        let (mut stepper, mut cursor) = (Stepper::new(self.machine), Cursor::new(self.machine));
        let marking = |state: StateId| self.markings.get(self.numbers[state]);
        let mut wanted = Vec::new();
        for &state in states {
            let differs = || format!("it differs from the spec at {}", self.spec.states[state]);
            wanted.clear();
            let arcs = self.arcs(state).iter().map(|&id| &self.spec.arcs[id]);
            wanted.extend(arcs.map(|arc| (self.hashes[arc.step], arc.step, arc.target)));
            wanted.sort_unstable_by_key(|arc| arc.0);
            cursor.load(marking(state));
            stepper.move_to(marking(state));
            let (net, tokens) = (self.net, stepper.tokens());
            let mut forbidden = self.spec.runs.forbidden_at(state);
            require(forbidden.all(|it| offence(net, tokens, it).is_none()), differs)?;
            if self.spec.open[state] {
                for &(_, step, target) in &wanted {
                    let step = &self.spec.steps[step];
                    budget.spend(300 + 10 * net.transitions.len())?;
                    require(hindrance(net, tokens, step).is_none(), differs)?;
                    require(extension(net, tokens, step).is_none(), differs)?;
                    cursor.after(step.items(), |next| {
                        require(next.is_at(marking(target)), differs)
                    })?;
                }
                continue;
            }
            let (mut enabled, mut items) = (0, 0);
            stepper.for_each(budget, |step| {
                let hash = FxBuildHasher.hash_one(step);
                let mut onward = wanted[wanted.partition_point(|arc| arc.0 < hash)..].iter();
                let arc = onward.find(|arc| self.spec.steps[arc.1].items() == step);
                let target = arc.ok_or_else(|| failed(&differs()))?.2;
                (enabled, items) = (enabled + 1, items + step.len());
                cursor.after(step, |next| require(next.is_at(marking(target)), differs))
            })?;
            require(enabled == wanted.len(), differs)?;
            budget.spend(enabled * (100 + marking(state).len()) + 50 * items)?;
        }
        Ok(())
    }
}

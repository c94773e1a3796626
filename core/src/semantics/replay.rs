//! Runs a net against a spec by the definitions alone.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::{Stepper, fire};
use crate::budget::{Budget, Outcome, Stop, ensure_table};
use crate::model::{ActionId, ArcId, Count, Id, Net, Semantics, Side, Spec, StateId, indexed};

/// Succeeds exactly if `net`, whose transitions are in the order of the spec's actions, is spanned
/// and has the spec as its concurrent reachability graph. Else it stops with [`Stop::Replay`].
pub fn replay(net: &Net, spec: &Spec, budget: &Budget) -> Outcome<()> {
    budget.enter("replaying");
    let same_actions = net.transitions.len() == spec.actions.len()
        && indexed::<ActionId, _>(&net.transitions)
            .all(|(id, it)| it.name == spec.actions[id].name && it.home == spec.home(id));
    require(same_actions && net.is_spanned(), || {
        "it is not spanned over the spec's membranes".into()
    })?;
    require((net.mode, net.semantics) == (spec.mode, spec.semantics), || {
        "its mode differs".into()
    })?;
    require(spec.allow.includes(net.guards()), || "it has a guard that is not allowed".into())?;
    ensure_table(spec.states.len(), net.places.len())?;
    let (sorted, starts) = spec.adjacency();
    let hashes = spec.steps.iter().map(|step| FxBuildHasher.hash_one(step.items())).collect();
    let mut run = Run { net, spec, sorted, starts, hashes, cells: Vec::new() };
    run.mark_states()?;

    const CHUNK: usize = 4_096;
    let states: Vec<StateId> =
        indexed(&spec.open).filter_map(|(id, &open)| (!open).then_some(id)).collect();
    let compare = |chunk| run.compare(chunk, budget);
    if states.len() > CHUNK {
        states
            .par_chunks(CHUNK)
            .map(compare)
            .collect::<Vec<_>>()
            .into_iter()
            .collect::<Outcome<()>>()?;
    } else {
        compare(&states)?;
    }
    let mut seen = hashbrown::HashSet::with_capacity(spec.states.len());
    indexed(&spec.states).try_for_each(|(id, name)| {
        require(seen.insert(run.marking(id)), || {
            format!("{name} shares its marking with another state")
        })
    })
}

fn require(holds: bool, flaw: impl FnOnce() -> String) -> Outcome<()> {
    if holds { Ok(()) } else { Err(Stop::Replay(flaw())) }
}

struct Run<'a> {
    net: &'a Net,
    spec: &'a Spec,
    sorted: Vec<ArcId>,
    starts: Vec<usize>,
    /// By step. They only narrow the search for an arc, whose step is then compared in full.
    hashes: Vec<u64>,
    cells: Vec<Count>,
}

impl Run<'_> {
    fn arcs(&self, state: StateId) -> &[ArcId] {
        &self.sorted[self.starts[state]..self.starts[state.index() + 1]]
    }

    fn marking(&self, state: StateId) -> &[Count] {
        let width = self.net.places.len();
        &self.cells[state.index() * width..][..width]
    }

    /// Gives each state the marking of the first path to it.
    fn mark_states(&mut self) -> Outcome<()> {
        let (net, spec, width) = (self.net, self.spec, self.net.places.len());
        let mut cells = vec![0; spec.states.len() * width];
        let mut marking = net.initial_marking();
        cells[spec.initial.index() * width..][..width].copy_from_slice(&marking);
        let mut reached = vec![false; spec.states.len()];
        reached[spec.initial] = true;
        let mut queue = std::collections::VecDeque::from([spec.initial]);
        while let Some(state) = queue.pop_front() {
            for &id in self.arcs(state) {
                let target = spec.arcs[id].target;
                if std::mem::replace(&mut reached[target], true) {
                    continue;
                }
                marking.copy_from_slice(&cells[state.index() * width..][..width]);
                let fits = net.semantics == Semantics::Set
                    || net
                        .side_of_step(spec.step_of(id), Side::Takes)
                        .iter()
                        .all(|(p, n)| marking[p] >= n);
                require(fits, || format!("it blocks a step at {}", spec.states[state]))?;
                fire(net, &mut marking, spec.step_of(id).items())?;
                cells[target.index() * width..][..width].copy_from_slice(&marking);
                queue.push_back(target);
            }
        }
        self.cells = cells;
        require(!reached.contains(&false), || "a state is not reached".into())
    }

    /// At each of `states`, the enabled steps must be the spec's, and lead where the spec says.
    fn compare(&self, states: &[StateId], budget: &Budget) -> Outcome<()> {
        let mut stepper = Stepper::new(self.net);
        let mut next = self.net.initial_marking();
        let mut wanted = Vec::new();
        for &state in states {
            let differs = || format!("it differs from the spec at {}", self.spec.states[state]);
            wanted.clear();
            let arcs = self.arcs(state).iter().map(|&id| &self.spec.arcs[id]);
            wanted.extend(arcs.map(|arc| (self.hashes[arc.step], arc.step, arc.target)));
            wanted.sort_unstable();
            let mut enabled = 0;
            stepper.for_each(self.marking(state), budget, |step| {
                let hash = FxBuildHasher.hash_one(step);
                let mut onward = wanted[wanted.partition_point(|arc| arc.0 < hash)..].iter();
                let arc = onward.find(|arc| self.spec.steps[arc.1].items() == step);
                let target = arc.ok_or_else(|| Stop::Replay(differs()))?.2;
                next.copy_from_slice(self.marking(state));
                fire(self.net, &mut next, step)?;
                enabled += 1;
                require(next == self.marking(target), differs)
            })?;
            require(enabled == wanted.len(), differs)?;
            budget.spend(enabled * (20 + next.len() / 4))?;
        }
        Ok(())
    }
}

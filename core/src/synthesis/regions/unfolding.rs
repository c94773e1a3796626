//! A spec that asks only for its language, as one whose states each have one marking.
//!
//! Every cycle restores the marking. So with counted tokens, two paths to a state lead to the same
//! marking if their actions differ by a sum of cycles, and otherwise the state gets a copy for each.
//! In a set system the order matters too, and each way into a strongly connected part gets its own copy.

use std::borrow::Cow;
use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::effects::Effects;
use super::graph::Graph;
use crate::budget::{Budget, Outcome, Stop};
use crate::limits;
use crate::linear::{Accumulator, Int, Sparse};
use crate::model::{
    ArcId, Equivalence, Id, Runs, Semantics, Spec, SpecArc, StateId, ids, indexed, strong_parts,
};

pub struct Unfolding<'a> {
    /// The first copy of each state and arc keeps its number.
    pub spec: Cow<'a, Spec>,
    /// What each is a copy of; empty if the spec is its own unfolding.
    states: Vec<StateId>,
    arcs: Vec<ArcId>,
}

impl<'a> Unfolding<'a> {
    pub fn of(spec: &'a Spec, budget: &Budget) -> Outcome<Self> {
        Self::new(spec, spec.semantics, budget)
    }

    /// For a system in which the order of steps matters, as it does when membranes dissolve.
    pub fn by_order(spec: &'a Spec, budget: &Budget) -> Outcome<Self> {
        Self::new(spec, Semantics::Set, budget)
    }

    fn new(spec: &'a Spec, like: Semantics, budget: &Budget) -> Outcome<Self> {
        if spec.equivalence == Equivalence::Isomorphism {
            return Ok(Self { spec: Cow::Borrowed(spec), states: Vec::new(), arcs: Vec::new() });
        }
        let (sorted, starts) = spec.adjacency();
        let parts = strong_parts(spec.states.len(), &spec.arcs, spec.initial);
        let stays = |arc: &SpecArc| parts[arc.source] == parts[arc.target];
        let effects = match like {
            Semantics::Multiset => Some(effects_of_cycles(spec, stays, budget)?),
            Semantics::Set => None,
        };
        let (mut states, mut arcs): (Vec<StateId>, Vec<ArcId>) =
            (ids(spec.states.len()).collect(), ids(spec.arcs.len()).collect());
        let (mut copied, mut is_seen, mut sum) =
            (spec.arcs.clone(), vec![false; states.len()], Accumulator::default());
        let mut copies = FxHashMap::from_iter([((spec.initial, Sparse::new()), spec.initial)]);
        let mut queue = VecDeque::from([(spec.initial, Sparse::new())]);
        is_seen[spec.initial] = true;
        while let Some((source, form)) = queue.pop_front() {
            let origin = states[source];
            for &id in &sorted[starts[origin]..starts[origin.index() + 1]] {
                let arc = spec.arcs[id];
                let form = match &effects {
                    Some(effects) => {
                        sum.add(&Int::ONE, &form);
                        spec.steps[arc.step]
                            .iter()
                            .for_each(|(it, n)| _ = effects.add_action(it, n, &mut sum));
                        sum.take()
                    }
                    None if stays(&arc) => form.clone(),
                    None => vec![(copies.len(), Int::ONE)],
                };
                budget.spend(400 + 40 * form.len())?;
                let target = *copies.entry((arc.target, form.clone())).or_insert_with(|| {
                    let is_new = !std::mem::replace(&mut is_seen[arc.target], true);
                    let copy = if is_new { arc.target } else { StateId::new(states.len()) };
                    states.extend((!is_new).then_some(arc.target));
                    queue.push_back((copy, form));
                    copy
                });
                if source == origin {
                    copied[id].target = target;
                } else {
                    copied.push(SpecArc { source, step: arc.step, target });
                    arcs.push(id);
                }
            }
            if states.len() > spec.states.len() + limits::STATES {
                return Err(Stop::TooMany(
                    limits::STATES,
                    "markings that the spec's states may have",
                ));
            }
        }
        Ok(Self { spec: Cow::Owned(copy_of(spec, &states, &arcs, copied)), states, arcs })
    }

    pub fn state(&self, copy: StateId) -> StateId {
        self.states.get(copy.index()).copied().unwrap_or(copy)
    }

    pub fn arc(&self, copy: ArcId) -> ArcId {
        self.arcs.get(copy.index()).copied().unwrap_or(copy)
    }

    pub fn copies(&self, state: StateId) -> impl Iterator<Item = StateId> {
        ids(self.spec.states.len()).filter(move |&copy| self.state(copy) == state)
    }
}

/// No copy has a name, so none needs a marking of its own.
fn copy_of(spec: &Spec, states: &[StateId], arcs: &[ArcId], copied: Vec<SpecArc>) -> Spec {
    let forbidden = indexed::<StateId, _>(states).flat_map(|(copy, &origin)| {
        spec.runs.forbidden_at(origin).map(move |it| (copy, it.clone()))
    });
    Spec {
        equivalence: Equivalence::Isomorphism,
        states: states.iter().map(|&it| spec.states[it].clone()).collect(),
        open: states.iter().map(|&it| spec.open[it]).collect(),
        arcs: copied,
        runs: Runs {
            list: Vec::new(),
            forbidden: forbidden.collect(),
            unnamed: vec![true; states.len()],
            tight: states.iter().map(|&it| spec.runs.is_tight(it)).collect(),
            unstated: arcs.iter().map(|&it| !spec.runs.is_stated(it)).collect(),
        },
        ..spec.clone()
    }
}

/// The effects that only the cycles constrain: every other arc leads to a state of its own.
fn effects_of_cycles(
    spec: &Spec,
    stays: impl Fn(&SpecArc) -> bool,
    budget: &Budget,
) -> Outcome<Effects> {
    let (mut states, mut arcs) = (spec.states.len(), spec.arcs.clone());
    for arc in arcs.iter_mut().filter(|arc| !stays(arc)) {
        (arc.target, states) = (StateId::new(states), states + 1);
    }
    Effects::of(
        &Graph::new(states, spec.actions.len(), &spec.steps, &arcs, spec.initial, budget)?,
        budget,
    )
}

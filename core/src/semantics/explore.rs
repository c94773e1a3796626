//! The concurrent reachability graph.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::{Stepper, fire};
use crate::budget::{Budget, Outcome, Stop, ensure_table};
use crate::limits;
use crate::model::{Action, ActionId, Count, Id, Net, Spec, SpecArc, StateId, StepTable, indexed};

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// States this many steps from the initial one are left open.
    pub depth: Option<usize>,
    pub states: usize,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { depth: None, states: limits::STATES }
    }
}

/// CRG(net) in the net's mode, without the actions that never fire.
pub fn explore(net: &Net, bounds: Bounds, budget: &Budget) -> Outcome<Spec> {
    budget.enter("exploring");
    let most_arcs = bounds.states.max(limits::STATES).saturating_mul(limits::ARCS_PER_STATE);
    let mut markings = Markings { width: net.places.len(), ..Markings::default() };
    let (mut stepper, mut steps, mut arcs) = (Stepper::new(net), StepTable::default(), Vec::new());
    let (mut here, mut next) = (net.initial_marking(), net.initial_marking());
    markings.intern(&here);
    let (mut done, mut depth, mut level_end) = (0, 0, 1);
    while done < markings.count && Some(depth) != bounds.depth {
        let source = StateId::new(done);
        here.copy_from_slice(markings.get(source));
        let before = arcs.len();
        stepper.for_each(&here, budget, |step| {
            next.copy_from_slice(&here);
            fire(net, &mut next, step)?;
            arcs.push(SpecArc { source, step: steps.intern(step), target: markings.intern(&next) });
            if markings.count > bounds.states {
                return Err(Stop::TooMany(bounds.states, "states"));
            }
            if arcs.len() > most_arcs {
                return Err(Stop::TooMany(most_arcs, "arcs"));
            }
            ensure_table(markings.count, markings.width)
        })?;
        budget.spend((arcs.len() - before) * (100 + markings.width))?;
        done += 1;
        if done == level_end {
            (depth, level_end) = (depth + 1, markings.count);
        }
    }
    let mut spec = Spec {
        name: net.name.clone(),
        mode: net.mode,
        semantics: net.semantics,
        allow: net.guards(),
        membranes: net.membranes.clone(),
        actions: net
            .transitions
            .iter()
            .map(|it| Action { name: it.name.clone(), home: Some(it.home) })
            .collect(),
        states: (0..markings.count).map(|index| format!("q{index}")).collect(),
        initial: StateId(0),
        open: (0..markings.count).map(|index| index >= done).collect(),
        steps: steps.into_steps(),
        arcs,
    };
    drop_unused_actions(&mut spec);
    Ok(spec)
}

fn drop_unused_actions(spec: &mut Spec) {
    let used = spec.used_actions();
    if used.contains(&false) {
        let kept: Vec<ActionId> =
            indexed(&used).filter_map(|(id, &used)| used.then_some(id)).collect();
        spec.actions = kept.iter().map(|&id| spec.actions[id].clone()).collect();
        for step in &mut spec.steps {
            *step = step.mapped(|id| ActionId::new(kept.partition_point(|&other| other < id)));
        }
    }
}

/// The markings found so far, in one table.
#[derive(Default)]
struct Markings {
    width: usize,
    count: usize,
    cells: Vec<Count>,
    index: HashTable<StateId>,
    hasher: DefaultHashBuilder,
}

impl Markings {
    fn get(&self, id: StateId) -> &[Count] {
        &self.cells[id.index() * self.width..][..self.width]
    }

    fn intern(&mut self, marking: &[Count]) -> StateId {
        let hash = self.hasher.hash_one(marking);
        if let Some(&id) = self.index.find(hash, |&id| self.get(id) == marking) {
            return id;
        }
        let id = StateId::new(self.count);
        self.count += 1;
        self.cells.extend_from_slice(marking);
        let Self { width, cells, index, hasher, .. } = self;
        index
            .insert_unique(hash, id, |id| hasher.hash_one(&cells[id.index() * *width..][..*width]));
        id
    }
}

//! The concurrent reachability graph.

use super::markings::{Cursor, Markings};
use super::steps::Stepper;
use crate::budget::{Budget, Outcome, Stop};
use crate::limits;
use crate::model::{Action, ActionId, Id, Net, Spec, SpecArc, StateId, StepTable, indexed};

/// One marking can have a million steps, so their work is paid whenever this much has added up.
const PAYMENT: usize = 1_000_000;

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
    let (mut markings, mut cursor) = (Markings::default(), Cursor::new(net));
    let (mut stepper, mut steps, mut arcs) = (Stepper::new(net), StepTable::default(), Vec::new());
    markings.intern(&cursor)?;
    let (mut done, mut depth, mut level_end) = (0, 0, 1);
    while done < markings.count() && Some(depth) != bounds.depth {
        let source = StateId::new(done);
        cursor.load(markings.get(source));
        stepper.move_to(markings.get(source));
        let (changed, mut work) = (markings.get(source).len(), 0);
        stepper.for_each(budget, |step| {
            let before = markings.count() + steps.steps().len();
            let target = cursor.after(step, |next| markings.intern(next))?;
            arcs.push(SpecArc { source, step: steps.intern(step), target });
            let new = markings.count() + steps.steps().len() - before;
            work += 150 + 2 * changed + 40 * step.len() + new * (400 + 10 * (changed + step.len()));
            if work > PAYMENT {
                budget.spend(std::mem::take(&mut work))?;
            }
            if markings.count() > bounds.states {
                return Err(Stop::TooMany(bounds.states, "states"));
            }
            if arcs.len() > most_arcs {
                return Err(Stop::TooMany(most_arcs, "arcs"));
            }
            Ok(())
        })?;
        budget.spend(work)?;
        done += 1;
        if done == level_end {
            (depth, level_end) = (depth + 1, markings.count());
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
        states: (0..markings.count()).map(|index| format!("q{index}")).collect(),
        initial: StateId(0),
        open: (0..markings.count()).map(|index| index >= done).collect(),
        steps: steps.into_steps(),
        arcs,
        ..Spec::default()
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

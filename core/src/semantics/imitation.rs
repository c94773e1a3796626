//! Whether a system that is not basic does what a spec asks. It has no regions, so it is just run.

use rustc_hash::FxHashMap;

use super::machine::Machine;
use super::steps::Stepper;
use crate::budget::{Budget, Outcome, ensure_table};
use crate::model::{ArcId, Count, Id, Net, Spec, StateId, Step};

/// The first place, breadth first, where the system and the spec part ways.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Departure {
    /// The arc's step is none of the system's there.
    Lacks(ArcId),
    /// The arc leads to another configuration than its target has by another path.
    Diverges(ArcId),
    /// The system can fire a step that the state does not list, or that a `!` there forbids.
    Exceeds(StateId, Step),
    /// Two named states have one configuration.
    Confuses(StateId, StateId),
}

/// The rules are numbered like the actions. If it does, the result has each place's most tokens.
pub fn imitate(net: &Net, spec: &Spec, budget: &Budget) -> Outcome<Result<Vec<Count>, Departure>> {
    let machine = Machine::of(net);
    let (mut stepper, (sorted, starts)) = (Stepper::new(&machine), spec.adjacency());
    let (mut markings, mut owners) = (vec![None; spec.states.len()], FxHashMap::default());
    let (mut queue, mut peaks) =
        (std::collections::VecDeque::from([spec.initial]), machine.start());
    ensure_table(2 * spec.states.len(), peaks.len())?;
    markings[spec.initial] = Some(machine.start());
    while let Some(state) = queue.pop_front() {
        let (marking, arcs) = (
            markings[state].clone().unwrap_or_default(),
            &sorted[starts[state]..starts[state.index() + 1]],
        );
        peaks.iter_mut().zip(&marking).for_each(|(peak, &tokens)| *peak = tokens.max(*peak));
        if let Some(other) =
            spec.runs.is_named(state).then(|| owners.insert(marking.clone(), state)).flatten()
        {
            return Ok(Err(Departure::Confuses(other, state)));
        }
        for &arc in arcs {
            budget.spend(300 + 20 * (net.transitions.len() + marking.len()))?;
            if !machine.is_step(&marking, spec.step_of(arc)) {
                return Ok(Err(Departure::Lacks(arc)));
            }
            let (mut next, target) = (marking.clone(), spec.arcs[arc].target);
            machine.fire(&mut next, spec.step_of(arc).items())?;
            queue.extend(markings[target].is_none().then_some(target));
            if *markings[target].get_or_insert_with(|| next.clone()) != next {
                return Ok(Err(Departure::Diverges(arc)));
            }
        }
        if !spec.open[state] || spec.runs.forbidden_at(state).next().is_some() {
            let mut listed: Vec<&Step> = arcs.iter().map(|&it| spec.step_of(it)).collect();
            listed.sort_unstable();
            let is_wrong = |step: &Step| {
                (!spec.open[state] && listed.binary_search(&step).is_err())
                    || spec.runs.forbidden_at(state).any(|it| it.is_within(step))
            };
            if let Some(step) = stepper.enabled(&marking, budget)?.into_iter().find(is_wrong) {
                return Ok(Err(Departure::Exceeds(state, step)));
            }
        }
    }
    Ok(Ok(peaks))
}

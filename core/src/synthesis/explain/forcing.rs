//! A minimal set of arcs under which no compatible region can do something.
//!
//! The solver's certificate (Farkas rows, or an unsatisfiable core) names enough arcs. Each is then
//! dropped in turn and the rest solved as a graph of its own, whose unconnected parts may hold any
//! tokens.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Outcome, optional};
use crate::certificate::confirm;
use crate::model::{ArcId, Id, Problem, Refutation, Spec, SpecArc, StateId, Step, StepId};
use crate::synthesis::regions::graph::Graph;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::{Aim, Question, Refusal, Scope, Space, disagreement};

/// The arcs in order, and whether the work for `shrinking` was enough to make the set minimal. That they force the
/// failure has been checked.
pub fn forcing_arcs(
    setting: &Setting,
    problem: &Problem,
    shrinking: u64,
    budget: &Budget,
) -> Outcome<(Vec<ArcId>, bool)> {
    let spec = setting.spec;
    let mut scopes: Vec<Scope> =
        problem.homes(spec).into_iter().map(|home| setting.scope(home)).collect();
    let question = setting.question(problem.clone());
    let whole = refute(&setting.space, &mut scopes, question.clone(), budget)?;
    let mut refutation = whole.ok_or_else(disagreement)?;
    let (mut arcs, mut needed, mut is_minimal) = (refutation.arcs(), BTreeSet::new(), true);
    let part = budget.part(shrinking);
    while let Some(&doubtful) = arcs.iter().find(|arc| is_minimal && !needed.contains(*arc)) {
        let rest: Vec<ArcId> = arcs.iter().copied().filter(|&arc| arc != doubtful).collect();
        match optional(refute_within(spec, &rest, &mut scopes, &question, &part))? {
            None => is_minimal = false,
            Some(None) => needed.extend(needed_with(setting, &arcs, doubtful, problem)),
            // An arc that was needed is in every smaller certificate too.
            Some(Some(smaller)) => (arcs, refutation) = (smaller.arcs(), smaller),
        }
    }
    confirm(spec, &refutation, budget)?;
    Ok((arcs, is_minimal))
}

/// The arcs that are needed if this one is. With counted tokens, only paths and cycles make states
/// inseparable, so a stretch without a junction is needed whole or not at all.
fn needed_with(setting: &Setting, arcs: &[ArcId], arc: ArcId, problem: &Problem) -> Vec<ArcId> {
    let (spec, mut stretch) = (setting.spec, vec![arc]);
    let (Problem::Separate(a, b), true) = (problem, setting.space.is_cone()) else {
        return stretch;
    };
    let ends = |arc: ArcId| [spec.arcs[arc].source, spec.arcs[arc].target];
    let mut touching: FxHashMap<StateId, Vec<ArcId>> = FxHashMap::default();
    arcs.iter().for_each(|&arc| {
        ends(arc).into_iter().for_each(|state| touching.entry(state).or_default().push(arc))
    });
    touching.retain(|state, arcs| arcs.len() == 2 && state != a && state != b);
    let mut frontier = ends(arc).to_vec();
    while let Some(state) = frontier.pop() {
        let next = touching.remove(&state).unwrap_or_default();
        frontier.extend(next.iter().flat_map(|&arc| ends(arc)));
        stretch.extend(next);
    }
    stretch
}

/// `None` if some region solves the problem.
fn refute(
    space: &Space,
    scopes: &mut [Scope],
    question: Question,
    budget: &Budget,
) -> Outcome<Option<Refutation>> {
    let mut refusal = Refusal::new(question);
    for at in 0..scopes.len() {
        budget.spend(space.setup_work())?;
        let mut solver = space.solver(&scopes[at], Aim::Emptiest);
        if !refusal.ask(solver.as_mut(), &scopes[at], budget)? {
            // The same scope is likely to succeed for the next arc too.
            scopes.swap(0, at);
            return Ok(None);
        }
    }
    refusal.refutation(space, budget).map(Some)
}

/// [`refute`] on the graph that has only these arcs.
fn refute_within(
    spec: &Spec,
    arcs: &[ArcId],
    scopes: &mut [Scope],
    question: &Question,
    budget: &Budget,
) -> Outcome<Option<Refutation>> {
    let ends = arcs.iter().flat_map(|&arc| [spec.arcs[arc].source, spec.arcs[arc].target]);
    let mut states: Vec<StateId> =
        ends.chain(question.problem.states()).chain([spec.initial]).collect();
    states.sort_unstable();
    states.dedup();
    let new = |state: StateId| StateId::new(states.partition_point(|&other| other < state));
    let steps: Vec<Step> = arcs.iter().map(|&arc| spec.step_of(arc).clone()).collect();
    let renumbered = |(at, &arc): (usize, &ArcId)| SpecArc {
        source: new(spec.arcs[arc].source),
        step: StepId::new(at),
        target: new(spec.arcs[arc].target),
    };
    let part: Vec<SpecArc> = arcs.iter().enumerate().map(renumbered).collect();
    let graph = Graph::new(states.len(), spec.actions.len(), &steps, &part, StateId(0), budget)?;
    let space = Space::new(graph, spec, budget)?;
    let mut found = refute(&space, scopes, question.renumbered(new), budget)?;
    found.iter_mut().for_each(|found| found.renumber(arcs, &states));
    Ok(found)
}

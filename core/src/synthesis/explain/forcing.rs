//! A minimal set of arcs under which no compatible region can do something.
//!
//! The solver's certificate (Farkas rows, or an unsatisfiable core) names enough arcs. Each is then
//! dropped in turn and the rest solved as a graph of its own, whose unconnected parts may hold any
//! tokens.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Outcome, optional};
use crate::model::{ArcId, Id, Problem, Semantics, Spec, SpecArc, StateId, Step, StepId};
use crate::synthesis::regions::graph::Graph;
use crate::synthesis::regions::setting::Setting;
use crate::synthesis::regions::{Aim, Answer, Demand, Scope, Space};

/// The work spent on shrinking one certificate.
const SHRINKING: u64 = 30_000_000;

/// The arcs in order, and whether there was time to make the set minimal.
pub fn forcing_arcs(
    setting: &Setting,
    problem: &Problem,
    budget: &Budget,
) -> Outcome<(Vec<ArcId>, bool)> {
    let spec = setting.spec;
    let mut scopes: Vec<Scope> =
        problem.homes(spec).into_iter().map(|home| setting.scope(home)).collect();
    let mut arcs =
        refute(&setting.space, &mut scopes, &Demand::solving(problem, spec.allow), budget)?
            .unwrap_or_default();
    let budget = budget.part(SHRINKING);
    let mut needed = BTreeSet::new();
    while let Some(&doubtful) = arcs.iter().find(|arc| !needed.contains(*arc)) {
        let rest: Vec<ArcId> = arcs.iter().copied().filter(|&arc| arc != doubtful).collect();
        match optional(refute_within(spec, &rest, &mut scopes, problem, &budget))? {
            None => return Ok((arcs, false)),
            Some(None) => needed.extend(needed_with(spec, &arcs, doubtful, problem)),
            // An arc that was needed is in every smaller certificate too.
            Some(Some(smaller)) => arcs = smaller,
        }
    }
    Ok((arcs, true))
}

/// The arcs that are needed if this one is. With counted tokens, only paths and cycles make states
/// inseparable, so a stretch without a junction is needed whole or not at all.
fn needed_with(spec: &Spec, arcs: &[ArcId], arc: ArcId, problem: &Problem) -> Vec<ArcId> {
    let mut stretch = vec![arc];
    let (Problem::Separate(a, b), Semantics::Multiset) = (problem, spec.semantics) else {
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

/// The sorted arcs of a refutation, or `None` if some region meets one of the demands.
fn refute(
    space: &Space,
    scopes: &mut [Scope],
    ways: &[Demand],
    budget: &Budget,
) -> Outcome<Option<Vec<ArcId>>> {
    let mut arcs = Vec::new();
    for at in 0..scopes.len() {
        let mut solver = space.solver(&scopes[at], Aim::Emptiest);
        for way in ways {
            let demands = std::slice::from_ref(way);
            let Answer::Impossible(proof) = solver.solve(demands, budget)? else {
                // The same scope is likely to succeed for the next arc too.
                scopes.swap(0, at);
                return Ok(None);
            };
            arcs.extend(proof.arcs(space, demands, budget)?);
        }
    }
    arcs.sort_unstable();
    arcs.dedup();
    Ok(Some(arcs))
}

/// [`refute`] on the graph that has only these arcs.
fn refute_within(
    spec: &Spec,
    arcs: &[ArcId],
    scopes: &mut [Scope],
    problem: &Problem,
    budget: &Budget,
) -> Outcome<Option<Vec<ArcId>>> {
    let ends = arcs.iter().flat_map(|&arc| [spec.arcs[arc].source, spec.arcs[arc].target]);
    let mut states: Vec<StateId> = ends.chain(problem.states()).collect();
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
    let space = Space::new(graph, spec.semantics, budget)?;
    let found =
        refute(&space, scopes, &Demand::solving(&problem.renumbered(new), spec.allow), budget)?;
    Ok(found.map(|found| found.into_iter().map(|arc| arcs[arc]).collect()))
}

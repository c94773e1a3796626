//! The problem at which a search got stuck, as a failure.

use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, ArcId, Class, Problem};
use crate::synthesis::failure::{Explanation, Failure, FailureKind};
use crate::synthesis::regions::Aim;
use crate::synthesis::regions::setting::Setting;

/// The takers whose arcs an explanation points at.
const MOST_TAKERS: usize = 6;

/// It points at the arcs of the actions that take from a place which would solve the problem.
pub fn failure(setting: &Setting, problem: Problem, budget: &Budget) -> Outcome<Failure> {
    let (spec, graph, question) =
        (setting.spec, setting.graph(), setting.question(problem.clone()));
    let mut rivals: Vec<ActionId> = Vec::new();
    for scope in problem.homes(spec).into_iter().map(|home| setting.scope(home)) {
        let mut solver = setting.space.solver(&scope, Aim::Emptiest);
        if let Some(region) = solver.solve_any(&question.demands(&scope), budget)?.found() {
            rivals.extend(region.takes.keys().take(MOST_TAKERS));
            break;
        }
    }
    let first_arc = |&action: &ActionId| {
        graph.edges.iter().find(|edge| spec.steps[edge.step].get(action) > 0).map(|it| it.arc)
    };
    let mut arcs: Vec<ArcId> = rivals.iter().filter_map(first_arc).collect();
    arcs.extend(problem.states().into_iter().filter_map(|it| Some(graph.parent(it)?.arc)));
    arcs.sort_unstable();
    arcs.dedup();
    let word = if spec.require.noncooperative { "noncooperative" } else { "equal-conflict" };
    let blamed = Class::of(word, None);
    let explanation = Explanation {
        arcs,
        is_minimal: true,
        blamed,
        is_joint: true,
        rivals,
        ..Explanation::default()
    };
    let (states, kind) = match problem {
        Problem::Separate(a, b) => (vec![a.min(b), a.max(b)], FailureKind::Inseparable),
        Problem::Block(state, step) => (vec![state], FailureKind::Unblockable(step)),
        Problem::Feed(action) => (vec![setting.first_at(action)], FailureKind::Unfed(action)),
    };
    Ok(Failure { states, kind, leader: 0, explanation: Some(explanation) })
}

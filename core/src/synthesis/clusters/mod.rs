//! The classes that tie places together: a search over which actions share their inputs.
//!
//! It begins where every problem has a region that the class could have. What is left is to find
//! regions that can stand in one net. A refusal here has no certificate.

mod equal;
mod extras;
mod single;

pub use extras::with_extras;

use super::failure::{Explanation, Failure, FailureKind};
use super::regions::setting::Setting;
use super::regions::ties::Ties;
use super::regions::{Aim, Region};
use super::search::closure::Until;
use super::search::{Found, Problems, feed, search};
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, ArcId, Class, Problem};

/// The takers whose arcs an explanation points at.
const MOST_TAKERS: usize = 6;

/// Regions that are one net of the class, or a problem at which the search first got stuck.
pub type Tying = Result<Found, Problem>;

/// Decides the clusters that `start` leaves open.
pub fn tie(
    setting: &mut Setting,
    problems: &Problems,
    start: Ties,
    known: &[Region],
    budget: &Budget,
) -> Outcome<Tying> {
    let outcome = match setting.space.class.noncooperative {
        true => single::search(setting, problems, start, budget),
        false => equal::search(setting, problems, start, known, budget),
    };
    setting.space.ties = None;
    outcome
}

/// One search, in which new regions keep to the ties.
fn attempt(
    setting: &mut Setting,
    problems: &Problems,
    ties: Ties,
    known: Vec<Region>,
    budget: &Budget,
) -> Outcome<Tying> {
    budget.spend(
        2_000 + 50 * (known.len() + problems.borders.goals.len()) + setting.graph().states(),
    )?;
    setting.space.ties = Some(ties);
    let (alike, allow) = (problems.alike.clone(), setting.spec.allow);
    let mut found =
        search(setting, &problems.borders, alike, known, allow, Until::FirstFailure, budget)?;
    if found.is_complete()? {
        feed(setting, &problems.idle, &mut found, budget)?;
    }
    Ok(match found.refusal.take() {
        Some(refusal) => Err(refusal.question.problem),
        None => Ok(found),
    })
}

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

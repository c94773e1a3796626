//! Why a failure is forced: the arcs behind it, and whether the membranes are to blame.

mod forcing;
mod implied;

pub(in crate::synthesis) use implied::implied_steps;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::failure::{Explanation, Failure, FailureKind, ShapeFailure};
use super::regions::graph::Graph;
use super::regions::setting::Setting;
use super::regions::{Aim, Answer, Scope};
use crate::budget::{Budget, Outcome, optional};
use crate::certificate::{confirm_extensible, confirm_missing};
use crate::model::{ActionId, ArcId, Class, Forbidden, Problem, Side, Spec, StateId, Step};
pub(in crate::synthesis) use forcing::forcing_arcs;

/// With up to this many failures, each is explained. With more, only the first of each cause.
const ALL_EXPLAINED: usize = 40;
/// The most causes that are explained, for classes and for states each.
pub const CAUSES_EXPLAINED: usize = 5;
/// One explanation takes at most one part in so many of the budget.
const SHARE: u64 = 16;
/// The work spent on shrinking one certificate.
const SHRINKING: u64 = 30_000_000;

/// Groups the failures by cause, and explains as many as anyone would read, within the budget.
pub(in crate::synthesis) fn annotate(
    setting: &Setting,
    failures: &mut [Failure],
    budget: &Budget,
) -> Outcome<()> {
    budget.enter("explaining");
    let (mut leaders, grouping) = (FxHashMap::default(), budget.part(budget.limit() / SHARE));
    let mut causes = [0, 0];
    let is_short = failures.len() <= ALL_EXPLAINED;
    let mut wanted = Vec::new();
    for (index, failure) in failures.iter_mut().enumerate() {
        // Past its limit, the causes of classes are no longer told apart.
        let cause = optional(cause(setting.graph(), failure, &grouping))?;
        failure.leader = *leaders.entry(cause).or_insert(index);
        let count = &mut causes[usize::from(failure.kind == FailureKind::Inseparable)];
        *count += usize::from(failure.leader == index);
        if is_short || (failure.leader == index && *count <= CAUSES_EXPLAINED) {
            wanted.push(failure);
        }
    }
    // The shares are fixed beforehand, so that none depends on the pace of another thread.
    let share = (budget.limit() / SHARE).min(budget.left() / (2 * wanted.len().max(1) as u64));
    wanted.into_par_iter().try_for_each(|failure| {
        let own = budget.capped(share);
        optional(explain(setting, failure, &own)).map(|it| failure.explanation = it)
    })
}

#[derive(PartialEq, Eq, Hash)]
enum Cause {
    /// The actions by which the paths to two states differ.
    Difference(Vec<usize>),
    Missing(Step),
    Extensible(ActionId),
    Unblockable(Step),
    Unfed(ActionId),
}

fn cause(graph: &Graph, failure: &Failure, budget: &Budget) -> Outcome<Cause> {
    Ok(match &failure.kind {
        FailureKind::Inseparable => {
            budget.spend(100)?;
            let (a, b) = (failure.states[0], failure.states[1]);
            budget.spend(30 * graph.path_to_fork(a, b).chain(graph.path_to_fork(b, a)).count())?;
            let terms = graph.difference(a, b, None);
            Cause::Difference(terms.into_iter().map(|term| term.0).collect())
        }
        FailureKind::Shape(ShapeFailure::MissingPart(step) | ShapeFailure::MissingSum(step)) => {
            Cause::Missing(step.clone())
        }
        FailureKind::Shape(ShapeFailure::NotMaximal(_, action)) => Cause::Extensible(*action),
        FailureKind::Unblockable(step) => Cause::Unblockable(step.clone()),
        FailureKind::Unfed(action) => Cause::Unfed(*action),
    })
}

/// Checks the failure too.
pub(in crate::synthesis) fn explain(
    setting: &Setting,
    failure: &Failure,
    budget: &Budget,
) -> Outcome<Explanation> {
    let (graph, state) = (setting.graph(), failure.states[0]);
    let problem = match failure.problem() {
        Ok(problem) => problem,
        Err(shape) => {
            confirm_shape(setting.spec, state, shape, budget)?;
            return Ok(shape_failure(setting, state, shape));
        }
    };
    let (arcs, is_minimal) = forcing_arcs(setting, &problem, SHRINKING, budget)?;
    let forbidden = optional(blame(setting, &problem, budget))?.unwrap_or_default();
    let blamed = optional(blamed_class(setting, &problem, budget))?.unwrap_or_default();
    let mut paths: [Vec<ArcId>; 2] = Default::default();
    if let Problem::Separate(a, b) = problem {
        paths = [(a, b), (b, a)].map(|(a, b)| graph.path_to_fork(a, b).map(|it| it.arc).collect());
        paths.iter_mut().for_each(|path| path.reverse());
    }
    Ok(Explanation { arcs, is_minimal, paths, forbidden, blamed, ..Explanation::default() })
}

/// Drops one requirement after another while the problem still has no region.
fn blamed_class(setting: &Setting, problem: &Problem, budget: &Budget) -> Outcome<Class> {
    let question = setting.question(problem.clone());
    let is_refused = |class: Class| {
        for scope in problem.homes(setting.spec).into_iter().map(|home| setting.scope(home)) {
            let mut solver = setting.space.solver_in(class, &scope, Aim::Emptiest);
            if solver.solve_any(&question.demands(&scope), budget)?.exact()?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    };
    let mut parts = setting.space.class.parts();
    if parts.is_empty() || is_refused(Class::default())? {
        return Ok(Class::default());
    }
    for at in (0..parts.len()).rev() {
        let part = parts.remove(at);
        if parts.is_empty() || !is_refused(parts.iter().copied().collect())? {
            parts.insert(at, part);
        }
    }
    Ok(parts.into_iter().collect())
}

pub(in crate::synthesis) fn confirm_shape(
    spec: &Spec,
    state: StateId,
    failure: &ShapeFailure,
    budget: &Budget,
) -> Outcome<()> {
    match failure {
        ShapeFailure::NotMaximal(arc, action) => confirm_extensible(spec, *arc, *action, budget),
        _ => confirm_missing(spec, state, &failure.step(spec), budget),
    }
}

/// Solves again with the spanning conditions lifted: first those on giving, then all.
fn blame(setting: &Setting, problem: &Problem, budget: &Budget) -> Outcome<Vec<Forbidden>> {
    let spec = setting.spec;
    if spec.membranes.count() == 1 {
        return Ok(Vec::new());
    }
    let (homes, question) = (problem.homes(spec), setting.question(problem.clone()));
    let all: Vec<ActionId> = setting.actions().collect();
    let solve = |home, takers| {
        let scope = Scope { home, takers, givers: all.clone() };
        let mut solver = setting.space.solver(&scope, Aim::Lightest);
        solver.solve_any(&question.demands(&scope), budget).map(Answer::found)
    };
    let Some(mut region) = solve(homes[0], all.clone())? else { return Ok(Vec::new()) };
    if let (Problem::Separate(..), Some(taker)) = (problem, region.takes.keys().next()) {
        region.home = spec.home(taker);
    }
    if region.takes.keys().any(|taker| spec.home(taker) != region.home) {
        for &home in &homes {
            if let Some(local) = solve(home, setting.scope(home).takers)? {
                region = local;
                break;
            }
        }
    }
    let membrane = region.home;
    let takers =
        region.takes.keys().filter(|&it| spec.home(it) != membrane).map(|it| (it, Side::Takes));
    let givers =
        region.gives.keys().filter(|&it| !spec.membranes.are_near(spec.home(it), membrane));
    let forbidden = takers.chain(givers.map(|it| (it, Side::Gives)));
    Ok(forbidden.map(|(action, side)| Forbidden { action, side, membrane }).collect())
}

/// The arcs at the state that show each part of the step to be enabled.
fn shape_failure(setting: &Setting, state: StateId, failure: &ShapeFailure) -> Explanation {
    let spec = setting.spec;
    let wanted = failure.step(spec);
    let own = if let ShapeFailure::NotMaximal(arc, _) = failure { Some(*arc) } else { None };
    let part = |action: ActionId| match setting.space.counts_tokens() {
        false => Step::single(action),
        true => wanted.restricted(|other| spec.home(other) == spec.home(action)),
    };
    let parts: Vec<Step> = wanted.keys().map(part).collect();
    let edges = setting.graph().leaving(state);
    let holding = |part: &Step| {
        edges.iter().find(|edge| part.is_within(&spec.steps[edge.step])).map(|edge| edge.arc)
    };
    let mut arcs: Vec<ArcId> = holding(&wanted)
        .map_or_else(|| parts.iter().filter_map(holding).collect(), |arc| vec![arc]);
    arcs.extend(own);
    arcs.sort_unstable();
    arcs.dedup();
    for at in (0..arcs.len()).rev() {
        let arc = arcs.remove(at);
        if Some(arc) == own
            || !parts
                .iter()
                .all(|part| arcs.iter().any(|&other| part.is_within(spec.step_of(other))))
        {
            arcs.insert(at, arc);
        }
    }
    Explanation { arcs, is_minimal: true, ..Explanation::default() }
}

//! The steps that can fire where a run has got to.

use memsyn_core::budget::Budget;
use memsyn_core::model::{Count, Spec, Step};
use memsyn_core::report::Analysis;
use memsyn_core::semantics::{Machine, Stepper, fire};
use memsyn_core::syntax::{PointKind, PointSyntax, Role, Tree, items, print};

use crate::ide::regions::Regions;

const MOST: usize = 30;
/// The work for listing them, while the user types.
const WORK: u64 = 20_000_000;

/// As a run has them: those that the spec lists there, and then those of its system. None has the
/// action that is only being `typed`.
pub(super) fn next_steps(
    tree: &Tree,
    points: &[PointSyntax],
    spec: &Spec,
    analysis: Option<&Analysis>,
    typed: Option<&str>,
) -> Vec<String> {
    let regions = analysis.and_then(|analysis| {
        Regions::of(
            analysis,
            analysis.document.blocks.iter().position(|it| it.name() == spec.name)?,
        )
    });
    let of_system = regions.and_then(|it| Some((it.spec, enabled(tree, points, it)?)));
    let mut found = Vec::new();
    for (spec, steps) in
        listed(tree, points, spec).map(|it| (spec, it)).into_iter().chain(of_system)
    {
        let is_real = |step: &&Step| step.keys().all(|it| Some(&*spec.actions[it].name) != typed);
        found.extend(steps.iter().filter(is_real).take(MOST).map(|it| print::bare_step(spec, it)));
    }
    found
}

fn step_of(tree: &Tree, point: &PointSyntax, spec: &Spec) -> Option<Step> {
    let items = items(tree, point.words, Role::Action);
    items.map(|it| Some((spec.action_named(&tree.name(it.name))?, it.count.unwrap_or(1)))).collect()
}

fn listed(tree: &Tree, points: &[PointSyntax], spec: &Spec) -> Option<Vec<Step>> {
    let mut state = spec.initial;
    for point in points {
        state = match point.kind {
            PointKind::Name => spec.state_named(&tree.name(&point.words[1]))?,
            PointKind::Forbid => state,
            PointKind::Step => {
                let step = step_of(tree, point, spec)?;
                spec.arcs_from(state).find(|it| spec.steps[it.1.step] == step)?.1.target
            }
        };
    }
    Some(spec.arcs_from(state).map(|it| spec.steps[it.1.step].clone()).collect())
}

fn enabled(tree: &Tree, points: &[PointSyntax], regions: Regions) -> Option<Vec<Step>> {
    let (Regions { spec, net, .. }, mut marking) = (regions, regions.net.initial_marking());
    for point in points {
        if point.kind == PointKind::Step {
            fire(net, &mut marking, step_of(tree, point, spec)?.items()).ok()?;
        } else if point.kind == PointKind::Name
            && let Some(state) = spec.state_named(&tree.name(&point.words[1]))
        {
            marking.fill(0);
            regions.marking(state).into_iter().for_each(|(place, tokens)| marking[place] = tokens);
        }
        marking.iter().all(|&tokens: &Count| tokens >= 0).then_some(())?;
    }
    let mut steps = Stepper::new(&Machine::of(net)).enabled(&marking, &Budget::new(WORK)).ok()?;
    steps.sort_by(|a, b| a.size().cmp(&b.size()).then_with(|| a.cmp(b)));
    Some(steps)
}

//! The paper's definitions to the letter, by brute force, sharing nothing with the engine.

use std::collections::BTreeSet;

use memsyn_core::model::{ActionId, Mode, Semantics, Spec, StateId};
use memsyn_core::syntax::print;

use super::random::{Bag, System};
use super::{Canonical, canonical_of};

/// Every vector of `width` counts that `fits`, which must be closed downwards.
pub fn vectors(width: usize, fits: &impl Fn(&[i64]) -> bool) -> Vec<Vec<i64>> {
    let mut all = vec![vec![0; width]];
    for at in 0..width {
        let grow = |vector: &Vec<i64>| Some(plus(vector, at)).filter(|it| fits(it));
        all = all
            .into_iter()
            .flat_map(|start| std::iter::successors(Some(start), grow).collect::<Vec<_>>())
            .collect();
    }
    all
}

fn plus(vector: &[i64], at: usize) -> Vec<i64> {
    let mut larger = vector.to_vec();
    larger[at] += 1;
    larger
}

/// The non-empty steps of the mode, given the free-enabled ones and each action's membrane.
fn of_mode(mode: Mode, homes: &[usize], is_free: impl Fn(&[i64]) -> bool) -> BTreeSet<Vec<i64>> {
    let is_wanted = |step: &Vec<i64>| {
        let is_active = |home| (0..homes.len()).any(|at| step[at] > 0 && homes[at] == home);
        let mut extensions = (0..homes.len()).filter(|&at| is_free(&plus(step, at)));
        match (mode, step.iter().sum::<i64>()) {
            (_, 0) => false,
            (Mode::Seq, size) => size == 1,
            (Mode::Free, _) => true,
            (Mode::Max, _) => extensions.next().is_none(),
            (Mode::Lmax, _) => !extensions.any(|at| is_active(homes[at])),
        }
    };
    let fits = |step: &[i64]| is_free(step) && (mode != Mode::Seq || step.iter().sum::<i64>() <= 1);
    vectors(homes.len(), &fits).into_iter().filter(is_wanted).collect()
}

/// CRG(BMS) by vector multi-rules and configurations, cut at `depth`.
pub fn evolve(system: &System, depth: usize) -> Canonical {
    let homes: Vec<usize> = system.rules.iter().map(|it| it.home).collect();
    let mut distances = vec![(system.objects.clone(), 0)];
    canonical_of(system.objects.clone(), |held: &Vec<Bag>| {
        let distance = distances.iter().find(|it| it.0 == *held).unwrap().1;
        let sum = |step: &[i64], weight: &dyn Fn(usize) -> i64| {
            (0..homes.len()).map(|at| step[at] * weight(at)).sum::<i64>()
        };
        let taken = |step: &[i64], home: usize, object: usize| {
            sum(step, &|at| system.rules[at].takes[object] * i64::from(homes[at] == home))
        };
        let cells = || (0..held.len()).flat_map(|home| (0..3).map(move |object| (home, object)));
        let is_free = |step: &[i64]| {
            let guards_hold =
                system.rules.iter().zip(step).filter(|it| *it.1 > 0).all(|(rule, _)| {
                    (0..3).all(|it| {
                        held[rule.home][it] >= rule.promoters[it]
                            && (rule.inhibitors[it] == 0
                                || held[rule.home][it] < rule.inhibitors[it])
                    })
                });
            let most = if system.is_set { 1 } else { i64::MAX };
            guards_hold
                && step.iter().all(|&it| it <= most)
                && cells().all(|(home, it)| taken(step, home, it).min(most) <= held[home][it])
        };
        let mut arcs = Vec::new();
        for step in
            if distance < depth { of_mode(system.mode, &homes, is_free) } else { return None }
        {
            let mut next = held.clone();
            for (home, it) in cells() {
                let count = (held[home][it] - taken(&step, home, it)).max(0)
                    + sum(&step, &|at| system.rules[at].gives[home][it]);
                next[home][it] = if system.is_set { count.min(1) } else { count };
            }
            distances.push((next.clone(), distance + 1));
            let mut names: Vec<String> = (0..step.len())
                .filter(|&at| step[at] > 0)
                .map(|at| print::counted(step[at], &format!("r{at}")))
                .collect();
            names.sort();
            arcs.push((names, next));
        }
        Some(arcs)
    })
}

/// A compatible region: its membrane, σ and ω.
pub struct Region {
    pub home: usize,
    pub tokens: Vec<i64>,
    pub takes: Vec<i64>,
}

pub type Failures = (Vec<Vec<StateId>>, Vec<StateId>);

/// The inseparable classes and the states that are not forward closed, given all the regions that matter.
pub fn failures(spec: &Spec, regions: &[Region]) -> Failures {
    let states: Vec<StateId> = (0..spec.states.len() as u32).map(StateId).collect();
    let homes: Vec<usize> = spec.actions.iter().map(|it| it.home.unwrap().0 as usize).collect();
    let alike = |a: StateId| {
        states
            .iter()
            .copied()
            .filter(|&b| regions.iter().all(|it| it.tokens[a] == it.tokens[b]))
            .collect()
    };
    let classes: BTreeSet<Vec<StateId>> =
        states.iter().map(|&it| alike(it)).filter(|class: &Vec<_>| class.len() > 1).collect();
    let listed = |state: StateId| -> BTreeSet<Vec<i64>> {
        let dense = |step: &memsyn_core::model::Step| {
            memsyn_core::model::ids(homes.len()).map(|it| step.get(it)).collect()
        };
        spec.arcs_from(state).map(|(_, arc)| dense(&spec.steps[arc.step])).collect()
    };
    let is_closed = |state: StateId| {
        of_mode(spec.mode, &homes, can_fire(spec, regions, state)) == listed(state)
    };
    (
        classes.into_iter().collect(),
        states.iter().copied().filter(|&it| !spec.open[it] && !is_closed(it)).collect(),
    )
}

/// Whether no region, and no allowed guard on one, blocks a multiset at the state.
pub fn can_fire<'a>(
    spec: &Spec,
    regions: &'a [Region],
    state: StateId,
) -> impl Fn(&[i64]) -> bool + use<'a> {
    let is_guarded = |action: usize| {
        let (occurs, home) =
            (occurrences(spec, action), spec.actions[action].home.unwrap().0 as usize);
        regions.iter().filter(|it| it.home == home).any(|Region { tokens, .. }| {
            (spec.allow.promoters && occurs.iter().all(|&it| tokens[state] < tokens[it]))
                || (spec.allow.inhibitors && occurs.iter().all(|&it| tokens[state] > tokens[it]))
        })
    };
    let guarded: Vec<bool> = (0..spec.actions.len()).map(is_guarded).collect();
    let most = if spec.semantics == Semantics::Set { 1 } else { i64::MAX };
    move |step| {
        let needs = |region: &Region| {
            step.iter().zip(&region.takes).map(|(a, b)| a * b).sum::<i64>().min(most)
        };
        step.iter()
            .zip(&guarded)
            .all(|(&count, &is_guarded)| count <= most && !(is_guarded && count > 0))
            && regions.iter().all(|it| needs(it) <= it.tokens[state])
    }
}

pub fn occurrences(spec: &Spec, action: usize) -> Vec<StateId> {
    let arcs = spec.arcs.iter().filter(|arc| spec.steps[arc.step].get(ActionId(action as u32)) > 0);
    arcs.map(|arc| arc.source).collect()
}

/// Every compatible Boolean region.
pub fn boolean_regions(spec: &Spec) -> Vec<Region> {
    let width = spec.actions.len();
    let mut regions = Vec::new();
    for (home, bits) in spec
        .membranes
        .ids()
        .flat_map(|home| (0..1u32 << (2 * width + 1)).map(move |bits| (home, bits)))
    {
        let (takes, gives) =
            (|at: u32| bits >> (2 * at + 1) & 1 == 1, |at: u32| bits >> (2 * at + 2) & 1 == 1);
        let is_compatible = spec.actions.iter().zip(0..).all(|(it, at)| {
            (!takes(at) || it.home == Some(home))
                && (!gives(at) || spec.membranes.are_near(it.home.unwrap(), home))
        });
        let mut tokens = vec![None; spec.states.len()];
        tokens[spec.initial] = Some(bits & 1 == 1);
        let mut is_region = is_compatible;
        for arc in spec
            .arcs
            .iter()
            .cycle()
            .take(spec.arcs.len() * spec.states.len() * usize::from(is_compatible))
        {
            let Some(before) = tokens[arc.source] else { continue };
            let (taken, given) = (
                spec.steps[arc.step].keys().any(|it| takes(it.0)),
                spec.steps[arc.step].keys().any(|it| gives(it.0)),
            );
            let after = (before && !taken) || given;
            is_region &= (before || !taken) && *tokens[arc.target].get_or_insert(after) == after;
        }
        if is_region {
            let (tokens, takes) = (
                tokens.iter().map(|it| it.unwrap().into()).collect(),
                (0..width as u32).map(|at| takes(at).into()).collect(),
            );
            regions.push(Region { home: home.0 as usize, tokens, takes });
        }
    }
    regions
}

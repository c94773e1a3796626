//! Verdicts against the paper's method and exhaustive search, and the quality of results.

use fastrand::Rng;
use memsyn_core::budget::{Budget, Stop};
use memsyn_core::model::{Guards, Net, Notation, Spec, ids};
use memsyn_core::semantics::replay;
use memsyn_core::syntax::print;
use memsyn_core::synthesis::{
    Decision, Effort, FailureKind, Hints, compatible_rays, decide, realise,
};

use crate::support::random::{self, Class};
use crate::support::reference::{self, Failures, Region};
use crate::support::{canonical, codes, errors, graph, net, spec};

fn decided(spec: &Spec) -> Decision {
    decide(spec, &Hints::default(), &Budget::default()).unwrap()
}

fn failures(decision: &Decision) -> Failures {
    let (classes, states): (Vec<_>, Vec<_>) =
        decision.failures.iter().partition(|it| it.kind == FailureKind::Inseparable);
    (
        classes.iter().map(|it| it.states.clone()).collect(),
        states.iter().map(|it| it.states[0]).collect(),
    )
}

fn small(spec: &Spec, effort: Effort) -> Net {
    realise(spec, effort, &Budget::default()).unwrap().unwrap().net
}

#[test]
fn explore_synthesise_explore() {
    for (seed, class) in (0..400).zip(Class::ALL.into_iter().cycle()) {
        let (spec, depth) = random::graph(&mut Rng::with_seed(seed), class, 25);
        let found = small(&spec, Effort::Readable);
        for notation in [Notation::System, Notation::Net] {
            let text = print::net(&Net { name: "Found".into(), notation, ..found.clone() });
            assert_eq!(
                canonical(&graph(&net(&text), depth)),
                canonical(&spec),
                "seed {seed}\n{text}"
            );
            assert_eq!(codes(&(print::spec(&spec) + &text)), [""; 0], "seed {seed}\n{text}");
        }
        assert!(found.transitions.iter().all(|it| !it.takes().is_empty()), "seed {seed}");
        for spare in ids(found.places.len()) {
            let mut smaller = found.clone();
            smaller.retain_places(|place| place != spare);
            let has_presets = smaller.transitions.iter().all(|it| !it.takes().is_empty());
            assert!(
                !has_presets || replay(&smaller, &spec, &Budget::default()).is_err(),
                "seed {seed}: a redundant place"
            );
        }
        let is_plain =
            decided(&Spec { allow: Guards::default(), ..spec.clone() }).failures.is_empty();
        assert_eq!(found.guards().any(), !is_plain, "seed {seed}");
    }
}

#[test]
fn linear_programming_agrees_with_the_ray_method() {
    let mut unrealisable = 0;
    for seed in 0..300 {
        let text = random::slipped(&mut Rng::with_seed(seed), Class::Basic, 9);
        let spec = spec(&text);
        let region = |ray: memsyn_core::synthesis::Ray| {
            let mut takes = vec![0; spec.actions.len()];
            ray.takes
                .iter()
                .for_each(|(action, weight)| takes[*action] = weight.try_into().unwrap());
            Region {
                home: ray.home.0 as usize,
                tokens: ray.tokens.iter().map(|it| it.try_into().unwrap()).collect(),
                takes,
            }
        };
        let regions: Vec<Region> =
            compatible_rays(&spec, &Budget::default()).unwrap().into_iter().map(region).collect();
        let decision = decided(&spec);
        assert_eq!(
            failures(&decision),
            reference::failures(&spec, &regions),
            "seed {seed}\n{text}"
        );
        unrealisable += usize::from(!decision.failures.is_empty());
    }
    assert!((100..250).contains(&unrealisable), "{unrealisable}");
}

/// With one step at each state, under `max`, the border is one more of any action.
#[test]
fn huge_counts_agree_with_the_ray_method() {
    let mut verdicts = [0, 0];
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let count = |rng: &mut Rng| if rng.bool() { rng.i64(1..20_000) } else { 0 };
        let arc = |at: usize| {
            format!(
                "q{at} -{{{}*a, {}*b, {}*c}}-> q{}\n",
                rng.i64(1..20_000),
                count(rng),
                count(rng),
                (at + 1) % (4 + seed as usize % 2)
            )
        };
        let spec = spec(&format!("spec S {{ mode max\n{}}}", (0..4).map(arc).collect::<String>()));
        let rays = compatible_rays(&spec, &Budget::default()).unwrap();
        let is_closed = |state| {
            let step = spec
                .arcs_from(state)
                .map(|(id, _)| spec.step_of(id).clone())
                .next()
                .unwrap_or_default();
            let blocks = |ray: &memsyn_core::synthesis::Ray, more| {
                let needs = ray
                    .takes
                    .iter()
                    .filter(|it| it.0 == more)
                    .map(|it| &it.1 * (step.get(more) + 1));
                needs.into_iter().any(|needs| ray.tokens[state] < needs)
            };
            ids(spec.actions.len()).all(|more| rays.iter().any(|ray| blocks(ray, more)))
        };
        let expected: Vec<_> = ids(spec.states.len()).filter(|&state| !is_closed(state)).collect();
        assert_eq!(failures(&decided(&spec)).1, expected, "seed {seed}");
        verdicts[usize::from(expected.is_empty())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 5), "{verdicts:?}");
}

#[test]
fn set_synthesis_agrees_with_exhaustive_search() {
    let mut unrealisable = 0;
    for (seed, class) in (0..200).zip([Class::Sets, Class::GuardedSets].into_iter().cycle()) {
        let text = random::slipped(&mut Rng::with_seed(seed), class, 10);
        let (spec, decision) = (spec(&text), decided(&spec(&text)));
        assert_eq!(
            failures(&decision),
            reference::failures(&spec, &reference::boolean_regions(&spec)),
            "seed {seed}\n{text}"
        );
        unrealisable += usize::from(!decision.failures.is_empty());
    }
    assert!((50..180).contains(&unrealisable), "{unrealisable}");
}

#[test]
fn a_million_of_each_is_solved_within_a_tiny_budget() {
    let spec = spec("spec S { mode max; q0 -{1000000*a, 1000000*b}-> q1 }");
    let found = realise(&spec, Effort::Readable, &Budget::new(1_000_000)).unwrap().unwrap().net;
    assert_eq!(found.initial_marking(), [1_000_000, 1_000_000]);
}

#[test]
fn a_limit_gives_no_verdict() {
    let spec = spec(include_str!("../../../examples/pump.msyn"));
    assert_eq!(decide(&spec, &Hints::default(), &Budget::new(1_000)).unwrap_err(), Stop::Work);
    let vast = "spec S { mode max; q0 -{999999999999999999*a}-> q1; q1 -{b}-> q2; q2 -{999999999999999998*c}-> q3; q3 -{999999999999999997*a}-> q4; q4 -{999999999999999997*c}-> q5 }";
    assert_eq!(codes(vast), ["undecided"]);
}

#[test]
fn replay_refuses_a_wrong_net() {
    let spec = spec(include_str!("../../../examples/pump.msyn"));
    let right = small(&spec, Effort::Readable);
    for place in 0..right.places.len() {
        let mut wrong = right.clone();
        wrong.places[place].tokens += 2;
        assert!(matches!(replay(&wrong, &spec, &Budget::default()), Err(Stop::Internal(_))));
    }
}

/// The cheapest region for one step blocks little else here, so it takes care to find the few good ones.
#[test]
fn results_are_no_larger_than_the_tissue_they_came_from() {
    let cell = |k| {
        format!(
            "rule feed{k}: food -> food in c{k}\nmembrane c{k} {{ rule bind{k}: 2*food -> pair; rule split{k}: pair -> 2*food out; rule leak{k}: food -> food out }}\n"
        )
    };
    for mode in ["seq", "max", "lmax"] {
        let source = net(&format!(
            "system T {{ mode {mode}; membrane skin {{ objects 4*food\n{}}} }}",
            (0..5).map(cell).collect::<String>()
        ));
        assert!(
            small(&graph(&source, None), Effort::Readable).places.len() <= source.places.len(),
            "{mode}"
        );
    }
}

/// In a set system of one membrane, all choices of places can be tried.
#[test]
fn a_proved_minimum_is_the_minimum() {
    for seed in 0..40 {
        let (mut spec, _) = random::graph(&mut Rng::with_seed(seed), Class::Sets, 6);
        spec.actions.iter_mut().for_each(|it| it.home = Some(Default::default()));
        let Ok(found) = realise(&spec, Effort::Fewest(u64::MAX), &Budget::default()).unwrap()
        else {
            continue;
        };
        assert!(
            found.is_proved_minimal
                && found.net.places.len() <= small(&spec, Effort::Readable).places.len()
        );
        let regions: Vec<Region> =
            reference::boolean_regions(&spec).into_iter().filter(|it| it.home == 0).collect();
        let fewer = found.net.places.len() as u32 - 1;
        for number in 0..regions.len().pow(fewer).min(3_000) {
            let pick = |digit| &regions[number / regions.len().pow(digit) % regions.len()];
            let chosen: Vec<Region> = (0..fewer)
                .map(pick)
                .map(|it| Region { home: 0, tokens: it.tokens.clone(), takes: it.takes.clone() })
                .collect();
            let consumes =
                (0..spec.actions.len()).all(|at| chosen.iter().any(|it| it.takes[at] > 0));
            assert!(
                !consumes || reference::failures(&spec, &chosen) != Failures::default(),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn an_unused_action_gets_a_rule_that_never_fires() {
    for text in ["spec S { actions a, idle; q0 -{a}-> q1 }", "spec S { actions idle; open q0 }"] {
        let system = memsyn_core::synthesise(text).unwrap();
        assert_eq!(errors(&format!("{text}\n{system}")), [""; 0]);
        assert!(graph(&net(&system), Some(3)).action_named("idle").is_none(), "{system}");
    }
}

/// The arc into the diamond is on both paths from the initial state, and plays no part.
#[test]
fn explanations_name_the_arcs_that_force_a_failure() {
    let text = "spec S { q0 -{x}-> s; s -{a}-> l1; s -{b}-> r1; l1 -{b}-> l2; r1 -{a}-> r2; l2 -{y}-> end }";
    let (spec, decision) = (spec(text), decided(&spec(text)));
    let arcs = |index: usize| -> Vec<String> {
        decision.failures[index]
            .explanation
            .as_ref()
            .unwrap()
            .arcs
            .iter()
            .map(|&it| print::arc(&spec, &spec.arcs[it]))
            .collect()
    };
    let diamond = ["s -{a}-> l1", "s -{b}-> r1", "l1 -{b}-> l2", "r1 -{a}-> r2"];
    assert_eq!(arcs(0), diamond);
    assert_eq!(arcs(1), [&diamond[..], &["l2 -{y}-> end"]].concat());
}

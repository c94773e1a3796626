//! Verdicts against the paper's method and exhaustive search, and the quality of results.

use std::ops::RangeInclusive;

use memsyn_core::budget::{Budget, Stop};
use memsyn_core::model::{Guards, Net, Notation, Spec, ids};
use memsyn_core::semantics::replay;
use memsyn_core::syntax::print;
use memsyn_core::synthesis::{
    Decision, Effort, FailureKind, Fit, Hints, compatible_rays, decide, realise,
};

use crate::support::random::{self, Class};
use crate::support::reference::{self, Failures, Region};
use crate::support::tape::{Tape, property};
use crate::support::{canonical, codes, cone, errors, graph, net, spec};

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
    realise(spec, Fit::Tight, effort, &Budget::default()).unwrap().unwrap().net
}

#[test]
fn explore_synthesise_explore() {
    property(400, |tape| {
        let class = tape.pick(&Class::ALL);
        let (spec, depth) = random::graph(tape, class, 3..=25)?;
        let found = small(&spec, Effort::Readable);
        for notation in [Notation::System, Notation::Net] {
            let text = print::net(&Net { name: "Found".into(), notation, ..found.clone() });
            assert_eq!(canonical(&graph(&net(&text), depth)), canonical(&spec), "{text}");
            assert_eq!(codes(&(print::spec(&spec) + &text)), [""; 0], "{text}");
        }
        assert!(found.transitions.iter().all(|it| !it.takes().is_empty()));
        for spare in ids(found.places.len()) {
            let mut smaller = found.clone();
            smaller.retain_places(|place| place != spare);
            let has_presets = smaller.transitions.iter().all(|it| !it.takes().is_empty());
            assert!(
                !has_presets || replay(&smaller, &spec, &Budget::default()).is_err(),
                "a redundant place"
            );
        }
        let is_plain =
            decided(&Spec { allow: Guards::default(), ..spec.clone() }).failures.is_empty();
        assert_eq!(found.guards().any(), !is_plain);
        Some(())
    });
}

/// So many slipped specs get just the failures that all their regions leave, and both verdicts occur.
fn agrees(cases: u32, classes: &[Class], states: RangeInclusive<usize>) {
    let mut unrealisable = 0;
    property(cases, |tape| {
        let class = tape.pick(classes);
        let text = random::slipped(tape, class, states.clone())?;
        let spec = spec(&text);
        let regions = match class {
            Class::Basic | Class::Guards => cone::regions(&spec),
            Class::Sets | Class::GuardedSets => reference::boolean_regions(&spec),
        };
        let decision = decided(&spec);
        assert_eq!(failures(&decision), reference::failures(&spec, &regions), "{text}");
        unrealisable += u32::from(!decision.failures.is_empty());
        Some(())
    });
    assert!((cases / 5..cases - cases / 10).contains(&unrealisable), "{unrealisable}");
}

#[test]
fn verdicts_agree_with_the_papers_method() {
    agrees(300, &[Class::Basic], 3..=9);
}

#[test]
fn verdicts_with_guards_agree_with_the_papers_method() {
    agrees(200, &[Class::Guards], 3..=9);
}

/// Past 64 states, a set of states takes several words.
#[test]
fn verdicts_on_larger_specs_agree_with_the_papers_method() {
    agrees(30, &[Class::Basic, Class::Guards], 33..=64);
    agrees(20, &[Class::Basic, Class::Guards], 65..=130);
}

#[test]
fn verdicts_on_sets_agree_with_exhaustive_search() {
    agrees(200, &[Class::Sets, Class::GuardedSets], 3..=10);
}

#[test]
fn the_rays_that_are_listed_leave_the_same_failures() {
    property(100, |tape| {
        let text = random::slipped(tape, Class::Basic, 3..=9)?;
        let spec = spec(&text);
        let region = |ray: memsyn_core::synthesis::Ray| {
            let mut takes = vec![0; spec.actions.len()];
            ray.takes.iter().for_each(|(it, weight)| takes[*it] = weight.try_into().unwrap());
            let tokens = ray.tokens.iter().map(|it| it.try_into().unwrap()).collect();
            Region { home: ray.home.0 as usize, tokens, takes }
        };
        let rays = compatible_rays(&spec, &Budget::default()).unwrap();
        let regions: Vec<Region> = rays.into_iter().map(region).collect();
        assert_eq!(failures(&decided(&spec)), reference::failures(&spec, &regions), "{text}");
        Some(())
    });
}

/// With one step at each state, under `max`, the border is one more of any action.
#[test]
fn huge_counts_agree_with_the_ray_method() {
    let mut verdicts = [0, 0];
    property(100, |tape| {
        let length = 4 + tape.below(2);
        let count = |tape: &mut Tape| if tape.flip() { 1 + tape.below(20_000) as i64 } else { 0 };
        let arc = |at: usize| {
            format!(
                "q{at} -{{{}*a, {}*b, {}*c}}-> q{}\n",
                1 + tape.below(20_000) as i64,
                count(tape),
                count(tape),
                (at + 1) % length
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
        assert_eq!(failures(&decided(&spec)).1, expected);
        verdicts[usize::from(expected.is_empty())] += 1;
        Some(())
    });
    assert!(verdicts.iter().all(|&count| count > 5), "{verdicts:?}");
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

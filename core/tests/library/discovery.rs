//! Discovery against a search through every structure.

use memsyn_core::budget::{Budget, Stop};
use memsyn_core::model::{Membrane, MembraneId, Membranes, Spec};
use memsyn_core::syntax::print;
use memsyn_core::synthesis::{Discovery, DiscoveryFailure, Hints, decide, discover};

use crate::support::random::{self, Class};
use crate::support::tape::property;
use crate::support::{canonical, document, spec};

fn is_realisable(spec: &Spec) -> bool {
    decide(spec, &Hints::default(), &Budget::default()).unwrap().failures.is_empty()
}

/// Every tree, with its nodes numbered from the root, and every way to put an action in each.
fn is_realisable_with(spec: &Spec, count: usize) -> bool {
    let actions = spec.actions.len() as u32;
    (0..(1..count).product::<usize>()).any(|mut tree| {
        let node = |at: usize| {
            let parent = (at > 0).then(|| MembraneId((tree % at) as u32));
            tree /= at.max(1);
            Membrane { name: at.to_string(), parent }
        };
        let mut trial = Spec {
            membranes: Membranes {
                nodes: (0..count).map(node).collect(),
                flat: false,
                declared: true,
            },
            ..spec.clone()
        };
        (0..count.pow(actions)).any(|homes| {
            trial.actions.iter_mut().zip(0..).for_each(|(it, at)| {
                it.home = Some(MembraneId((homes / count.pow(at) % count) as u32))
            });
            trial.actions_by_membrane().iter().all(|it| !it.is_empty()) && is_realisable(&trial)
        })
    })
}

#[test]
fn finds_as_many_membranes_as_exhaustive_search() {
    let mut counts = [0; 5];
    property(240, |tape| {
        let class = tape.pick(&Class::ALL);
        let text = random::slipped(tape, class, 3..=10)?;
        let spec = spec(&text);
        let expected = (1..=spec.actions.len())
            .rev()
            .find(|&count| is_realisable_with(&spec, count))
            .unwrap_or(0);
        let found = match discover(&spec, true, &Budget::default()).unwrap() {
            Discovery::Impossible(_) => 0,
            Discovery::Found { spec: found, is_finest } => {
                assert!(
                    is_finest && is_realisable(&found) && canonical(&found) == canonical(&spec)
                );
                found.membranes.count()
            }
        };
        assert_eq!(found, expected, "{text}");
        counts[found] += 1;
        Some(())
    });
    assert!(counts[..4].iter().all(|&count| count > 5), "{counts:?}");
}

const CHAIN: &str = "q0 -{a}-> q1; q1 -{b}-> q2; q2 -{c}-> q3";

fn found(structure: &str) -> Result<String, DiscoveryFailure> {
    let document = document(&format!("spec S {{ mode lmax; {structure}; {CHAIN} }}"));
    match discover(document.blocks[0].spec().unwrap(), false, &Budget::default()).unwrap() {
        Discovery::Found { spec, .. } => {
            Ok(print::structure(&spec).join(" ").split_whitespace().collect::<Vec<_>>().join(" "))
        }
        Discovery::Impossible(why) => Err(why),
    }
}

#[test]
fn keeps_a_given_tree_and_locates_the_rest() {
    let expected = "membrane skin { actions b membrane x { actions a } membrane y { actions c } }";
    assert_eq!(
        found("membrane skin { membrane x { actions a }; membrane y { actions c } }").unwrap(),
        expected
    );
    let roomy = found("membrane skin { actions a, b, c; membrane spare {} }").unwrap();
    assert_eq!(roomy, "membrane skin { actions a, b, c membrane spare {} }");
    assert_eq!(
        found("membrane skin { membrane x { actions a, c }; membrane y { actions b } }"),
        Err(DiscoveryFailure::NoTree)
    );
}

#[test]
fn finds_a_tree_over_localities() {
    let expected = "membrane x { actions a membrane z { actions b membrane y { actions c } } }";
    assert_eq!(
        found("locality x { actions a }; locality y { actions c }; locality z { actions b }")
            .unwrap(),
        expected
    );
}

#[test]
fn a_budget_that_ends_gives_the_best_so_far_or_nothing() {
    let ring: String =
        (0..14).map(|at| format!("q{at} -{{a{at}}}-> q{}\n", (at + 1) % 14)).collect();
    let spec = spec(&format!("spec S {{ mode seq\n{ring}}}"));
    assert!(matches!(
        discover(&spec, true, &Budget::new(8_000_000)),
        Ok(Discovery::Found { is_finest: false, .. })
    ));
    assert!(matches!(discover(&spec, true, &Budget::new(20_000)), Err(Stop::Work)));
}

#[test]
fn a_long_ring_is_folded_into_a_chain() {
    let ring: String =
        (0..60).map(|at| format!("q{at} -{{a{at}}}-> q{}\n", (at + 1) % 60)).collect();
    let found =
        discover(&spec(&format!("spec S {{ mode seq\n{ring}}}")), true, &Budget::new(400_000_000));
    let Ok(Discovery::Found { spec, .. }) = found else { panic!("{found:?}") };
    assert_eq!(spec.membranes.count(), 31);
}

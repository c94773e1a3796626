//! Theorems 1 and 2, against a simulator that follows the paper's definition of a system.

use memsyn_core::budget::{Budget, Stop};
use memsyn_core::model::Notation;
use memsyn_core::semantics::{Bounds, explore, translate};
use memsyn_core::syntax::print;

use crate::support::random::{Class, System};
use crate::support::reference::evolve;
use crate::support::tape::property;
use crate::support::{BMS0, canonical, errors, graph, net};

#[test]
fn both_translations_keep_the_graph() {
    property(400, |tape| {
        let class = tape.pick(&Class::ALL);
        let system = System::random(tape, class);
        let (mut text, expected) = (system.text(), evolve(&system, 2));
        for to in [Notation::System, Notation::Net, Notation::System] {
            text = print::net(&translate(&net(&text), to).unwrap());
            assert_eq!(errors(&text), [""; 0], "{text}");
            assert_eq!(canonical(&graph(&net(&text), Some(2))), expected, "{text}");
        }
        Some(())
    });
}

fn first_steps(text: &str) -> Vec<String> {
    let spec =
        explore(&net(text), Bounds { depth: Some(1), states: 100 }, &Budget::new(100_000)).unwrap();
    canonical(&spec)[0].1.iter().map(|arc| arc.0.join(" ")).collect()
}

#[test]
fn maximal_steps_are_found_without_counting_up() {
    let rules = "objects 1000000000*x, y; rule a: x -> {}; rule b: x, y -> {}";
    assert_eq!(
        first_steps(&format!("system S {{ mode max; {rules} }}")),
        ["1000000000*a", "999999999*a b"]
    );
}

#[test]
fn an_unspanned_net_runs_by_the_definitions_of_ptl_nets() {
    let text = "net N { mode lmax; membrane 1 { place p = 2; transition a: p -> {}; membrane 2 { transition b: p -> {} } } }";
    assert_eq!(first_steps(text), ["2*a", "2*b", "a b"]);
}

#[test]
fn a_seq_net_with_an_empty_preset_gets_a_catalyst() {
    let source = net("net N { mode seq; place p; transition a: {} -> p; transition b: p -> {} }");
    let system = print::net(&translate(&source, Notation::System).unwrap());
    assert!(system.contains("rule a: catalyst -> p, catalyst"), "{system}");
    assert_eq!(canonical(&graph(&net(&system), Some(4))), canonical(&graph(&source, Some(4))));
}

#[test]
fn exploration_stops_at_its_limits() {
    let run = |text: &str, states, budget: &Budget| {
        explore(&net(text), Bounds { depth: None, states }, budget).unwrap_err()
    };
    assert_eq!(run(BMS0, 50, &Budget::default()), Stop::TooMany(50, "states"));
    assert_eq!(run(BMS0, 1_000_000, &Budget::new(10_000)), Stop::Work);
    assert_eq!(
        run("system S { mode max; objects a; rule r: a -> 2*a }", 100, &Budget::default()),
        Stop::Count
    );
    let cancelled = Budget::default();
    cancelled.cancel();
    assert_eq!(run(BMS0, 50, &cancelled.child()), Stop::Cancelled);
}

//! Simulating and analysing.

use std::time::Instant;

use memsyn_core::behaviour::Survey;
use memsyn_core::budget::Budget;
use memsyn_core::semantics::{Bounds, explore};

use crate::families::{Specs, net, system};
use crate::measure::{memsyn, table};

const STEPS: &str = "1000000";

pub fn run(specs: &Specs) {
    table("A million steps, printed as a table", &["Mode", "10 objects", "10¹² objects"]);
    for head in [
        "mode free",
        "mode max",
        "mode lmax",
        "mode seq",
        "mode max; priorities weak; priority x > y",
    ] {
        let times = [10, 1_000_000_000_000u64].map(|count| {
            let rules = "rule x: 2*a -> 2*b; rule y: a -> c; rule z: b -> a; rule w: c -> a";
            let file = specs.save_text(
                "run.msyn",
                &format!("system S {{ {head}; objects {count}*a; {rules} }}"),
            );
            let done = memsyn(&["run", &file, "--steps", STEPS, "--seed", "1"]);
            assert_eq!(done.status, Some(0));
            done.time()
        });
        println!("| `{head}` | {} |", times.join(" | "));
    }
    table(
        "Analysis without the invariants, within the library",
        &["System", "Exploring", "Analysing", "Ratio"],
    );
    for name in
        ["bits 16 seq", "philosophers 12 seq", "bits 10 free", "onion 19 lmax", "tissue 23 max"]
    {
        let (net, start) = (net(&system(name)), Instant::now());
        explore(&net, Bounds::default(), &Budget::default()).unwrap();
        let exploring = start.elapsed();
        assert!(Survey::of(&net, Bounds::default(), &Budget::default()).unwrap().is_complete);
        let analysing = start.elapsed() - exploring;
        println!(
            "| {name} | {exploring:.0?} | {analysing:.0?} | {:.1} |",
            analysing.div_duration_f64(exploring)
        );
    }
}

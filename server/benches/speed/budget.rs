//! Whether a unit of work takes about the same time, whatever it is spent on.

use std::time::Instant;

use memsyn_core::budget::Budget;
use memsyn_core::model::{Guards, Semantics, Spec};
use memsyn_core::semantics::{Bounds, explore};
use memsyn_core::synthesis::{Effort, Fit, Hints, compatible_rays, decide, discover, realise};

use crate::families::{Specs, net, shuffled, slipped, system};
use crate::measure::table;

const LIMIT: u64 = 2_000_000_000;

type Maker = fn(&str) -> Spec;
type Task = (&'static str, fn(&Spec, &Budget));

const CHECK: Task = ("check", |spec, budget| _ = decide(spec, &Hints::default(), budget));
const SYNTH: Task =
    ("synth", |spec, budget| _ = realise(spec, Fit::Tight, Effort::Readable, budget));
const MINIMAL: Task = ("synth --minimal", |spec, budget| {
    _ = realise(spec, Fit::Tight, Effort::fewest(budget), budget)
});
const DISCOVER: Task = ("discover", |spec, budget| _ = discover(spec, true, budget));
const REGIONS: Task = ("regions", |spec, budget| _ = compatible_rays(spec, budget));

pub fn run(_: &Specs) {
    table(
        "Work against time",
        &["Task", "Input", "Million operations", "Time", "For 1,000 million"],
    );
    let broken = |name: &str| (0..).find_map(|seed| slipped(&shuffled(name), true, seed)).unwrap();
    let as_set =
        |name: &str| Spec { semantics: Semantics::Set, allow: Guards::BOTH, ..shuffled(name) };
    let cases: [(Task, &str, Maker, &str); 14] = [
        (SYNTH, "bits 16 seq", shuffled, ""),
        (SYNTH, "bits 10 free", shuffled, ""),
        (SYNTH, "tissue 23 max", shuffled, ""),
        (SYNTH, "chain 25000 seq", shuffled, ""),
        (SYNTH, "chain 10000 max", shuffled, ""),
        (SYNTH, "star 3000 lmax", shuffled, ""),
        (SYNTH, "philosophers 10 seq", as_set, " as sets"),
        (SYNTH, "ring 1000 seq", as_set, " as sets"),
        (CHECK, "philosophers 12 seq", broken, ", broken"),
        (CHECK, "star 3000 lmax", broken, ", broken"),
        (MINIMAL, "philosophers 5 seq", shuffled, ""),
        (MINIMAL, "tissue 4 lmax", shuffled, ""),
        (DISCOVER, "ring 200 seq", shuffled, ""),
        (REGIONS, "philosophers 6 seq", shuffled, ""),
    ];
    for ((task, work), name, make, note) in cases {
        let spec = make(name);
        row(task, &format!("{name}{note}"), |budget| work(&spec, budget));
    }
    for name in ["bits 30 seq", "bits 20 free", "tissue 40 max"] {
        let net = net(&system(name));
        row("explore", name, |budget| _ = explore(&net, Bounds::default(), budget));
    }
}

fn row(task: &str, input: &str, work: impl FnOnce(&Budget)) {
    let (budget, start) = (Budget::new(LIMIT), Instant::now());
    work(&budget);
    let (seconds, spent) = (start.elapsed().as_secs_f64(), budget.spent() as f64);
    let (millions, rate) = (spent / 1e6, seconds / spent * 1e9);
    println!("| `{task}` | {input} | {millions:.0} | {seconds:.2} s | {rate:.1} s |");
}

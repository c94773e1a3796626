//! Nets with the shapes of real models: many actions, and few places that they share. A result must
//! have no more places than the net that its graph came from, and be found with little work.

use memsyn_core::budget::Budget;
use memsyn_core::model::{Net, Notation, Spec};
use memsyn_core::semantics::{Bounds, explore};
use memsyn_core::syntax::print;
use memsyn_core::synthesis::{Effort, FailureKind, Fit, Hints, decide, realise};

use crate::support::{codes, graph, net, spec};

const MODES: [&str; 4] = ["seq", "free", "max", "lmax"];

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| line(at) + "\n").collect()
}

/// With no more than so many million units of work.
fn synthesised(spec: &Spec, millions: u64) -> Net {
    realise(spec, Fit::Tight, Effort::Readable, &Budget::new(millions * 1_000_000))
        .unwrap()
        .unwrap()
        .net
}

/// A place fewer may cost some weights, but no more than half on top.
#[track_caller]
fn assert_as_small_as(text: &str) {
    let source = net(text);
    let found = synthesised(&graph(&source, None), 300);
    assert!(
        found.places.len() <= source.places.len() && 2 * found.size() <= 3 * source.size(),
        "{}\n{}",
        print::net(&source),
        print::net(&found)
    );
}

#[test]
fn one_lock_shared_by_many() {
    for mode in MODES {
        let readers = lines(4, |k| {
            format!(
                "objects lock{k}; rule read{k}: lock{k} -> reading{k}; rule done{k}: reading{k} -> lock{k}"
            )
        });
        let locks = "lock0, lock1, lock2, lock3";
        let writers = lines(60, |k| {
            format!("rule write{k}: {locks} -> writing{k}; rule end{k}: writing{k} -> {locks}")
        });
        assert_as_small_as(&format!("system S {{ mode {mode}\n{readers}{writers}}}"));
    }
}

#[test]
fn many_actions_with_one_effect() {
    for mode in MODES {
        let ways = lines(3, |k| {
            let each = lines(7, |way| format!("rule go{k}_{way}: here{k}, turn -> there{k}, turn"));
            format!("objects here{k}; rule back{k}: there{k} -> here{k}\n{each}")
        });
        assert_as_small_as(&format!("system S {{ mode {mode}; objects turn\n{ways}}}"));
    }
}

/// Each agent has ways of its own back to the meeting, and every outcome of it is an action.
#[test]
fn a_meeting_with_many_outcomes() {
    let agents = lines(3, |k| {
        format!(
            "objects waits{k}; rule short{k}: away{k} -> waits{k}; rule stray{k}: away{k} -> far{k}
            rule long{k}: far{k} -> waits{k}"
        )
    });
    let outcomes = lines(26, |outcome| {
        let after =
            |k: u32| format!("{}{k}", ["waits", "away", "far"][(outcome + 1) / 3usize.pow(k) % 3]);
        format!("rule meet{outcome}: waits0, waits1, waits2 -> {}", [0, 1, 2].map(after).join(", "))
    });
    for mode in ["seq", "max"] {
        assert_as_small_as(&format!("system S {{ mode {mode}\n{agents}{outcomes}}}"));
    }
}

#[test]
fn one_lock_shared_by_many_cells() {
    for mode in MODES {
        let cells = lines(40, |k| {
            format!(
                "rule lend{k}: lock -> lock in c{k}
                membrane c{k} {{ rule work{k}: lock -> used; rule yield{k}: used -> lock out }}"
            )
        });
        assert_as_small_as(&format!(
            "system S {{ mode {mode}; membrane skin {{ objects lock\n{cells}}} }}"
        ));
    }
}

/// The watchers fire beside a job's start, so they cannot take what it takes.
#[test]
fn one_guard_shared_by_many() {
    let watchers = lines(30, |k| format!("rule watch{k}: eye -> eye unless busy"));
    let jobs = lines(5, |k| {
        format!("rule start{k}: idle -> busy, job{k}; rule stop{k}: busy, job{k} -> idle")
    });
    let source = net(&format!("system S {{ mode free; objects eye, idle\n{watchers}{jobs}}}"));
    let found = synthesised(&graph(&source, None), 300);
    assert!(
        found.guards().inhibitors && found.places.len() <= source.places.len(),
        "{}",
        print::net(&found)
    );
}

/// Anything that grew with states times actions would take ten times this work.
#[test]
fn a_long_chain_takes_little_work_for_each_action() {
    for mode in ["seq", "max"] {
        let arcs = lines(8_000, |k| format!("q{k} -{{a{k}}}-> q{}", k + 1));
        let found = synthesised(&spec(&format!("spec S {{ mode {mode}\n{arcs}}}")), 60);
        assert_eq!((found.places.len(), found.size()), (8_000, 16_000), "{mode}");
        let explored = explore(&found, Bounds::default(), &Budget::new(12_000_000)).unwrap();
        assert_eq!(explored.arcs.len(), 8_000);
    }
}

/// With twenty rivals at a state, its border is searched and not listed.
#[test]
fn a_crowd_fails_where_a_pair_cannot_be_blocked() {
    let rivals = lines(20, |k| format!("q -{{a{k}}}-> p{k}; open p{k}"));
    // `idle` changes nothing, so every region marks `twin` like `q`.
    let text = format!("spec S {{ mode max\n{rivals}q -{{idle}}-> twin; twin -{{idle}}-> twin");
    let crowd = spec(&format!("{text}; twin -{{a4, a5}}-> end; open end }}"));
    let failures = decide(&crowd, &Hints::default(), &Budget::default()).unwrap().failures;
    let at_q = failures.iter().find_map(|it| match &it.kind {
        FailureKind::Unblockable(step) if it.states == [crowd.initial] => {
            Some(print::step(&crowd, step))
        }
        _ => None,
    });
    assert_eq!(at_q.as_deref(), Some("{a4, a5}"));
}

#[test]
fn the_repressor_has_one_job_to_a_place() {
    let text = include_str!("../../../examples/repressor.msyn");
    let found =
        Net { notation: Notation::System, name: "R".into(), ..synthesised(&spec(text), 100) };
    let written = print::net(&found);
    let rules: Vec<&str> =
        written.lines().map(str::trim).filter(|it| it.starts_with("rule")).collect();
    assert_eq!(
        rules,
        [
            "rule express: express_limit -> express_limit if clear",
            "rule bind: clear -> repressed",
            "rule release: repressed -> clear"
        ]
    );
    assert_eq!(codes(&format!("{text}{written}")), [""; 0]);
}

/// The slip fails nearly every state, in a membrane with thousands of steps to block.
#[test]
fn a_slip_among_membranes_takes_no_program_for_each_state() {
    let cells = lines(10, |k| {
        format!(
            "rule feed{k}: food -> food in c{k}
            membrane c{k} {{ rule bind{k}: 2*food -> pair; rule split{k}: pair -> 2*food out; rule leak{k}: food -> food out }}"
        )
    });
    for mode in ["seq", "max", "lmax"] {
        let source =
            format!("system T {{ mode {mode}; membrane skin {{ objects 4*food\n{cells}}} }}");
        let whole = graph(&net(&source), None);
        let work = |spec: &Spec| {
            let budget = Budget::default();
            (decide(spec, &Hints::default(), &budget).unwrap().failures.len(), budget.spent())
        };
        let (mut most_failures, usual) = (0, work(&whole).1);
        for seed in 0..4 {
            let (mut slipped, rng) = (whole.clone(), &mut fastrand::Rng::with_seed(seed));
            let [arc, other] = [(); 2].map(|()| rng.usize(..whole.arcs.len()));
            slipped.arcs[arc].target = whole.arcs[other].source;
            if !slipped.reachable().contains(&false) {
                let (failures, spent) = work(&slipped);
                assert!(
                    spent < 20 * usual + 100_000_000,
                    "{mode}, seed {seed}: {spent} against {usual}"
                );
                most_failures = most_failures.max(failures);
            }
        }
        assert!(most_failures > 100, "{mode}: {most_failures}");
    }
}

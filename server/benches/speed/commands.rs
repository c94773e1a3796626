//! Whole runs of the command line.

use std::process::Command;

use memsyn_core::formats::Format;

use crate::apt::Race;
use crate::families::{Specs, net, shuffled, slipped, system};
use crate::measure::{MEMSYN, Measured, memsyn, once, table};

const SEQUENTIAL: [&str; 5] =
    ["bits 14 seq", "philosophers 10 seq", "onion 12 seq", "ring 300 seq", "tissue 12 seq"];
const CONCURRENT: [&str; 5] =
    ["bits 7 free", "onion 12 lmax", "tissue 8 lmax", "tissue 12 lmax", "tissue 16 max"];

fn succeeding(arguments: &[&str]) -> Measured {
    let measured = memsyn(arguments);
    assert_eq!(measured.status, Some(0), "{arguments:?}");
    measured
}

pub fn synth(specs: &Specs) {
    table("Synthesis", &["Spec", "States", "Arcs", "`synth`", "Memory", "Places", "Source's"]);
    for name in SEQUENTIAL.into_iter().chain(["bits 16 seq"]).chain(CONCURRENT) {
        let spec = shuffled(name);
        let file = specs.save(&spec, Format::Msyn);
        let run = succeeding(&["synth", &file]);
        let result =
            String::from_utf8(Command::new(MEMSYN).args(["synth", &file]).output().unwrap().stdout)
                .unwrap();
        let [places, source] = [result, system(name)].map(|text| net(&text).places.len());
        println!(
            "| {name} | {} | {} | {} | {:.0} MB | {places} | {source} |",
            spec.states.len(),
            spec.arcs.len(),
            run.time(),
            run.megabytes
        );
    }
}

pub fn against_apt(specs: &Specs, jar: &str) {
    let mut race = Race::start("Families against APT", jar);
    for name in SEQUENTIAL.into_iter().chain(["tissue 6 seq"]) {
        race.run(name, &specs.save(&shuffled(name), Format::Apt));
    }
    race.finish();
}

/// Few arcs, and as many actions.
pub fn wide(specs: &Specs) {
    table("Many actions", &["Spec", "Actions", "`synth`", "Memory"]);
    for name in ["chain 10000 max", "chain 25000 seq", "star 300 lmax", "star 3000 lmax"] {
        let spec = shuffled(name);
        let run = succeeding(&["synth", &specs.save(&spec, Format::Msyn)]);
        println!("| {name} | {} | {} | {:.0} MB |", spec.actions.len(), run.time(), run.megabytes);
    }
}

/// Growth is given for exactly ten times the arcs, by the power law through the two measurements.
pub fn scaling(specs: &Specs) {
    table("Ten times the arcs", &["From", "To", "Arcs", "Time", "Memory"]);
    let pairs = [
        ("bits 13 seq", "bits 16 seq"),
        ("philosophers 10 seq", "philosophers 12 seq"),
        ("onion 12 seq", "onion 21 seq"),
        ("tissue 12 seq", "tissue 23 seq"),
        ("bits 8 free", "bits 10 free"),
        ("onion 12 lmax", "onion 19 lmax"),
        ("tissue 8 lmax", "tissue 15 lmax"),
        ("tissue 12 max", "tissue 23 max"),
    ];
    for (from, to) in pairs {
        let [(few, small), (many, large)] = [from, to].map(shuffled).map(|spec| {
            (spec.arcs.len(), succeeding(&["synth", &specs.save(&spec, Format::Msyn)]))
        });
        let tenfold = |ratio: f64| ratio.powf(1.0 / (many as f64 / few as f64).log10());
        let (time, memory) =
            (tenfold(large.seconds / small.seconds), tenfold(large.megabytes / small.megabytes));
        println!("| {from} | {to} | {few} to {many} | {time:.1} times | {memory:.1} times |");
    }
}

/// The slowest of the first three slips that leave the spec unrealisable, among a dozen that are tried.
pub fn broken(specs: &Specs) {
    table("Broken specs", &["Spec", "`check`", "An arc removed", "An arc retargeted"]);
    for name in SEQUENTIAL.into_iter().chain(CONCURRENT) {
        let spec = shuffled(name);
        let whole = succeeding(&["check", &specs.save(&spec, Format::Msyn)]);
        let [removed, retargeted] = [false, true].map(|retarget| {
            let files = (0..12)
                .filter_map(|seed| slipped(&spec, retarget, seed))
                .map(|spec| specs.save(&spec, Format::Msyn));
            let runs = files
                .filter(|file| once(&[MEMSYN, "check", file]).status != Some(0))
                .map(|file| memsyn(&["check", &file]));
            let slowest = runs
                .take(3)
                .inspect(|run| assert_eq!(run.status, Some(1), "{name}"))
                .max_by(|a, b| a.seconds.total_cmp(&b.seconds));
            slowest.map_or("stays realisable".into(), |run| {
                format!("{} ({:.1} times)", run.time(), run.seconds / whole.seconds)
            })
        });
        println!("| {name} | {} | {removed} | {retargeted} |", whole.time());
    }
}

pub fn explore(specs: &Specs) {
    table("Exploration", &["System", "`explore`", "Million arcs a second"]);
    for name in [
        "bits 16 seq",
        "philosophers 12 seq",
        "bits 10 free",
        "onion 19 lmax",
        "tissue 15 lmax",
        "tissue 23 max",
    ] {
        let run = succeeding(&["explore", &specs.save_text("system.msyn", &system(name))]);
        println!(
            "| {name} | {} | {:.1} |",
            run.time(),
            shuffled(name).arcs.len() as f64 / run.seconds / 1e6
        );
    }
}

pub fn files(files: &[String]) {
    table("Files", &["File", "`check`", "`synth`", "Memory", "Exit status"]);
    for file in files {
        let (check, synth) = (memsyn(&["check", file]), memsyn(&["synth", file]));
        println!(
            "| {file} | {} | {} | {:.0} MB | {} |",
            check.time(),
            synth.time(),
            synth.megabytes,
            check.status.unwrap_or(-1)
        );
    }
}

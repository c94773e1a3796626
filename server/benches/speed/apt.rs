//! The same files through APT and through memsyn.

use std::time::Duration;

use crate::measure::{geometric_mean, memsyn, once, table, within};

const LEAST_SECONDS: f64 = 2.0;
const MOST_TIME_OUTS: usize = 3;
const TIME_OUT: Duration = Duration::from_secs(20);

pub struct Race<'a> {
    jar: &'a str,
    /// Only where APT finished.
    ratios: Vec<f64>,
    time_outs: usize,
}

impl<'a> Race<'a> {
    pub fn start(title: &str, jar: &'a str) -> Self {
        table(title, &["Spec", "APT", "memsyn", "Ratio"]);
        Self { jar, ratios: Vec::new(), time_outs: 0 }
    }

    pub fn run(&mut self, name: &str, file: &str) {
        let theirs =
            within(TIME_OUT, &["java", "-jar", self.jar, "synthesize", "quick-fail", file]);
        let ours = memsyn(&["synth", file]);
        assert!(matches!(theirs.status, Some(0) | None) && ours.status == Some(0), "{name}");
        let ratio = theirs.seconds / ours.seconds;
        if theirs.status.is_none() {
            println!("| {name} | timed out | {} | over {ratio:.0}, not counted |", ours.time());
        } else {
            println!("| {name} | {} | {} | {ratio:.0} |", theirs.time(), ours.time());
            self.ratios.push(ratio);
        }
    }

    /// It counts only if APT takes from 2 to 60 s. Returns whether larger inputs are worth trying.
    pub fn run_with(&mut self, name: &str, theirs: &[&str], ours: &[&str]) -> bool {
        let theirs = once(&[&["java", "-jar", self.jar], theirs].concat());
        if theirs.status.is_some() && theirs.seconds >= LEAST_SECONDS {
            let ours = memsyn(ours);
            assert!(matches!(ours.status, Some(0 | 1)), "{name}");
            let ratio = theirs.seconds / ours.seconds;
            println!("| {name} | {} | {} | {ratio:.0} |", theirs.time(), ours.time());
            self.ratios.push(ratio);
        }
        self.time_outs += usize::from(theirs.status.is_none());
        self.time_outs < MOST_TIME_OUTS
    }

    pub fn finish(self) {
        if self.ratios.is_empty() {
            return println!("\nNo input counts.");
        }
        let (mean, least) =
            (geometric_mean(&self.ratios), self.ratios.iter().copied().fold(f64::NAN, f64::min));
        let count = self.ratios.len();
        println!(
            "\nOn the {count} that APT finishes: {mean:.0} in the geometric mean, {least:.0} at the least."
        );
    }
}

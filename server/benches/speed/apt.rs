//! The same files through APT and through memsyn.

use std::time::Duration;

use crate::measure::{geometric_mean, memsyn, table, within};

const TIME_OUT: Duration = Duration::from_secs(20);

pub struct Race<'a> {
    jar: &'a str,
    /// Only where APT finished.
    ratios: Vec<f64>,
}

impl<'a> Race<'a> {
    pub fn start(title: &str, jar: &'a str) -> Self {
        table(title, &["Spec", "APT", "memsyn", "Ratio"]);
        Self { jar, ratios: Vec::new() }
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

    pub fn finish(self) {
        let (mean, least) =
            (geometric_mean(&self.ratios), self.ratios.iter().copied().fold(f64::NAN, f64::min));
        let count = self.ratios.len();
        println!(
            "\nOn the {count} that APT finishes: {mean:.0} in the geometric mean, {least:.0} at the least."
        );
    }
}

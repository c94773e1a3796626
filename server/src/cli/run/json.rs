//! Runs as JSON.

use std::fmt::Write;

use memsyn_core::behaviour::Simulation;
use memsyn_core::formats::Configurations;

use super::log::{Log, Tally};

pub struct Json<'a> {
    written: &'a Configurations<'a>,
    sums_up: bool,
    has_begun: bool,
}

impl<'a> Json<'a> {
    pub fn new(written: &'a Configurations, sums_up: bool) -> Self {
        Self { written, sums_up, has_begun: false }
    }
}

impl Log for Json<'_> {
    fn begin(&mut self, out: &mut String, seed: u64, run: &Simulation) {
        *out += if std::mem::replace(&mut self.has_begun, true) { "," } else { "{\"runs\":[" };
        let _ = write!(out, "{{\"seed\":{seed},\"steps\":[");
        self.step(out, run);
    }

    fn step(&mut self, out: &mut String, run: &Simulation) {
        *out += if run.steps == 0 { "{\"fired\":" } else { ",{\"fired\":" };
        self.written.push_json_step(out, &run.fired);
        out.push(',');
        self.written.push_fields(out, &run.marking);
        out.push('}');
    }

    fn end(&mut self, out: &mut String, _: &Simulation, has_halted: bool) {
        let _ = write!(out, "],\"halted\":{has_halted}}}");
    }

    fn finish(&mut self, out: &mut String, tally: &Tally) {
        if self.sums_up {
            *out += "],\"halting\":[";
            for (at, (marking, runs)) in tally.halting.iter().enumerate() {
                *out += if at == 0 { "{" } else { ",{" };
                self.written.push_fields(out, marking);
                let _ = write!(out, ",\"runs\":{runs}}}");
            }
        }
        *out += "]}\n";
    }
}

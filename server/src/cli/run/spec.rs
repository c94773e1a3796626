//! Runs as a spec.

use memsyn_core::behaviour::Simulation;
use memsyn_core::model::{Net, Spec};
use memsyn_core::syntax::print;

use super::log::{Log, Tally};

pub struct Runs {
    frame: Spec,
    has_begun: bool,
    seed: u64,
}

impl Runs {
    pub fn new(net: &Net, name: String) -> Self {
        Self { frame: Spec { name, ..net.frame() }, has_begun: false, seed: 0 }
    }
}

impl Log for Runs {
    fn begin(&mut self, out: &mut String, seed: u64, _: &Simulation) {
        if !std::mem::replace(&mut self.has_begun, true) {
            *out += print::spec(&self.frame).strip_suffix("}\n").unwrap_or_default();
        }
        *out += "  run";
        self.seed = seed;
    }

    fn step(&mut self, out: &mut String, run: &Simulation) {
        out.extend([" ", &print::bare_step(&self.frame, &run.fired.iter().copied().collect())]);
    }

    fn end(&mut self, out: &mut String, run: &Simulation, has_halted: bool) {
        // A run needs a point.
        let last = if has_halted {
            " !*"
        } else if run.steps == 0 {
            " @start"
        } else {
            ""
        };
        *out += &format!("{last} // seed {}\n", self.seed);
    }

    fn finish(&mut self, out: &mut String, _: &Tally) {
        *out += "}\n";
    }
}

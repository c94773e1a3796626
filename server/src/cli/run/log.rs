//! What each format of `memsyn run` is told.

use memsyn_core::behaviour::Simulation;
use memsyn_core::model::Count;

pub trait Log {
    fn begin(&mut self, out: &mut String, seed: u64, run: &Simulation);
    fn step(&mut self, out: &mut String, run: &Simulation);
    fn end(&mut self, _out: &mut String, _: &Simulation, _has_halted: bool) {}
    /// After the last run.
    fn finish(&mut self, _out: &mut String, _: &Tally) {}
}

#[derive(Default)]
pub struct Tally {
    pub runs: u64,
    /// Each marking that runs have halted in, with how many did. The commonest is first.
    pub halting: Vec<(Vec<Count>, u64)>,
}

impl Tally {
    pub fn unhalted(&self) -> u64 {
        self.runs - self.halting.iter().map(|it| it.1).sum::<u64>()
    }
}

//! One random run, a step at a time.

use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Count};
use crate::semantics::{Dice, Machine};

/// The steps whose work is paid at once.
const BATCH: u64 = 64;

pub struct Simulation<'a> {
    machine: &'a Machine<'a>,
    dice: Dice<'a>,
    pub marking: Vec<Count>,
    /// The last step, as sorted items.
    pub fired: Vec<(ActionId, Count)>,
    pub steps: u64,
    /// For one step.
    work: usize,
}

impl<'a> Simulation<'a> {
    pub fn new(machine: &'a Machine, seed: u64) -> Self {
        let (marking, rules) = (machine.start(), machine.source.transitions.len());
        let work = 100 + 20 * rules + 2 * marking.len();
        Self { machine, dice: Dice::new(machine, seed), marking, fired: Vec::new(), steps: 0, work }
    }

    /// Returns false if nothing can fire. After an error, the marking is of no use.
    pub fn advance(&mut self, budget: &Budget) -> Outcome<bool> {
        if self.steps.is_multiple_of(BATCH) {
            budget.spend(self.work * self.steps.clamp(1, BATCH) as usize)?;
        }
        let step = self.dice.draw(&self.marking);
        if step.is_empty() {
            return Ok(false);
        }
        self.fired.clear();
        self.fired.extend_from_slice(step);
        self.machine.fire(&mut self.marking, &self.fired)?;
        self.steps += 1;
        Ok(true)
    }

    pub fn has_halted(&self) -> bool {
        let mut rules = Vec::new();
        self.machine.eligible(&self.marking, &mut rules);
        rules.is_empty()
    }
}

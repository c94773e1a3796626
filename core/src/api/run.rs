//! One random run of a system.

use std::fmt;
use std::sync::Arc;

use super::limit::Limit;
use super::options::Options;
use super::parts::Configuration;
use super::step::Step;
use super::system::System;
use crate::behaviour::Simulation;
use crate::budget::{Budget, Outcome, ensure_table};
use crate::model::{ActionId, Count, Net};
use crate::semantics::Machine;

impl System {
    /// Fires random steps of its mode, until none can fire or `steps` have. A seed gives the same run
    /// on every machine, which is the one of `memsyn run --seed`.
    ///
    /// # Errors
    ///
    /// If a count grows too large, or the run is too long for the budget or to be held. With fewer
    /// `steps`, the same seed gives the start of the same run.
    pub fn run(&self, seed: u64, steps: usize, options: &Options) -> Result<Run, Limit> {
        Run::of(&self.net, seed, steps, &options.account()).map_err(Limit::of)
    }
}

/// The steps and configurations of one run.
#[derive(Clone)]
pub struct Run {
    net: Arc<Net>,
    /// The markings from the start on, each `width` long.
    markings: Vec<Count>,
    width: usize,
    /// The items of all steps, and where each step starts or ends.
    items: Vec<(ActionId, Count)>,
    bounds: Vec<usize>,
    has_halted: bool,
}

impl Run {
    /// What fired, in order.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step> {
        self.bounds.windows(2).map(|it| Step::of_rules(&self.net, &self.items[it[0]..it[1]]))
    }

    /// The start, and the configuration after each step.
    pub fn configurations(&self) -> impl ExactSizeIterator<Item = Configuration<'_>> {
        (0..self.bounds.len()).map(|steps| self.after(steps))
    }

    /// The last configuration.
    pub fn end(&self) -> Configuration<'_> {
        self.after(self.bounds.len() - 1)
    }

    /// Whether nothing can fire at the end.
    pub fn has_halted(&self) -> bool {
        self.has_halted
    }

    fn after(&self, steps: usize) -> Configuration<'_> {
        Configuration::new(&self.net, &self.markings[steps * self.width..][..self.width])
    }

    fn of(net: &Arc<Net>, seed: u64, steps: usize, budget: &Budget) -> Outcome<Self> {
        let machine = Machine::of(net);
        let mut run = Simulation::new(&machine, seed);
        let (mut markings, mut items, mut bounds) = (run.marking.clone(), Vec::new(), vec![0]);
        while bounds.len() <= steps && run.advance(budget)? {
            markings.extend_from_slice(&run.marking);
            items.extend_from_slice(&run.fired);
            bounds.push(items.len());
            ensure_table(1, markings.len() + 2 * items.len() + bounds.len())?;
        }
        let (width, has_halted) = (run.marking.len(), run.has_halted());
        Ok(Self { net: net.clone(), markings, width, items, bounds, has_halted })
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.steps().map(|it| it.to_string())).finish()
    }
}

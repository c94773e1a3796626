//! The paper's region-enabled steps at one state: what every net for the spec would do there.

use std::collections::BTreeSet;

use crate::budget::{Budget, Outcome};
use crate::model::{MembraneId, Mode, StateId, Step};
use crate::synthesis::regions::setting::{Setting, Solvers};
use crate::synthesis::regions::{Aim, Demand, Region};
use crate::synthesis::search::border::{Top, maximal};
use crate::synthesis::search::steps::{ensure_few, steps_of};

/// More steps than this at one state make no repair that anyone would read.
const MOST: usize = 400;

pub(super) struct Oracle<'a> {
    setting: &'a Setting<'a>,
    solvers: Solvers<'a>,
    known: Vec<Region>,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(setting: &'a Setting) -> Self {
        Self { setting, solvers: setting.solvers(Aim::Emptiest), known: Vec::new() }
    }

    /// In the spec's mode.
    pub(super) fn steps(&mut self, state: StateId, budget: &Budget) -> Outcome<BTreeSet<Step>> {
        let homes = self.setting.spec.membranes.ids();
        let tops = homes.map(|home| self.top(state, home, budget)).collect::<Outcome<_>>()?;
        steps_of(self.setting, tops, MOST)
    }

    /// The maximal local steps that no region blocks: the listed ones, grown across their border.
    fn top(&mut self, state: StateId, home: MembraneId, budget: &Budget) -> Outcome<Vec<Step>> {
        let (spec, graph) = (self.setting.spec, self.setting.graph());
        let listed = graph
            .leaving(state)
            .iter()
            .map(|edge| spec.steps[edge.step].restricted(|it| spec.home(it) == home));
        let mut parts: BTreeSet<Step> = listed.filter(|part| !part.is_empty()).collect();
        for action in self.setting.actions().filter(|&it| spec.home(it) == home) {
            let single = Step::single(action);
            if !parts.iter().any(|part| single.is_within(part))
                && !self.is_blocked(state, home, &single, budget)?
            {
                parts.insert(single);
            }
        }
        if spec.mode == Mode::Seq || parts.is_empty() || !self.setting.space.counts_tokens() {
            return Ok(parts.into_iter().collect());
        }
        loop {
            ensure_few(parts.len(), MOST)?;
            let all: Vec<&Step> = parts.iter().collect();
            let top: Vec<&Step> = maximal(&all, budget)?.into_iter().map(|at| all[at]).collect();
            let mut beyond = Vec::new();
            for step in Top::new(&top, budget)?.border(budget)? {
                if !self.is_blocked(state, home, &step, budget)? {
                    beyond.push(step);
                }
            }
            if beyond.is_empty() {
                return Ok(top.into_iter().cloned().collect());
            }
            parts.extend(beyond);
        }
    }

    fn is_blocked(
        &mut self,
        state: StateId,
        home: MembraneId,
        step: &Step,
        budget: &Budget,
    ) -> Outcome<bool> {
        budget.spend(10 * self.known.len())?;
        if self.known.iter().any(|region| region.blocks(state, step)) {
            return Ok(true);
        }
        let found = self
            .solvers
            .of(home)
            .solve_any(&Demand::blocking(state, step, self.setting.spec.allow), budget)?
            .exact()?;
        Ok(found.map(|region| self.known.push(region)).is_some())
    }
}

//! A spec made ready for solving.

use super::graph::Graph;
use super::regions::{Finish, Scope, Solver, Space};
use super::shape::{self, Shape};
use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, MembraneId, Spec, ids};

/// The spec must meet the paper's assumptions: its block has no error.
pub struct Setting<'a> {
    pub spec: &'a Spec,
    pub space: Space<'a>,
}

impl<'a> Setting<'a> {
    pub fn new(spec: &'a Spec, budget: &Budget) -> Outcome<Self> {
        Ok(Self { spec, space: Space::new(Graph::of(spec, budget)?, spec.semantics, budget)? })
    }

    pub fn graph(&self) -> &Graph<'a> {
        &self.space.graph
    }

    pub fn shape(&self, budget: &Budget) -> Outcome<Shape> {
        let homes: Vec<MembraneId> = self.actions().map(|action| self.spec.home(action)).collect();
        shape::analyse(self.spec, self.graph(), &homes, budget)
    }

    pub fn actions(&self) -> impl Iterator<Item = ActionId> + Clone + use<> {
        ids(self.spec.actions.len())
    }

    /// The regions that are compatible with the membrane structure and lie in `home`.
    pub fn scope(&self, home: MembraneId) -> Scope {
        let spec = self.spec;
        Scope {
            home,
            takers: self.actions().filter(|&action| spec.home(action) == home).collect(),
            givers: self
                .actions()
                .filter(|&action| spec.membranes.are_near(spec.home(action), home))
                .collect(),
        }
    }

    pub fn solvers(&self, finish: Finish) -> Solvers<'_> {
        Solvers { setting: self, finish, made: self.spec.membranes.ids().map(|_| None).collect() }
    }
}

/// One solver for each membrane, made when first needed.
pub struct Solvers<'a> {
    setting: &'a Setting<'a>,
    finish: Finish,
    made: Vec<Option<Box<dyn Solver + 'a>>>,
}

impl<'a> Solvers<'a> {
    pub fn of(&mut self, home: MembraneId) -> &mut (dyn Solver + 'a) {
        let setting = self.setting;
        self.made[home]
            .get_or_insert_with(|| setting.space.solver(&setting.scope(home), self.finish))
            .as_mut()
    }
}

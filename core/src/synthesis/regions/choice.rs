//! Which solver serves a kind of net and an aim.

use super::boolean::Boolean;
use super::lightest::Lightest;
use super::portfolio::Portfolio;
use super::region::Scope;
use super::restricted::Restricted;
use super::solver::{Aim, Solver};
use super::space::Space;
use crate::model::Class;

impl Space<'_> {
    pub fn solver(&self, scope: &Scope, aim: Aim) -> Box<dyn Solver + '_> {
        self.solver_in(self.class, scope, aim)
    }

    /// The class is the space's own, or none.
    pub fn solver_in(&self, class: Class, scope: &Scope, aim: Aim) -> Box<dyn Solver + '_> {
        let solver: Box<dyn Solver> = match (&self.effects, aim) {
            (None, _) => Box::new(Boolean::new(&self.graph, scope, class, aim)),
            (Some(_), _) if !class.is_any() => Box::new(Restricted::new(self, scope)),
            (Some(_), Aim::Lightest) => Box::new(Lightest::new(self, scope)),
            (Some(effects), _) => Box::new(Portfolio::new(self, effects, scope, aim)),
        };
        #[cfg(test)]
        let solver = super::liar::around(solver);
        solver
    }
}

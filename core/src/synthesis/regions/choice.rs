//! Which solver serves a kind of net and an aim.

use super::boolean::Boolean;
use super::lightest::Lightest;
use super::portfolio::Portfolio;
use super::region::Scope;
use super::restricted::Restricted;
use super::screened::Screened;
use super::solver::{Aim, Solver};
use super::space::Space;
use super::tied::Tied;
use crate::model::Class;

impl Space<'_> {
    pub fn solver(&self, scope: &Scope, aim: Aim) -> Box<dyn Solver + '_> {
        let untied = move |scope: &Scope| self.solver_in(self.class, scope, aim);
        match &self.ties {
            Some(ties) => Box::new(Tied::new(ties, scope, Box::new(untied), self.setup_work())),
            None => untied(scope),
        }
    }

    /// For any class, and with no regard to ties.
    pub fn solver_in(&self, class: Class, scope: &Scope, aim: Aim) -> Box<dyn Solver + '_> {
        let solver: Box<dyn Solver> = match (&self.effects, aim, class.is_any()) {
            (None, ..) => Box::new(Boolean::new(&self.graph, scope, class, aim)),
            (Some(_), Aim::Lightest, true) => Box::new(Lightest::new(self, scope)),
            (Some(_), Aim::Lightest, false) => Box::new(Restricted::new(self, scope, class)),
            (Some(effects), _, true) => Box::new(Portfolio::new(self, effects, scope, aim)),
            (Some(effects), _, false) => Box::new(Screened::new(self, effects, scope, class)),
        };
        #[cfg(test)]
        let solver = super::liar::around(solver);
        solver
    }
}

//! Which solver serves a kind of net and an aim.

use super::boolean::Boolean;
use super::lightest::Lightest;
use super::portfolio::Portfolio;
use super::region::Scope;
use super::solver::{Aim, Solver};
use super::space::Space;

impl Space<'_> {
    pub fn solver(&self, scope: &Scope, aim: Aim) -> Box<dyn Solver + '_> {
        let solver: Box<dyn Solver> = match (&self.effects, aim) {
            (None, _) => Box::new(Boolean::new(&self.graph, scope, aim)),
            (Some(effects), Aim::Emptiest) => Box::new(Portfolio::new(self, effects, scope)),
            (Some(_), Aim::Lightest) => Box::new(Lightest::new(self, scope)),
        };
        #[cfg(test)]
        let solver = super::liar::around(solver);
        solver
    }
}

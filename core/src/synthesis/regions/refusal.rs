//! The solvers' proofs that no region solves a problem.

use super::demand::Demand;
use super::proof::Proof;
use super::solver::{Answer, Solver};
use super::space::Space;
use crate::budget::{Budget, Outcome, Stop};
use crate::model::{Guards, MembraneId, Problem, Refutation};

#[derive(Clone, Debug)]
pub struct Refusal {
    pub problem: Problem,
    allow: Guards,
    /// For each membrane, one for each of [`Demand::ways`].
    proofs: Vec<(MembraneId, Vec<Proof>)>,
}

impl Refusal {
    pub fn new(problem: Problem, allow: Guards) -> Self {
        Self { problem, allow, proofs: Vec::new() }
    }

    /// Adds the proofs of one membrane's solver. Returns false if it has a region instead.
    pub fn ask(
        &mut self,
        solver: &mut dyn Solver,
        home: MembraneId,
        budget: &Budget,
    ) -> Outcome<bool> {
        let mut proofs = Vec::new();
        for (_, demand) in Demand::ways(&self.problem, self.allow) {
            match solver.solve(&[demand], budget)? {
                Answer::Impossible(proof) => proofs.push(proof),
                Answer::Found(_) | Answer::Oversized => return Ok(false),
                Answer::Unknown => return Err(Stop::GaveUp),
            }
        }
        self.proofs.push((home, proofs));
        Ok(true)
    }

    /// Like [`Refusal::ask`], for a solver that has just refused, and so still has its proofs at hand.
    pub fn collect(
        &mut self,
        solver: &mut dyn Solver,
        home: MembraneId,
        budget: &Budget,
    ) -> Outcome<()> {
        if self.ask(solver, home, budget)? { Ok(()) } else { Err(disagreement()) }
    }

    /// The same in the spec's own terms, to be checked.
    pub fn refutation(&self, space: &Space, budget: &Budget) -> Outcome<Refutation> {
        let (ways, mut cases) = (Demand::ways(&self.problem, self.allow), Vec::new());
        for (home, proofs) in &self.proofs {
            for ((way, demand), proof) in ways.iter().zip(proofs) {
                cases.push((*home, *way, proof.certificate(space, demand, budget)?));
            }
        }
        Ok(Refutation { problem: self.problem.clone(), cases })
    }
}

pub fn disagreement() -> Stop {
    Stop::Internal("a region was found for a problem that had been refused".into())
}

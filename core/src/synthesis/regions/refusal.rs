//! Every way to solve a problem, and the solvers' proofs that none has a region.

use super::demand::Demand;
use super::graph::Graph;
use super::proof::Proof;
use super::region::Scope;
use super::solver::{Answer, Solver};
use super::space::Space;
use crate::budget::{Budget, Outcome, Stop};
use crate::model::{ActionId, Guards, MembraneId, Problem, Refutation, StateId, Way};

/// A problem, with the guards that could help.
#[derive(Clone, Debug)]
pub struct Question {
    pub problem: Problem,
    allow: Guards,
    /// The actions of a step to block that do not occur at its state.
    guardable: Vec<ActionId>,
}

impl Question {
    pub fn new(graph: &Graph, problem: Problem, allow: Guards) -> Self {
        let guardable = match &problem {
            Problem::Block(state, step) => {
                step.keys().filter(|&it| !graph.occurs_at(it, *state)).collect()
            }
            _ => Vec::new(),
        };
        Self { problem, allow, guardable }
    }

    /// The same of a part of the graph.
    pub fn renumbered(&self, new: impl Fn(StateId) -> StateId) -> Self {
        Self { problem: self.problem.renumbered(new), ..self.clone() }
    }

    /// A region of the scope solves the problem exactly if it meets one of these. Plain ones come first.
    pub fn demands(&self, scope: &Scope) -> Vec<Demand> {
        self.ways(scope).into_iter().map(|way| way.1).collect()
    }

    fn ways(&self, scope: &Scope) -> Vec<(Way, Demand)> {
        match self.problem {
            Problem::Feed(action) => vec![(Way::Lacks, Demand::Consume(action))],
            Problem::Separate(a, b) => {
                vec![
                    (Way::MoreAtSecond, Demand::Exceed(b, a)),
                    (Way::MoreAtFirst, Demand::Exceed(a, b)),
                ]
            }
            Problem::Block(state, ref step) => {
                let mut ways = vec![(Way::Lacks, Demand::Block(state, step.clone()))];
                for &it in self.guardable.iter().filter(|&&it| scope.may_take(it)) {
                    ways.extend(
                        self.allow
                            .promoters
                            .then_some((Way::Promoter(it), Demand::Promote(state, it))),
                    );
                    ways.extend(
                        self.allow
                            .inhibitors
                            .then_some((Way::Inhibitor(it), Demand::Inhibit(state, it))),
                    );
                }
                ways
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Refusal {
    pub question: Question,
    proofs: Vec<(MembraneId, Way, Demand, Proof)>,
}

impl Refusal {
    pub fn new(question: Question) -> Self {
        Self { question, proofs: Vec::new() }
    }

    /// Adds the proofs of one scope's solver. Returns false if it has a region instead.
    pub fn ask(
        &mut self,
        solver: &mut dyn Solver,
        scope: &Scope,
        budget: &Budget,
    ) -> Outcome<bool> {
        for (way, demand) in self.question.ways(scope) {
            match solver.solve(std::slice::from_ref(&demand), budget)? {
                Answer::Impossible(proof) => self.proofs.push((scope.home, way, demand, proof)),
                Answer::Found(_) | Answer::Oversized => return Ok(false),
                Answer::Unknown => return Err(Stop::GaveUp),
            }
        }
        Ok(true)
    }

    /// Like [`Refusal::ask`], for a solver that has just refused, and so still has its proofs at hand.
    pub fn collect(
        &mut self,
        solver: &mut dyn Solver,
        scope: &Scope,
        budget: &Budget,
    ) -> Outcome<()> {
        if self.ask(solver, scope, budget)? { Ok(()) } else { Err(disagreement()) }
    }

    /// The same in the spec's own terms, to be checked.
    pub fn refutation(&self, space: &Space, budget: &Budget) -> Outcome<Refutation> {
        let case = |(home, way, demand, proof): &(_, _, _, Proof)| {
            Ok((*home, *way, proof.certificate(space, demand, budget)?))
        };
        let cases = self.proofs.iter().map(case).collect::<Outcome<_>>()?;
        Ok(Refutation { problem: self.question.problem.clone(), cases })
    }
}

pub fn disagreement() -> Stop {
    Stop::Internal("a region was found for a problem that had been refused".into())
}

//! The evidence for a no, in the spec's own terms.

use num_rational::BigRational;

use super::ids::{ArcId, MembraneId};
use super::problem::Problem;

/// Why no compatible region solves a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refutation {
    pub problem: Problem,
    /// One for each membrane that the region could lie in, and each way.
    pub cases: Vec<(MembraneId, Way, Certificate)>,
}

/// How a region could solve a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    /// σ(q) < ω(β).
    Lacks,
    /// σ(q) is below σ wherever the action occurs.
    Promoter,
    /// σ(q) is above it.
    Inhibitor,
    /// Of two states to be told apart.
    MoreAtFirst,
    MoreAtSecond,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Certificate {
    /// Farkas: multiples of conditions, whose sum says that a negative number is not negative.
    Sum(Vec<(BigRational, Condition)>),
    /// For sets: no Boolean region meets the conditions of these arcs.
    Arcs(Vec<ArcId>),
}

/// One linear condition on a region. A strict inequality is a difference of at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// σ(source) + ι(step) − ω(step) − σ(target) = 0. Its multiplier may be negative.
    Joins(ArcId),
    /// σ(source) − ω(step) ≥ 0.
    Enables(ArcId),
    /// What the way asks for, if it is no guard.
    Solves,
    /// The way's guard fails at the problem's state, and lets this arc through.
    Guards(ArcId),
}

impl Refutation {
    /// The arcs that it rests on, in order.
    pub fn arcs(&self) -> Vec<ArcId> {
        use Condition::{Enables, Guards, Joins, Solves};
        let mut arcs = Vec::new();
        for (_, _, certificate) in &self.cases {
            match certificate {
                Certificate::Arcs(own) => arcs.extend(own),
                Certificate::Sum(terms) => arcs.extend(terms.iter().filter_map(|it| match it.1 {
                    Joins(arc) | Enables(arc) | Guards(arc) => Some(arc),
                    Solves => None,
                })),
            }
        }
        arcs.sort_unstable();
        arcs.dedup();
        arcs
    }

    pub fn renumber(&mut self, new: impl Fn(ArcId) -> ArcId) {
        use Condition::{Enables, Guards, Joins};
        for (_, _, certificate) in &mut self.cases {
            match certificate {
                Certificate::Arcs(arcs) => arcs.iter_mut().for_each(|arc| *arc = new(*arc)),
                Certificate::Sum(terms) => terms.iter_mut().for_each(|term| {
                    if let Joins(arc) | Enables(arc) | Guards(arc) = &mut term.1 {
                        *arc = new(*arc);
                    }
                }),
            }
        }
    }
}

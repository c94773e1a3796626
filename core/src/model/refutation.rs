//! The evidence for a no, in the spec's own terms.

use num_rational::BigRational;

use super::ids::{ActionId, ArcId, MembraneId, StateId};
use super::multiset::Count;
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
    /// σ(q) < ω(β); or ω(t) > 0, to feed an action.
    Lacks,
    /// σ(q) is below σ wherever this action of the step occurs.
    Promoter(ActionId),
    /// σ(q) is above it.
    Inhibitor(ActionId),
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
    /// Every region of the class falls under one of the split's cases. Each has a certificate.
    Cases(Split, Vec<Certificate>),
}

/// One number of a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Number {
    Tokens(StateId),
    Takes(ActionId),
    Gives(ActionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    /// The number is whole, so it is at most this or else more.
    Whole(Number, Count),
    /// The action takes nothing, or gives nothing.
    Pure(ActionId),
    /// The action takes nothing, or no other does.
    OneTaker(ActionId),
    OneGiver(ActionId),
    /// One of the two takes nothing, or both take the same.
    Alike(ActionId, ActionId),
}

/// What holds in one case of a split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assumption {
    Holds(Condition),
    OnlyTaker(ActionId),
    OnlyGiver(ActionId),
}

impl Split {
    pub fn cases(self) -> Vec<Assumption> {
        use Assumption::{Holds, OnlyGiver, OnlyTaker};
        use Number::{Gives, Takes};
        let zero = |number| Holds(Condition::AtMost(number, 0));
        match self {
            Split::Whole(number, most) => {
                vec![
                    Holds(Condition::AtLeast(number, most + 1)),
                    Holds(Condition::AtMost(number, most)),
                ]
            }
            Split::Pure(action) => vec![zero(Gives(action)), zero(Takes(action))],
            Split::OneTaker(action) => vec![OnlyTaker(action), zero(Takes(action))],
            Split::OneGiver(action) => vec![OnlyGiver(action), zero(Gives(action))],
            Split::Alike(a, b) => {
                vec![Holds(Condition::Alike(a, b)), zero(Takes(a)), zero(Takes(b))]
            }
        }
    }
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
    /// These three hold by the class, or in one case of a split.
    AtMost(Number, Count),
    AtLeast(Number, Count),
    /// ω of the one less ω of the other is 0. Its multiplier may be negative.
    Alike(ActionId, ActionId),
}

impl Refutation {
    /// The arcs that it rests on, in order.
    pub fn arcs(&self) -> Vec<ArcId> {
        let (mut arcs, mut copy) = (Vec::new(), self.cases.clone());
        let mut note = |arc: &mut ArcId| arcs.push(*arc);
        copy.iter_mut().for_each(|case| case.2.visit(&mut note, &mut |_| {}));
        arcs.sort_unstable();
        arcs.dedup();
        arcs
    }

    pub fn renumber(&mut self, arcs: &[ArcId], states: &[StateId]) {
        self.problem = self.problem.renumbered(|state| states[state]);
        for (_, _, certificate) in &mut self.cases {
            certificate.visit(&mut |it| *it = arcs[*it], &mut |it| *it = states[*it]);
        }
    }
}

impl Certificate {
    fn visit(&mut self, arc: &mut impl FnMut(&mut ArcId), state: &mut impl FnMut(&mut StateId)) {
        use Condition::{AtLeast, AtMost, Enables, Guards, Joins};
        match self {
            Certificate::Arcs(arcs) => arcs.iter_mut().for_each(arc),
            Certificate::Sum(terms) => terms.iter_mut().for_each(|term| match &mut term.1 {
                Joins(it) | Enables(it) | Guards(it) => arc(it),
                AtMost(Number::Tokens(it), _) | AtLeast(Number::Tokens(it), _) => state(it),
                _ => {}
            }),
            Certificate::Cases(split, cases) => {
                if let Split::Whole(Number::Tokens(it), _) = split {
                    state(it);
                }
                cases.iter_mut().for_each(|case| case.visit(arc, state));
            }
        }
    }
}

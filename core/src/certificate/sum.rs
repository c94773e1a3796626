//! Adds up a Farkas certificate, with σ of every state as an unknown of its own.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use crate::budget::{Budget, Outcome};
use crate::model::{ActionId, Condition, MembraneId, Problem, Spec, StateId, Step, Way};

/// Whether the sum has a negative constant, and no positive coefficient for a number that a region
/// in `home` may have. All those numbers are at least zero, so then no region meets the conditions.
pub(super) fn is_contradiction(
    spec: &Spec,
    problem: &Problem,
    home: MembraneId,
    way: Way,
    terms: &[(BigRational, Condition)],
    budget: &Budget,
) -> Outcome<bool> {
    let scale = terms.iter().fold(BigInt::from(1), |all, term| all.lcm(term.0.denom()));
    let mut sum = Sum::default();
    for (times, condition) in terms {
        let times = times.numer() * (&scale / times.denom());
        let before = sum.additions;
        if !sum.add(spec, problem, way, *condition, &times) {
            return Ok(false);
        }
        budget.spend((sum.additions - before) * (100 + times.bits() as usize / 8))?;
    }
    let is_allowed = |number: &Number| match *number {
        Number::Tokens(_) => true,
        Number::Takes(action) => spec.home(action) == home,
        Number::Gives(action) => spec.membranes.are_near(spec.home(action), home),
    };
    let is_unbounded = sum.coefficients.iter().any(|(it, c)| c.is_positive() && is_allowed(it));
    Ok(sum.constant.is_negative() && !is_unbounded)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Number {
    Tokens(StateId),
    Takes(ActionId),
    Gives(ActionId),
}

#[derive(Default)]
struct Sum {
    coefficients: FxHashMap<Number, BigInt>,
    constant: BigInt,
    additions: usize,
}

impl Sum {
    /// Returns whether a region that solves the problem in this way must meet the multiple.
    fn add(
        &mut self,
        spec: &Spec,
        problem: &Problem,
        way: Way,
        condition: Condition,
        times: &BigInt,
    ) -> bool {
        match (condition, problem, way) {
            (Condition::Joins(arc), ..) => {
                self.tokens(spec.arcs[arc].source, times);
                self.step(Number::Gives, spec.step_of(arc), times);
                self.step(Number::Takes, spec.step_of(arc), &-times);
                self.tokens(spec.arcs[arc].target, &-times);
            }
            _ if times.is_negative() => return false,
            (Condition::Enables(arc), ..) => {
                self.tokens(spec.arcs[arc].source, times);
                self.step(Number::Takes, spec.step_of(arc), &-times);
            }
            (Condition::Solves, Problem::Block(state, step), Way::Lacks) => {
                self.step(Number::Takes, step, times);
                self.tokens(*state, &-times);
                self.constant -= times;
            }
            (Condition::Solves, &Problem::Separate(high, low), Way::MoreAtFirst)
            | (Condition::Solves, &Problem::Separate(low, high), Way::MoreAtSecond) => {
                self.exceeds(high, low, times)
            }
            (Condition::Guards(arc), Problem::Block(state, step), _)
                if step.is_within(spec.step_of(arc)) =>
            {
                match way {
                    Way::Promoter => self.exceeds(spec.arcs[arc].source, *state, times),
                    Way::Inhibitor => self.exceeds(*state, spec.arcs[arc].source, times),
                    _ => return false,
                }
            }
            _ => return false,
        }
        true
    }

    fn exceeds(&mut self, high: StateId, low: StateId, times: &BigInt) {
        self.tokens(high, times);
        self.tokens(low, &-times);
        self.constant -= times;
    }

    fn tokens(&mut self, state: StateId, times: &BigInt) {
        *self.coefficients.entry(Number::Tokens(state)).or_default() += times;
        self.additions += 1;
    }

    fn step(&mut self, side: fn(ActionId) -> Number, step: &Step, times: &BigInt) {
        for (action, count) in step.iter() {
            *self.coefficients.entry(side(action)).or_default() += times * count;
            self.additions += 1;
        }
    }
}

//! Adds up a Farkas certificate, with σ of every state as an unknown of its own.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::premises::Case;
use crate::budget::{Budget, Outcome};
use crate::model::{
    ActionId, Assumption, Certificate, Class, Condition, Number, Problem, Spec, Split, StateId,
    Step, Way,
};
use crate::stack::deeper;

/// Whether the certificate leaves no region that meets the assumptions.
pub(super) fn rules_out(
    case: Case,
    certificate: &Certificate,
    assumed: &mut Vec<Assumption>,
    budget: &Budget,
) -> Outcome<bool> {
    let (split, certificates) = match certificate {
        Certificate::Sum(terms) => return is_contradiction(case, terms, assumed, budget),
        Certificate::Arcs(_) => return Ok(false),
        Certificate::Cases(split, certificates) => (*split, certificates),
    };
    let class = case.spec.require;
    let mut holds = certificates.len() == split.cases().len()
        && match split {
            Split::Whole(..) => true,
            Split::Pure(_) => class.pure,
            Split::OneTaker(_) => class.choice_free,
            Split::OneGiver(_) => class.merge_free,
            Split::Alike(..) => class.takes_alike(),
        };
    for (assumption, certificate) in split.cases().into_iter().zip(certificates) {
        assumed.push(assumption);
        holds = holds && deeper(|| rules_out(case, certificate, assumed, budget))?;
        assumed.pop();
    }
    Ok(holds)
}

/// Whether the class or the assumptions vouch for a condition that no arc does.
fn is_granted(condition: Condition, class: Class, assumed: &[Assumption]) -> bool {
    let is_assumed = |assumption: &Assumption| match (*assumption, condition) {
        (Assumption::Holds(own), _) => own == condition,
        (Assumption::OnlyTaker(only), Condition::AtMost(Number::Takes(other), 0))
        | (Assumption::OnlyGiver(only), Condition::AtMost(Number::Gives(other), 0)) => {
            only != other
        }
        _ => false,
    };
    match condition {
        Condition::AtMost(Number::Tokens(_), most) if class.bound == Some(most) => true,
        Condition::AtMost(Number::Takes(_), 1) if class.takes_singly() => true,
        Condition::AtMost(Number::Gives(_), 1) if class.plain => true,
        Condition::AtMost(..) | Condition::AtLeast(..) | Condition::Alike(..) => {
            assumed.iter().any(is_assumed)
        }
        _ => true,
    }
}

/// Whether the sum has a negative constant, and no positive coefficient for a number that a region
/// in the case's membrane may have. All those are at least zero, so no region meets the conditions.
fn is_contradiction(
    case: Case,
    terms: &[(BigRational, Condition)],
    assumed: &[Assumption],
    budget: &Budget,
) -> Outcome<bool> {
    let Case { spec, problem, home, way } = case;
    let scale = terms.iter().fold(BigInt::from(1), |all, term| all.lcm(term.0.denom()));
    let mut sum = Sum::default();
    for (times, condition) in terms {
        let times = times.numer() * (&scale / times.denom());
        let before = sum.additions;
        if !is_granted(*condition, spec.require, assumed)
            || !sum.add(spec, problem, way, *condition, &times)
        {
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
            (Condition::Alike(a, b), ..) => {
                self.number(Number::Takes(a), times.clone());
                self.number(Number::Takes(b), -times);
            }
            _ if times.is_negative() => return false,
            (Condition::AtMost(number, most), ..) => {
                self.number(number, -times);
                self.constant += times * most;
            }
            (Condition::AtLeast(number, least), ..) => {
                self.number(number, times.clone());
                self.constant -= times * least;
            }
            (Condition::Solves, &Problem::Feed(action), Way::Lacks) => {
                self.number(Number::Takes(action), times.clone());
                self.constant -= times;
            }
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
            (Condition::Guards(arc), &Problem::Block(state, _), _) => match way {
                Way::Promoter(action) if spec.step_of(arc).get(action) > 0 => {
                    self.exceeds(spec.arcs[arc].source, state, times)
                }
                Way::Inhibitor(action) if spec.step_of(arc).get(action) > 0 => {
                    self.exceeds(state, spec.arcs[arc].source, times)
                }
                _ => return false,
            },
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
        self.number(Number::Tokens(state), times.clone());
    }

    fn step(&mut self, side: fn(ActionId) -> Number, step: &Step, times: &BigInt) {
        step.iter().for_each(|(action, count)| self.number(side(action), times * count));
    }

    fn number(&mut self, number: Number, times: BigInt) {
        *self.coefficients.entry(number).or_default() += times;
        self.additions += 1;
    }
}

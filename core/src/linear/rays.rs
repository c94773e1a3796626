//! Chernikova's algorithm: the generating rays of a cone inside the non-negative orthant.

use fixedbitset::FixedBitSet;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::sparse::Sparse;
use crate::budget::{Budget, Outcome, Stop, ensure_table};
use crate::limits;

struct Ray {
    values: Vec<BigInt>,
    /// A bit for each constraint so far that the ray meets with equality.
    tight: FixedBitSet,
}

impl Ray {
    fn mark(&mut self, constraint: usize, tight: bool) {
        self.tight.grow(constraint + 1);
        self.tight.set(constraint, tight);
    }
}

/// The extreme rays of `{x ≥ 0 : equations · x = 0, inequalities · x ≥ 0}` in their smallest integers.
pub fn generating_rays(
    width: usize,
    equations: &[Sparse],
    inequalities: &[Sparse],
    budget: &Budget,
) -> Outcome<Vec<Vec<BigInt>>> {
    ensure_table(width, 4 * width)?;
    let unit = |axis: usize| {
        let mut ray =
            Ray { values: vec![BigInt::zero(); width], tight: FixedBitSet::with_capacity(width) };
        ray.values[axis] = 1.into();
        (0..width).for_each(|other| ray.mark(other, other != axis));
        ray
    };
    let mut rays: Vec<Ray> = (0..width).map(unit).collect();
    let mut constraints = width;
    let rows =
        equations.iter().map(|row| (row, true)).chain(inequalities.iter().map(|row| (row, false)));
    for (row, is_equation) in rows {
        budget.spend(40 * rays.len() * row.len())?;
        let slack =
            |ray: &Ray| row.iter().map(|(column, value)| &ray.values[*column] * value.big()).sum();
        let slacks: Vec<BigInt> = rays.iter().map(slack).collect();
        let stays = |slack: &BigInt| slack.is_zero() || (slack.is_positive() && !is_equation);
        if slacks.iter().all(stays) {
            continue;
        }
        let mut next = crossings(&rays, &slacks, budget)?;
        next.iter_mut().for_each(|ray| ray.mark(constraints, true));
        for (mut ray, slack) in rays.into_iter().zip(&slacks).filter(|(_, slack)| stays(slack)) {
            ray.mark(constraints, slack.is_zero());
            next.push(ray);
        }
        (rays, constraints) = (next, constraints + 1);
    }
    Ok(rays.into_iter().map(|ray| ray.values).collect())
}

/// Where the edges between rays on opposite sides cross the new hyperplane.
fn crossings(rays: &[Ray], slacks: &[BigInt], budget: &Budget) -> Outcome<Vec<Ray>> {
    let below: Vec<usize> = (0..rays.len()).filter(|&at| slacks[at].is_negative()).collect();
    let mut found = Vec::new();
    let mut common = FixedBitSet::new();
    for a in (0..rays.len()).filter(|&at| slacks[at].is_positive()) {
        let mut work = 0;
        for &b in &below {
            common.clone_from(&rays[a].tight);
            common.intersect_with(&rays[b].tight);
            // Two rays span an edge exactly if no third one is tight wherever both are.
            let covers = |ray: &Ray| common.is_subset(&ray.tight);
            let third = (0..rays.len()).position(|c| c != a && c != b && covers(&rays[c]));
            work += 10 + 3 * third.unwrap_or(rays.len());
            if third.is_some() {
                continue;
            }
            let mix = |(x, y): (&BigInt, &BigInt)| y * &slacks[a] - x * &slacks[b];
            let mut values: Vec<BigInt> =
                rays[a].values.iter().zip(&rays[b].values).map(mix).collect();
            let divisor = values.iter().fold(BigInt::zero(), |divisor, value| divisor.gcd(value));
            values.iter_mut().for_each(|value| *value /= &divisor);
            work += 200 * values.len();
            found.push(Ray { values, tight: common.clone() });
        }
        budget.spend(work)?;
        if found.len() + rays.len() > limits::RAYS {
            return Err(Stop::TooMany(limits::RAYS, "generating rays"));
        }
    }
    Ok(found)
}

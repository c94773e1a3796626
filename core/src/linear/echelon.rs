//! Equations in reduced row echelon form, and their null space.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::{Sparse, clear_denominators};
use crate::budget::{Budget, Outcome};

type Row = BTreeMap<usize, BigRational>;

/// For each pivot column, the rest of its row, which holds only free columns.
#[derive(Clone, Debug, Default)]
pub struct Echelon(BTreeMap<usize, Row>);

impl Echelon {
    /// Adds the equation `terms · x = 0`. Its pivot is the first column that survives reduction.
    pub fn add(&mut self, terms: &[(usize, i64)], budget: &Budget) -> Outcome<()> {
        let mut row = Row::new();
        for &(column, value) in terms {
            let value = BigRational::from_integer(value.into());
            match self.0.get(&column) {
                Some(known) => subtract(&mut row, &value, known, budget)?,
                None => subtract(&mut row, &-value, &Row::from([(column, One::one())]), budget)?,
            }
        }
        let Some((pivot, lead)) = row.pop_first() else { return Ok(()) };
        row.values_mut().for_each(|value| *value /= &lead);
        for other in self.0.values_mut() {
            if let Some(factor) = other.remove(&pivot) {
                subtract(other, &factor, &row, budget)?;
            }
        }
        self.0.insert(pivot, row);
        Ok(())
    }

    /// The integer solution that is positive in `column` and zero in all other free columns, or
    /// `None` for a pivot column. Together these vectors span the null space.
    pub fn null_vector(&self, column: usize) -> Option<Sparse<BigInt>> {
        if self.0.contains_key(&column) {
            return None;
        }
        let bound = self.0.iter().filter_map(|(&pivot, row)| Some((pivot, -row.get(&column)?)));
        Some(clear_denominators(bound.chain([(column, One::one())]).collect()).0)
    }
}

/// `row -= factor * other`.
fn subtract(row: &mut Row, factor: &BigRational, other: &Row, budget: &Budget) -> Outcome<()> {
    let words = 1 + (factor.numer().bits() + factor.denom().bits()) as usize / 32;
    budget.spend(400 * words * other.len())?;
    for (&column, value) in other {
        let entry = row.entry(column).or_insert_with(Zero::zero);
        *entry -= factor * value;
        if entry.is_zero() {
            row.remove(&column);
        }
    }
    Ok(())
}

//! The span of some vectors, and how to write a member of it as a sum of them.

use rustc_hash::FxHashMap;

use super::int::Int;
use super::sparse::{Sparse, combine, cost, reduce};
use crate::budget::{Budget, Outcome};

/// Rows with distinct last columns. The columns below `vectors` record which of the given vectors a
/// row is made of; the given columns follow them.
#[derive(Clone, Debug)]
pub struct Echelon {
    vectors: usize,
    by_last: FxHashMap<usize, Sparse>,
}

impl Echelon {
    pub fn of<'a>(
        vectors: impl ExactSizeIterator<Item = &'a Sparse>,
        budget: &Budget,
    ) -> Outcome<Self> {
        // One more for the vector that `express` is asked about.
        let mut echelon = Self { vectors: vectors.len() + 1, by_last: FxHashMap::default() };
        for (number, vector) in vectors.enumerate() {
            let row = echelon.reduced(number, vector, budget)?;
            echelon.by_last.extend(echelon.last_column(&row).map(|last| (last, row)));
        }
        Ok(echelon)
    }

    /// Multipliers λ and a positive `scale` with `scale·vector + Σ λ·given = 0`, if there are any.
    pub fn express(&self, vector: &Sparse, budget: &Budget) -> Outcome<Option<(Sparse, Int)>> {
        let mut row = self.reduced(self.vectors - 1, vector, budget)?;
        let is_member = self.last_column(&row).is_none();
        Ok(row.pop().filter(|_| is_member).map(|(_, scale)| (row, scale)))
    }

    fn last_column(&self, row: &Sparse) -> Option<usize> {
        row.last().map(|term| term.0).filter(|&column| column >= self.vectors)
    }

    fn reduced(&self, number: usize, vector: &Sparse, budget: &Budget) -> Outcome<Sparse> {
        let shifted = vector.iter().map(|(column, value)| (column + self.vectors, value.clone()));
        let mut row: Sparse = std::iter::once((number, Int::ONE)).chain(shifted).collect();
        while let Some(other) = self.last_column(&row).and_then(|last| self.by_last.get(&last)) {
            budget.spend(100 + 3 * (cost(&row) + cost(other)))?;
            let (own, theirs) = (&row[row.len() - 1].1, &other[other.len() - 1].1);
            let factor = if theirs.is_negative() { own.clone() } else { -own };
            row = combine(&theirs.abs(), &row, &factor, other);
            reduce(&mut row, &mut Int::default());
        }
        Ok(row)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::gather;

    fn vector(values: &[i64]) -> Sparse {
        gather(values.iter().map(|&it| it.into()).enumerate().collect())
    }

    #[test]
    fn expresses_members_and_no_others() {
        let (given, budget) = ([vector(&[2, 0, -2]), vector(&[0, 3, 3])], Budget::default());
        let echelon = Echelon::of(given.iter(), &budget).unwrap();
        let expressed = echelon.express(&vector(&[1, 1, 0]), &budget);
        assert_eq!(expressed, Ok(Some((vector(&[-3, -2]), 6.into()))));
        assert_eq!(echelon.express(&vector(&[1, 1, 1]), &budget), Ok(None));
    }
}

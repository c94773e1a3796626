//! Vectors that are mostly zero.

use super::int::Int;

/// Distinct columns in order, with their non-zero values.
pub type Sparse<N = Int> = Vec<(usize, N)>;

/// `a·x + b·y`.
pub fn combine(a: &Int, x: &[(usize, Int)], b: &Int, y: &[(usize, Int)]) -> Sparse {
    combine_noting(a, x, b, y, |_| {})
}

/// Like [`combine`], and tells of each column that only `y` has.
#[inline]
pub(super) fn combine_noting(
    a: &Int,
    x: &[(usize, Int)],
    b: &Int,
    y: &[(usize, Int)],
    mut note: impl FnMut(usize),
) -> Sparse {
    let (mut result, mut done) = (Vec::with_capacity(x.len() + y.len()), 0);
    for (column, other) in y {
        while let Some((before, value)) = x.get(done).filter(|entry| entry.0 < *column) {
            result.push((*before, a * value));
            done += 1;
        }
        let mut sum = b * other;
        match x.get(done).filter(|entry| entry.0 == *column) {
            Some((_, value)) => {
                sum.add_product(a, value);
                done += 1;
            }
            None => note(*column),
        }
        if !sum.is_zero() {
            result.push((*column, sum));
        }
    }
    result.extend(x[done..].iter().map(|(column, value)| (*column, a * value)));
    result
}

/// The sum of terms that may repeat columns and come in any order.
pub fn gather(mut terms: Vec<(usize, Int)>) -> Sparse {
    terms.sort_unstable_by_key(|term| term.0);
    terms.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 += &next.1;
        }
        same
    });
    terms.retain(|term| !term.1.is_zero());
    terms
}

pub fn entry(vector: &[(usize, Int)], column: usize) -> Option<&Int> {
    vector.binary_search_by_key(&column, |term| term.0).ok().map(|at| &vector[at].1)
}

/// Divides the vector and `also` by what all their numbers share.
pub fn reduce(vector: &mut [(usize, Int)], also: &mut Int) {
    if vector.iter().any(|term| matches!(term.1.small(), Some(1 | -1))) {
        return;
    }
    let divisor =
        vector.iter().map(|term| &term.1).chain([&*also]).fold(Int::ZERO, |all, it| all.gcd(it));
    if divisor > Int::ONE {
        vector.iter_mut().for_each(|term| term.1 = term.1.divided(&divisor));
        *also = also.divided(&divisor);
    }
}

/// The units of work for one pass over the vector.
pub fn cost(vector: &[(usize, Int)]) -> usize {
    vector.iter().map(|term| term.1.cost()).sum()
}

/// Adds up many vectors at a cost that follows their entries, however wide they are.
#[derive(Clone, Debug, Default)]
pub struct Accumulator {
    values: Vec<Int>,
    touched: Vec<usize>,
}

impl Accumulator {
    /// Adds `factor` times the vector.
    pub fn add(&mut self, factor: &Int, vector: &[(usize, Int)]) {
        vector.iter().for_each(|(column, value)| self.add_term(*column, factor, value));
    }

    /// Adds `a·b` in one column.
    #[inline]
    pub fn add_term(&mut self, column: usize, a: &Int, b: &Int) {
        if column >= self.values.len() {
            self.values.resize(2 * column + 8, Int::ZERO);
        }
        if self.values[column].is_zero() {
            self.touched.push(column);
        }
        self.values[column].add_product(a, b);
    }

    /// The sum so far. The accumulator starts again from zero.
    pub fn take(&mut self) -> Sparse {
        let values = &mut self.values;
        let terms = self.touched.drain(..).map(|at| (at, std::mem::take(&mut values[at])));
        let mut sum: Sparse = terms.filter(|term| !term.1.is_zero()).collect();
        sum.sort_unstable_by_key(|term| term.0);
        sum
    }
}
